-- Conformally flat, time-symmetric data for a scalar field with n.dPhi = i omega Phi psi^(-2n).
local calculus = require "axil.trace.calculus"
local conformal = require "axil.data.conformal"
local definition = require "axil.physics.data"
local errors = require "axil.util.errors"
local formula = require "axil.trace.formula"
local lapse = require "axil.data.lapse"
local model = require "axil.core.model"
local point = require "axil.physics.point"
local schema = require "axil.util.schema"
local symbol = require "axil.trace.symbol"
local trace = require "axil.trace"

local scalar = {}

---@class axil.PulseOptions: axil.SliceOptions
---@field omega number

---@class axil.Pulse a scalar field, alone or as one term of a sum
---@field profile axil.Formula with the results re and im
---@field shape axil.DataShape with its features
---@field parameters axil.PulseOptions

---@class axil.SliceOptions those that all the pulses on a slice share
---@field lapse? axil.Formula
---@field s? number
---@field rescaled? boolean

---@class axil.Complex
---@field re axil.Symbol
---@field im axil.Symbol

scalar.omega_option = { "omega", schema.number(), default = 0,
  doc = "The field's initial frequency: n.dPhi = i omega Phi psi^(-2n)." }

scalar.slice_options = {
  lapse.option "psi^(-2n)",
  { "s", schema.number { min = -20, max = 0 }, default_text = "0",
    doc = "The constraint is solved for a fixed Phi / psi^s, which is updated until Phi is the "
      .. "given field, as in arXiv:0911.2011. That changes the method, and not the data." },
  { "rescaled", schema.boolean, default_text = "false",
    doc = "Whether the given field is Phi / psi^s itself. With s < 0, such data exist at "
      .. "amplitudes that are otherwise too strong." },
}

---@param phi function of p; returns the real part, and perhaps the imaginary part
---@param setting axil.Setting
---@return axil.Formula
function scalar.trace(phi, setting)
  local scope = { owner = "the initial profile", setting = setting, place_only = true,
    reason = "the metric is not known yet, so there are only p.r and p.z" }
  return trace.formula {
    owner = scope.owner,
    f = phi,
    arguments = function(variable) return point.new(scope, variable) end,
    results = { "re", "im" },
    optional = 1,
  }
end

---The field of some pulses, and the sum of omega Phi, which is -i n.dPhi where psi = 1.
---@param graph axil.Graph
---@param pulses axil.Pulse[]
---@return axil.Complex phi, axil.Complex turning
function scalar.superpose(graph, pulses)
  local zero = symbol.of(graph, 0)
  local phi, turning = { re = zero, im = zero }, { re = zero, im = zero }
  for _, pulse in ipairs(pulses) do
    local of_pulse = formula.read(graph, pulse.profile)
    for _, part in ipairs { "re", "im" } do
      phi[part] = phi[part] + of_pulse[part]
      turning[part] = turning[part] + pulse.parameters.omega * of_pulse[part]
    end
  end
  return phi, turning
end

---@param phi axil.Complex
---@return axil.Symbol
function scalar.gradient_squared(phi)
  local d = calculus.derivative
  return d(phi.re, "r") ^ 2 + d(phi.im, "r") ^ 2 + d(phi.re, "z") ^ 2 + d(phi.im, "z") ^ 2
end

---@param field axil.Complex
---@param factor axil.Value
---@return axil.Complex
local function times(field, factor)
  return { re = factor * field.re, im = factor * field.im }
end

---The `fill` of such data.
---@param pulses axil.Pulse[]
---@param options axil.SliceOptions
---@param setting axil.Setting
---@param shape axil.DataShape
---@return fun(evolution: axil.Evolution, potential: axil.Formula): axil.DataReport
function scalar.filler(pulses, options, setting, shape)
  if options.rescaled and not options.s then
    errors.raise("the initial data are 'rescaled', so give the power 's', such as -3")
  end
  local solution, report
  return function(evolution, potential)
    local graph, n = symbol.graph(), setting.n
    local phi, turning = scalar.superpose(graph, pulses)
    local U = 1 + symbol.variable(graph, "given")
    local psi4, alpha = U ^ (4 / n), lapse.of(options.lapse, U ^ (1 / n), -2 * n)
    local reference = options.rescaled and 1 or 1 + symbol.variable(graph, "held")
    local factor = (options.s or 0) == 0 and 1 or (U / reference) ^ (options.s / n)
    local field, rate = times(phi, factor), times(turning, factor)
    local rho = ((rate.re ^ 2 + rate.im ^ 2) / U ^ 4 + scalar.gradient_squared(field) / psi4) / 2
      + model.potential_at(potential, field.re ^ 2 + field.im ^ 2)
    if not solution then
      solution, report =
        conformal.solve(conformal.coupling(setting) * psi4 * U * rho, setting, shape)
    end
    if options.rescaled then phi, turning = field, rate end
    model.assign(evolution, graph, {
      g_tt = -alpha ^ 2, g_rr = psi4, g_zz = psi4, W = psi4,
      phi_re = phi.re, P_phi_re = -alpha * turning.im / U ^ 2,
      phi_im = phi.im, P_phi_im = alpha * turning.re / U ^ 2,
    }, lapse.checking(alpha, n, solution))
    return conformal.summary(report, setting)
  end
end

---@alias axil.PulseMaker fun(setting: axil.Setting, mirrored: boolean): axil.Pulse

---What each of the scalar data is made of, for adding them.
---@type table<axil.Data, axil.PulseMaker[]>
scalar.makers = setmetatable({}, { __mode = "k" })

---Data of one pulse.
---@param name string
---@param make axil.PulseMaker
---@return axil.Data
function scalar.new(name, make)
  local data = definition.new(name, function(setting)
    local pulse = make(setting, setting.reflect ~= false)
    return { shape = pulse.shape, parameters = pulse.parameters,
      fill = scalar.filler({ pulse }, pulse.parameters, setting, pulse.shape) }
  end)
  scalar.makers[data] = { make }
  return data
end

return scalar
