-- sim:horizons
local State = require "axil.core.state"
local description = require "axil.horizon.description"
local errors = require "axil.util.errors"
local manual = require "axil.util.manual"

local methods = {}

methods.horizons = manual.define({
  usage = "sim:horizons() -> { horizon, ... }",
  doc = "The outermost apparent horizons of the present slice, in order of z; an empty list if "
    .. "there is none. Each has a topology (\"sphere\" or \"cylinder\"), area, mass, areal_radius, "
    .. "z, polar_length, equatorial_length, residual, shape = { r = {...}, z = {...} }, at the "
    .. "same points its embedding = { radius = {...}, length = {...}, height = {...} }, and the "
    .. "parts of d mass / dt that are due to the scalar and to gravitational waves, flux and "
    .. "gravitational_flux. One that the grid does not resolve has a doubt, which says why, and "
    .. "the first such brings a warning. The call does not change the run.",
  example = [[
local sim = axil.simulation {
  dimension = 5, grid = { nr = 64, nz = 64 }, data = axil.data.black_hole { mass = 2 } }
for _, h in ipairs(sim:horizons()) do print(h.topology, h.area, h.mass, h.z) end]],
}, function(sim)
  local state = State.of(sim, "sim:horizons")
  local horizons = description.of_slice(state)
  for _, horizon in ipairs(horizons) do
    if horizon.doubt and not state.doubted_horizon then
      state.doubted_horizon = true
      errors.warn("%ssim:horizons: the horizon at z = %.4g is %s. Its mass and area may be wrong "
        .. "by 10%% or more; use smaller cells there, and compare", errors.user_position(),
        horizon.z, horizon.doubt)
    end
  end
  return horizons
end)

return methods
