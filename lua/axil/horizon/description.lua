-- The horizons that users are given, each with what is known of its accuracy.
local embedding = require "axil.horizon.embedding"
local finder = require "axil.horizon.finder"
local mesh = require "axil.core.mesh"
local surface = require "axil.horizon.surface"

---@class axil.Horizon
---@field topology axil.Topology
---@field area number
---@field mass number
---@field areal_radius number
---@field z number
---@field polar_length number
---@field equatorial_length number
---@field residual number
---@field flux number
---@field gravitational_flux number
---@field shape { r: number[], z: number[] }
---@field embedding axil.Embedding
---@field doubt? string why its measures may be wrong by several percent
local Horizon = { __name = "horizon" }

local description = { class = Horizon }

local MEASURES = { "topology", "area", "mass", "areal_radius", "z", "polar_length",
  "equatorial_length", "residual", "flux", "gravitational_flux" }

-- On fewer cells than these, the estimate of the error is itself unreliable.
local FEWEST_CELLS = { sphere = 3, cylinder = 4.5 }
local WORST_AREA_ERROR = 0.03

Horizon.__tostring = function(h)
  local round = h.topology == "sphere"
  return ("%s at z = %.6g: mass %.7g, area %.7g, areal radius %.7g\n"
    .. "  %s %.6g, equator %.6g, d mass / dt %.3g, residual %.1e%s"):format(
    round and "spherical horizon" or "cylindrical horizon, widest", h.z, h.mass, h.area,
    h.areal_radius, round and "around the poles" or "around the Kaluza-Klein circle",
      h.polar_length,
    h.equatorial_length, h.flux + h.gravitational_flux, h.residual,
    h.doubt and "\n  " .. h.doubt or "")
end

---The least number of cells between a horizon and its centre or, for a cylinder, the axis.
---@param state axil.State
---@param horizon axil.Horizon
---@return number
local function cells_in_radius(state, horizon)
  local shape, fewest = horizon.shape, math.huge
  local dr, dz = mesh.spacing(state, shape.r, shape.z)
  for k, r in ipairs(shape.r) do
    local height = horizon.topology == "sphere" and shape.z[k] - horizon.z or 0
    fewest = math.min(fewest, math.sqrt((r / dr[k]) ^ 2 + (height / dz[k]) ^ 2))
  end
  return fewest
end

---@param state axil.State
---@param found axil.Surface
---@param horizon axil.Horizon
---@return string?
local function doubt_of(state, found, horizon)
  local cells = cells_in_radius(state, horizon)
  if cells < FEWEST_CELLS[horizon.topology] then
    return ("not resolved: its least radius is only %.1f cells"):format(cells)
  end
  local area_error = finder.area_error(state, found)
  return area_error > WORST_AREA_ERROR
    and ("not resolved: other stencils change its area by %.0f%%"):format(100 * area_error) or nil
end

---The outermost horizons of the present slice, in order of z.
---@param state axil.State
---@return axil.Horizon[]
function description.of_slice(state)
  local horizons = {}
  for k, found in ipairs(finder.search(state, state.saved.horizons)) do
    local horizon = { shape = surface.curve(found), embedding = embedding(state, found) }
    for _, key in ipairs(MEASURES) do horizon[key] = found[key] end
    horizon.doubt = doubt_of(state, found, horizon)
    horizons[k] = setmetatable(horizon, Horizon)
  end
  return horizons
end

return description
