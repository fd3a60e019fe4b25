-- Mass and tension, from how the metric falls off far away.
local State = require "axil.core.state"
local far_field = require "axil.simulation.far_field"
local geometry = require "axil.physics.geometry"
local manual = require "axil.util.manual"

local methods = {}

---The outward part of d_j h_ij - d_i h, whose flux is 16 pi G times the ADM mass, times the
---radius. The fall-off stands in for d/dradius, which the wide cells far out would spoil, and
---derivatives along the surface add nothing to the flux.
---@param p table
---@return axil.Value
local function adm_flux(p)
  local n, h_rr, h_zz, h_sphere = p.n, p.g_rr - 1, p.g_zz - 1, p.W - 1
  if p.circle then return n * h_rr + n * (n - 2) * h_sphere + (n - 1) * h_zz end
  local outward = (p.r ^ 2 * h_rr + 2 * p.r * p.z * p.g_rz + p.z ^ 2 * h_zz) / (p.r ^ 2 + p.z ^ 2)
  return 2 * outward + (n - 1) * (h_rr + h_zz + n * h_sphere)
end

methods.charges = manual.define({
  usage = "sim:charges() -> { mass, mass_error, tension, tension_error, adm_mass, adm_mass_error }",
  doc = "Mass and tension from a fit to the far field of the present slice, as in arXiv:0911.2011. "
    .. "That fit reads g_tt, so it holds only while the lapse has its static fall-off: at t = 0, "
    .. "and in harmonic gauge. adm_mass, from the spatial metric, holds in any gauge, and the "
    .. "errors include any disagreement with it. They are infinite once light from the data has "
    .. "reached the outermost cells. There is a tension with periodic z only.",
}, function(sim)
  local state = State.of(sim, "sim:charges")
  local n, circle = state.setting.n, state.setting.circle
  local unit = (circle and geometry.sphere_area(n) * circle or geometry.sphere_area(n + 1))
    / (8 * math.pi * state.setting.G)

  local flux, flux_error = far_field.monopole(state, adm_flux)
  local a, a_error = far_field.monopole(state, function(p) return (p.g_tt + 1) / 2 end)
  local charges = { adm_mass = unit * flux / 2, adm_mass_error = unit * flux_error / 2 }
  if circle then
    local b, b_error = far_field.monopole(state, function(p) return (p.g_zz - 1) / 2 end)
    charges.mass, charges.mass_error = unit * (n * a - b), unit * (n * a_error + b_error)
    charges.tension = unit * (a - n * b) / circle
    charges.tension_error = unit * (a_error + n * b_error) / circle
  else
    charges.mass, charges.mass_error = unit * (n + 1) * a, unit * (n + 1) * a_error
  end
  local disagreement = math.abs(charges.mass - charges.adm_mass)
  charges.mass_error = charges.mass_error + disagreement + charges.adm_mass_error
  if circle then charges.tension_error = charges.tension_error + disagreement / (n * circle) end
  return charges
end)

methods.mass = manual.define({
  usage = "sim:mass() -> number",
  doc = "The ADM mass. It is a constant of the motion, so it is computed once, to the accuracy of "
    .. "the initial data. sim:charges measures it on the present grid.",
}, function(sim) return State.of(sim, "sim:mass").saved.mass end)

return methods
