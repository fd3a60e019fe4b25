-- Potentials for the scalar field, as functions of |Phi|^2.
local manual = require "axil.util.manual"
local schema = require "axil.util.schema"

local potential = manual.define({
  name = "axil.potential",
  usage = "potential = function(phi2) ... end",
  doc = "Potentials V(|Phi|^2). The field obeys Box Phi = 2 Phi dV/d|Phi|^2, and V(0) must be 0.",
}, {})

local options = schema.options("axil.potential.polynomial", {
  { "quadratic", schema.number(), default = 1,
    doc = "Multiplies |Phi|^2. It is half the field's mass squared." },
  { "quartic", schema.number(), default = 0, doc = "Multiplies |Phi|^4." },
  { "sextic", schema.number(), default = 0, doc = "Multiplies |Phi|^6." },
})

potential.polynomial = manual.define({
  usage = "axil.potential.polynomial { quadratic = 1 } -> function(phi2)",
  doc = "A polynomial in |Phi|^2. With no options it is V = |Phi|^2, as in arXiv:0911.2011.",
  options = options,
}, function(given)
  local terms = options:check(given)
  return function(phi2)
    return phi2 * (terms.quadratic + phi2 * (terms.quartic + phi2 * terms.sextic))
  end
end)

return potential
