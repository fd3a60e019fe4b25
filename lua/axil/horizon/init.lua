-- sim:horizons, and the objects that it returns.
local embedding = require "axil.horizon.embedding"
local finder = require "axil.horizon.finder"
local manual = require "axil.manual"
local state = require "axil.simulation.state"
local surface = require "axil.horizon.surface"

local methods = {}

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
local Horizon = { __name = "horizon" }

local MEASURES = { "topology", "area", "mass", "areal_radius", "z", "polar_length",
  "equatorial_length", "residual", "flux", "gravitational_flux" }

Horizon.__tostring = function(h)
  local round = h.topology == "sphere"
  return ("%s at z = %.6g: mass %.7g, area %.7g, areal radius %.7g\n"
    .. "  %s %.6g, equator %.6g, d mass / dt %.3g, residual %.1e"):format(
    round and "spherical horizon" or "cylindrical horizon, widest", h.z, h.mass, h.area,
    h.areal_radius, round and "around the poles" or "around the circle", h.polar_length,
    h.equatorial_length, h.flux + h.gravitational_flux, h.residual)
end

---@param own axil.State
---@param found axil.Surface
---@return axil.Horizon
local function horizon_from(own, found)
  local horizon = { shape = surface.curve(found), embedding = embedding(own, found) }
  for _, key in ipairs(MEASURES) do horizon[key] = found[key] end
  return setmetatable(horizon, Horizon)
end

methods.horizons = manual.define({
  name = "sim:horizons",
  usage = "sim:horizons() -> { horizon, ... }",
  doc = "The outermost apparent horizons of the present slice, in order of z; an empty list if "
    .. "there is none. Each has a topology (\"sphere\" or \"cylinder\"), area, mass, areal_radius, "
    .. "z, polar_length, equatorial_length, residual, shape = { r = {...}, z = {...} }, at the "
    .. "same points its embedding = { radius = {...}, length = {...}, height = {...} }, and the "
    .. "parts of d mass / dt that are due to the scalar and to gravitational waves, flux and "
    .. "gravitational_flux. The call does not change the run.",
  example = [[
local sim = axil.simulation {
  dimension = 5, grid = { nr = 64, nz = 64 }, data = axil.data.black_hole { mass = 2 } }
for _, h in ipairs(sim:horizons()) do print(h.topology, h.area, h.mass, h.z) end]],
}, function(sim)
  local own = state.of(sim, "sim:horizons")
  local horizons = {}
  for k, found in ipairs(finder.search(own, own.saved.horizons)) do
    horizons[k] = horizon_from(own, found)
  end
  return horizons
end)

return { methods = methods, class = Horizon }
