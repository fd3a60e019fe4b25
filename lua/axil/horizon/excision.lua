-- The surface at which a hole is excised: its horizon, shrunk.
local mesh = require "axil.core.mesh"
local refinement = require "axil.core.refinement"
local slice = require "axil.horizon.slice"
local surface = require "axil.horizon.surface"

local excision = {}

---In the radius of a horizon that is to be believed, and excised.
excision.FEWEST_CELLS = 8

-- A sharp peak in g_rr grows just inside a young horizon, so at first the excised region keeps
-- close to it.
local YOUNG_FRACTION = 0.85
local YOUNG_UNTIL, MATURE_FROM = 2, 5 -- ages, in radii
local GAP = 2 -- the fewest cells between the excision boundary and the horizon
local SLACK = 0.02 -- of its radius, by which a horizon may draw back before the excised region does
local SMALLEST = 0.35 -- of the horizon's radius; to excise less is of no use

---@alias axil.Polyline { r: number[], z: number[] }

---How many cells of the local size make up a horizon's radius, in r and in z.
---@param state axil.State
---@param horizon axil.Surface
---@return number across, number along
function excision.resolution(state, horizon)
  if horizon.topology == "cylinder" then
    local curve, fewest = surface.curve(horizon), math.huge
    for k, dr in ipairs((mesh.spacing(state, curve.r, curve.z))) do
      fewest = math.min(fewest, curve.r[k] / dr)
    end
    return fewest, math.huge
  end
  local up, down = surface.radius(horizon, 0), surface.radius(horizon, math.pi)
  local out, z = surface.radius(horizon, math.pi / 2), horizon.z
  local dr, dz = mesh.spacing(state, { out, 0, 0 }, { z, z + up, z - down })
  return out / dr[1], math.min(up / dz[2], down / dz[3])
end

---The excision boundary, as a fraction of a horizon's coordinate radius.
---@param state axil.State
---@param horizon axil.Surface
---@return number fraction, number cell the largest on the horizon, as a fraction too
local function fraction_of(state, horizon)
  local wanted, cell = state.saved.parameters.excision, 1
    / math.min(excision.resolution(state, horizon))
  local age = (state.evolution:clock() - state.saved.tracking.born) / horizon.areal_radius
  local youth = math.max(0, math.min(1, (MATURE_FROM - age) / (MATURE_FROM - YOUNG_UNTIL)))
  return math.min(youth * YOUNG_FRACTION + (1 - youth) * wanted, 1 - GAP * cell), cell
end

---@param horizon axil.Outline
---@param curve axil.Polyline the horizon's
---@param fraction number of its coordinate radius
---@return axil.Polyline
local function shrunk(horizon, curve, fraction)
  local r, z = {}, {}
  for k, height in ipairs(curve.z) do
    if horizon.topology == "sphere" then
      r[k], z[k] = fraction * curve.r[k], horizon.z + fraction * (height - horizon.z)
    else
      local depth, n_r, n_z = (1 - fraction) * curve.r[k], surface.normal(curve, k)
      r[k], z[k] = curve.r[k] - depth * n_r, height - depth * n_z
    end
  end
  return { r = r, z = z }
end

---Moves the excised region to follow the horizons. The slack keeps it still around a still hole.
---@param state axil.State
---@param horizons axil.Surface[]
---@param lost? table<axil.Surface, boolean> those not found again, perhaps for lack of room
function excision.follow(state, horizons, lost)
  local must, may = {}, {}
  for _, horizon in ipairs(horizons) do
    local curve, fraction, cell = surface.curve(horizon), fraction_of(state, horizon)
    if lost and lost[horizon] then fraction = fraction - cell end
    if fraction >= SMALLEST then must[#must + 1] = shrunk(horizon, curve, fraction) end
    may[#may + 1] = shrunk(horizon, curve, math.max(SMALLEST, fraction + SLACK))
  end
  refinement.put_off(state.evolution:excise(must, may))
end

---How many cells a cylinder has crossed, where it has crossed the most.
---@param state axil.State
---@param horizon axil.Surface
---@param before axil.Surface the same horizon a little earlier
---@return number
function excision.travel(state, horizon, before)
  local curve, earlier, most = surface.curve(horizon), surface.curve(before), 0
  local dr, dz = mesh.spacing(state, curve.r, curve.z)
  for k, z in ipairs(curve.z) do
    local r, n_r, n_z = curve.r[k], surface.normal(curve, k)
    local cell = math.max(n_r * dr[k], math.abs(n_z) * dz[k])
    most = math.max(most, n_r * math.abs(r - surface.width_at(earlier, z)) / cell)
  end
  return most
end

---The fastest that light moves outward just outside the excised region, relative to the excised
---region, as a fraction of its speed inward. It is negative where the light cones point inward.
---@param state axil.State
---@param horizon axil.Surface
---@param before axil.Surface the same horizon a little earlier
---@param interval number the time since then
---@return number? outflow nothing if no point could be measured
function excision.outflow(state, horizon, before, interval)
  local fraction, cell = fraction_of(state, horizon)
  fraction = fraction + SLACK + cell
  local curve = shrunk(horizon, surface.curve(horizon), fraction)
  local alpha, beta_r, beta_z, g_rr, g_rz, g_zz =
    slice.fields_on(state, curve, { "alpha", "beta_r", "beta_z", "g_rr", "g_rz", "g_zz" })

  local worst, round = nil, horizon.topology == "sphere"
  local moved = round and surface.wrap(horizon.z - before.z, state.setting.circle) or 0
  local earlier = not round and shrunk(before, surface.curve(before), fraction)
  for k = 2, #curve.z - 1 do
    local turn, angle = round and 1 or -1, math.pi * (k - 1) / (#curve.z - 1)
    local n_r = turn * (curve.z[k - 1] - curve.z[k + 1])
    local n_z = turn * (curve.r[k + 1] - curve.r[k - 1])
    local grown = earlier and curve.r[k] - surface.width_at(earlier, curve.z[k])
      or fraction * (surface.radius(horizon, angle) - surface.radius(before, angle))
    local advance = moved * n_z
      + grown * (round and n_r * math.sin(angle) + n_z * math.cos(angle) or n_r)
    local drift = beta_r[k] * n_r + beta_z[k] * n_z + advance / interval
    local light = alpha[k] * math.sqrt((g_zz[k] * n_r ^ 2 - 2 * g_rz[k] * n_r * n_z
      + g_rr[k] * n_z ^ 2) / (g_rr[k] * g_zz[k] - g_rz[k] ^ 2))
    local outward = (light - drift) / (light + math.abs(drift))
    if outward >= (worst or -1) then worst = outward end
  end
  return worst
end

return excision
