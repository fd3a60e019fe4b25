-- The surfaces from which a blind search starts.
local surface = require "axil.horizon.surface"

local guesses = {}

local ROOM = 1.15 -- a flow that starts outside finds the outermost horizon
-- Between wells that could share a horizon, over the sum of their reaches. Brill-Lindquist holes
-- part before it reaches 0.5, in any dimension.
local WIDEST_GAP = 1
local CROWDED_SHRINK = 0.4
local UNBROKEN = 0.95 -- the share of the Kaluza-Klein circle that a string's wells cover

---@class axil.Guess
---@field outline axil.Outline
---@field around number[] the places on the axis that its horizon would hold
---@field odds "likely" | "doubtful"

---The wells in order of z, as a function of any index: with periodic z they repeat.
---@param wells axil.Well[]
---@param circle number | false
---@return fun(k: integer): axil.Well?
local function sequence_of(wells, circle)
  local function shifted(well, by)
    return { z = well.z + by, low = well.low + by, high = well.high + by, reach = well.reach }
  end
  local sorted = {}
  for k, well in ipairs(wells) do
    sorted[k] = shifted(well, surface.wrap(well.z, circle) - well.z)
  end
  table.sort(sorted, function(a, b) return a.z < b.z end)
  return function(k)
    if not circle then return sorted[k] end
    return shifted(sorted[(k - 1) % #sorted + 1], (k - 1) // #sorted * circle)
  end
end

---@param well fun(k: integer): axil.Well?
---@param first integer
---@param last integer
---@return number? reach the largest, if one horizon could hold all these wells
---@return number[]? places
local function shared_reach(well, first, last)
  if not well(last) then return nil end
  local reach, places = well(first).reach, { well(first).z }
  for k = first + 1, last do
    local before, this = assert(well(k - 1)), assert(well(k))
    if this.low - before.high > WIDEST_GAP * (before.reach + this.reach) then return nil end
    reach, places[#places + 1] = math.max(reach, this.reach), this.z
  end
  return reach, places
end

---Adds spheres around a run of wells that keep clear of the wells beside it.
---@param list axil.Guess[]
---@param well fun(k: integer): axil.Well?
---@param first integer
---@param last integer
local function add_spheres(list, well, first, last)
  local reach, places = shared_reach(well, first, last)
  if not (reach and places) then return end
  local bottom, top = assert(well(first)), assert(well(last))
  local below, above = well(first - 1), well(last + 1)
  local low = bottom.z - ROOM * math.max(bottom.reach, bottom.z - bottom.low)
  local high = top.z + ROOM * math.max(top.reach, top.high - top.z)
  local floor = below and (below.z + bottom.z) / 2 or low
  local ceiling = above and (above.z + top.z) / 2 or high
  local crowded = floor > low or ceiling < high
  low, high = math.max(low, floor), math.min(high, ceiling)
  if high <= low then return end
  local along = (high - low) / 2
  list[#list + 1] = { around = places, odds = "doubtful",
    outline = surface.ellipsoid(low + along, math.min(ROOM * reach, 2 * along), along) }
  if crowded and first == last then -- that one may cut a larger neighbour's horizon
    local radius = CROWDED_SHRINK * math.min(top.z - low, high - top.z)
    list[#list + 1] = { around = places, odds = "doubtful",
      outline = surface.ellipsoid(top.z, radius, radius) }
  end
end

---A guess around each run of neighbouring wells, the longest runs first.
---@param wells axil.Well[]
---@param circle number | false
---@return axil.Guess[]
function guesses.around(wells, circle)
  if #wells == 0 then return {} end
  local list, well = {}, sequence_of(wells, circle)
  if circle then
    local reach, places = shared_reach(well, 1, #wells + 1)
    local covered = 0
    for _, each in ipairs(wells) do covered = covered + each.high - each.low end
    list[1] = reach and { outline = surface.tube(ROOM * reach, circle), around = places,
      odds = covered > UNBROKEN * circle and "likely" or "doubtful" }
  end
  for length = #wells, 1, -1 do
    for first = 1, #wells do add_spheres(list, well, first, first + length - 1) end
  end
  return list
end

return guesses
