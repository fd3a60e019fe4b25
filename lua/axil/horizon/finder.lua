-- Finds apparent horizons. Results depend on the slice and the arguments alone, and nothing here
-- changes either.
local core = require "axil.native.horizon"
local geometry = require "axil.physics.geometry"
local guesses = require "axil.horizon.guesses"
local model = require "axil.core.model"
local scan = require "axil.horizon.scan"
local slice = require "axil.horizon.slice"
local surface = require "axil.horizon.surface"

local finder = {}

-- Beyond this, theta vanishes at the nodes only by chance: the grid does not resolve the surface.
local WORST_RESIDUAL = 0.05
local ON_THE_MIRROR, UNIFORM = 1e-4, 1e-8 -- of the radius
-- A surface that outgrows these on its way is given up, since most that do are pinching off.
local ROUGH_MODES = { sphere = { likely = 193, doubtful = 65 },
  cylinder = { likely = 385, doubtful = 65 } }

---The plane of reflection that a sphere is centred on, if there is one.
---@param setting axil.Setting
---@param z number
---@param radius number
---@return number?
local function mirror_at(setting, z, radius)
  for _, plane in ipairs(setting.reflect and { 0.0, (setting.circle or 0) / 2 } or {}) do
    if math.abs(surface.wrap(z - plane, setting.circle)) < ON_THE_MIRROR * radius then
      return plane
    end
  end
end

---Brings z into one period, and clears the round-off that parts a horizon from its mirror image.
---@param horizon axil.Surface
---@param setting axil.Setting
local function tidy(horizon, setting)
  local plane, round = mirror_at(setting, horizon.z, horizon.least_radius),
    horizon.topology == "sphere"
  horizon.z = plane or surface.wrap(horizon.z, setting.circle)
  if round and plane or not round and setting.reflect then
    for k = round and 2 or 3, #horizon.modes, 2 do horizon.modes[k] = 0.0 end
    for k = 0, #(horizon.warp or {}) - 1, 2 do horizon.warp[math.max(k, 1)] = 0.0 end
  end
  if not round then
    local uniform = horizon.greatest_radius < (1 + UNIFORM) * horizon.least_radius
    horizon.z = uniform and 0.0 or setting.reflect and math.abs(horizon.z) or horizon.z
  end
end

---The stable horizon to which a surface flows.
---@param state axil.State
---@param outline axil.Outline
---@param odds "likely" | "doubtful"
---@param assess? boolean
---@return axil.Surface?, number? area_error if asked to assess
local function flow(state, outline, odds, assess)
  local setting, topology = state.setting, outline.topology
  local expressions = slice.expressions(state)
  local found, refused = core.flow(state.evolution, expressions.graph, expressions.samples,
    topology,
    outline.z, outline.modes, ROUGH_MODES[topology][odds], outline.warp, assess)
  if found == false then return nil end
  found = model.accepted(found, refused)

  local area = geometry.sphere_area(setting.n) * found.area
  local radius, mass = surface.static_equivalent(topology, area, setting)
  local _, power = surface.unit_area(topology, setting)
  local mass_by_area = (power - 1) / power * mass / found.area
  local horizon = {
    topology = topology, z = found.z, modes = found.modes, warp = found.warp,
    circle = topology == "cylinder" and setting.circle or nil,
    area = area, mass = mass, areal_radius = radius,
    least_radius = found.least_radius, greatest_radius = found.greatest_radius,
    polar_length = found.polar_length * (topology == "sphere" and 2 or 1),
    equatorial_length = 2 * math.pi * found.equatorial_radius,
    residual = math.sqrt(found.theta_squared) * radius / power,
    flux = mass_by_area * 8 * math.pi * setting.G * found.matter_growth,
    gravitational_flux = mass_by_area * found.shear_growth,
  }
  local meets_itself = topology == "sphere" and setting.circle
    and surface.radius(horizon, 0) + surface.radius(horizon, math.pi) >= setting.circle
  if horizon.residual < WORST_RESIDUAL and not meets_itself then
    tidy(horizon, setting)
    return horizon, found.area_error
  end
end

---Where a horizon of a moment ago is now, if it is still there.
---@param state axil.State
---@param outline axil.Outline
---@return axil.Surface?
function finder.follow(state, outline)
  return (flow(state, outline, "likely"))
end

---About how far the grid has put a horizon's area out, as a fraction of it, and at most 1.
---@param state axil.State
---@param horizon axil.Surface
---@return number
function finder.area_error(state, horizon)
  local _, from_stencils = flow(state, horizon, "likely", true)
  local total = (from_stencils or 1) + horizon.residual * (state.setting.dimension - 2)
  return total < 1 and total or 1.0
end

---@param horizons axil.Surface[]
---@param places number[] on the axis
---@param circle number | false
---@return boolean whether one of the horizons holds them all
local function held(horizons, places, circle)
  for _, horizon in ipairs(horizons) do
    local all = true
    for _, z in ipairs(places) do all = all and surface.holds(horizon, z, circle) end
    if all then return true end
  end
  return false
end

---Adds a horizon, if there is one, and its mirror image.
---@param horizons axil.Surface[]
---@param horizon? axil.Surface
---@param setting axil.Setting
local function add(horizons, horizon, setting)
  if not horizon then return end
  horizons[#horizons + 1] = horizon
  if setting.reflect and horizon.topology == "sphere"
    and not mirror_at(setting, horizon.z, horizon.least_radius) then
    horizons[#horizons + 1] = surface.mirror_image(horizon)
  end
end

---@param horizons axil.Surface[]
---@param circle number | false
---@return axil.Surface[] those that no other holds, in order of z
local function outermost(horizons, circle)
  table.sort(horizons, function(a, b)
    if a.topology ~= b.topology then return a.topology == "cylinder" end
    return surface.size(a) > surface.size(b)
  end)
  local kept = {}
  for _, horizon in ipairs(horizons) do
    if not held(kept, { horizon.z }, circle) then kept[#kept + 1] = horizon end
  end
  table.sort(kept, function(a, b) return a.z < b.z end)
  return kept
end

---Whether an outline is the mirror image of one that is dealt with on the side z > 0.
---@param outline axil.Outline
---@param setting axil.Setting
---@return boolean?
local function is_image(outline, setting)
  return setting.reflect and surface.wrap(outline.z, setting.circle) < 0
    and not mirror_at(setting, outline.z, surface.size(outline))
end

---Gives each sphere a well, if the scan has merged its own with a neighbour's.
---@param wells axil.Well[]
---@param horizons axil.Surface[]
---@param circle number | false
local function add_wells(wells, horizons, circle)
  for _, horizon in ipairs(horizons) do
    local has_one = horizon.topology == "cylinder"
    for _, well in ipairs(wells) do has_one = has_one or surface.holds(horizon, well.z, circle) end
    if not has_one then
      local z, reach = horizon.z, horizon.greatest_radius
      wells[#wells + 1] = { z = z, low = z - reach, high = z + reach, reach = reach }
    end
  end
end

---Where earlier horizons have gone, with both of a mirror pair.
---@param state axil.State
---@param known axil.Outline[]
---@return axil.Surface[]
function finder.follow_all(state, known)
  local setting, followed = state.setting, {}
  for _, outline in ipairs(known) do
    if not is_image(outline, setting) then add(followed, finder.follow(state, outline), setting) end
  end
  return outermost(followed, setting.circle)
end

---The outermost horizons, in order of z, with both of a mirror pair.
---@param state axil.State
---@param known? axil.Outline[] earlier horizons, which are followed as well
---@return axil.Surface[]
function finder.search(state, known)
  local setting, followed, found = state.setting, finder.follow_all(state, known or {}), {}
  local wells = scan.wells(state)
  add_wells(wells, followed, setting.circle)
  -- A new horizon may have formed outside a followed one, but no sphere outside a cylinder.
  local wrapped = followed[1] and followed[1].topology == "cylinder"
  for _, guess in ipairs(guesses.around(wells, setting.circle)) do
    local needless = wrapped and guess.outline.topology == "sphere"
    if not (needless or is_image(guess.outline, setting)
      or held(found, guess.around, setting.circle)) then
      add(found, (flow(state, guess.outline, guess.odds)), setting)
    end
  end
  return outermost(table.move(found, 1, #found, #followed + 1, followed), setting.circle)
end

return finder
