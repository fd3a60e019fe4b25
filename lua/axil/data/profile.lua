local conformal = require "axil.data.conformal"
local continuity = require "axil.data.continuity"
local definition = require "axil.physics.data"
local errors = require "axil.util.errors"
local formula = require "axil.trace.formula"
local manual = require "axil.util.manual"
local measure = require "axil.data.measure"
local probe = require "axil.data.probe"
local scalar = require "axil.data.scalar"
local schema = require "axil.util.schema"
local symbol = require "axil.trace.symbol"

local options = schema.options("axil.data.profile", {
  { "phi", schema.func("function(p)"), required = true,
    doc = "The field at (p.r, p.z): its real part, and perhaps its imaginary part." },
  scalar.omega_option,
  { "scale", definition.LENGTH, default_text = "measured from the profile",
    doc = "The size of its smallest feature; the width, for a Gaussian." },
  table.unpack(scalar.slice_options),
})

local LABEL = "axil.data.profile: 'phi'"

---@param given table
---@param setting axil.Setting
---@return axil.Pulse
local function make_pulse(given, setting)
  local graph, text = symbol.graph(), scalar.trace(given.phi, setting)
  local phi = formula.read(graph, text)
  local parameters = { phi = text, omega = given.omega, scale = given.scale or 1,
    lapse = given.lapse, s = given.s, rescaled = given.rescaled }
  if symbol.constant(phi.re) == 0 and symbol.constant(phi.im) == 0 then
    local size = { r = parameters.scale, z = parameters.scale }
    return { profile = text, parameters = parameters, shape = { scale = parameters.scale,
      extent = size, features = { { r = { 0, 0 }, z = { 0, 0 }, size = size } } } }
  end

  local measured = measure.profile(phi, given.scale, setting.circle, LABEL)
  phi, parameters.scale = measure.without_overflow(phi, measured.reach), measured.shape.scale
  continuity.check({ phi.re, phi.im }, measured.peak, measured, setting.circle, LABEL)
  local pulse = { profile = formula.write(graph, phi), shape = measured.shape,
    parameters = parameters }
  if given.omega ~= 0 and probe.momentum({ pulse }, measured.lattice) > conformal.WANTED_ERROR then
    errors.raise("axil.data.profile: the phase of 'phi' varies, so with 'omega' ~= 0 the field has "
      .. "momentum, which these time-symmetric data cannot hold")
  end
  return pulse
end

return manual.define({
  usage = "axil.data.profile { phi = function(p) return re, im end, omega = 0 } -> data",
  doc = "A scalar field of any shape, on a conformally flat slice. It must be continuous, and "
    .. "should be level at the axis. If it is not even in z, the run has no reflection; use "
    .. "math.abs(p.z) to mirror it. With periodic z, p.z runs from -circle / 2 to circle / 2.",
  options = options,
  example = [[
local ring = axil.data.profile {
  phi = function(p) return 2 * p.r^2 * math.exp(-(p.r^2 + p.z^2) / 0.1) end }]],
}, function(given)
  local checked = options:check(given)
  definition.require_one_argument(LABEL, checked.phi, "p.r and p.z")
  return scalar.new("profile", function(setting) return make_pulse(checked, setting) end)
end)
