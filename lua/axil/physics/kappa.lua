-- Profiles for the constraint damping rate, kappa(t, R).
local manual = require "axil.util.manual"
local schema = require "axil.util.schema"

local kappa = manual.define({
  name = "axil.kappa",
  usage = "kappa = function(t, R, p) ... end",
  doc = "Profiles for the rate at which constraint violations are damped.",
}, {})

local localized = schema.options("axil.kappa.localized", {
  { "strength", schema.number { min = 0 }, default_text = "1 / scale",
    doc = "The rate at the centre." },
  { "radius", schema.number { above = 0 }, default_text = "4 scale",
    doc = "Where it has fallen to half." },
})

kappa.localized = manual.define({
  usage = "axil.kappa.localized { strength = 4, radius = 1 } -> function(t, R, p)",
  doc = "strength / (1 + (R / radius)^2), the default. Damping that stays strong far out drives "
    .. "an instability of its own over long runs.",
  options = localized,
}, function(given)
  local options = localized:check(given)
  return function(_, R, p)
    return (options.strength or (1 / p.scale)) / (1 + (R / (options.radius or (4 * p.scale))) ^ 2)
  end
end)

local paper = schema.options("axil.kappa.paper", {
  { "strength", schema.number { min = 0 }, default = 0.05, doc = "The rate at t = 0, within R0." },
  { "decay", schema.number { min = 0 }, default = 0.05, doc = "How fast it weakens with time." },
  { "R0", schema.number { above = 0 }, default = 20, doc = "Beyond this it falls as R0 / R." },
})

kappa.paper = manual.define({
  usage = "axil.kappa.paper { strength = 0.05, decay = 0.05, R0 = 20 } -> function(t, R)",
  doc = "strength / (1 + decay t), times R0 / R where R > R0, as in arXiv:0911.2011.",
  options = paper,
}, function(given)
  local options = paper:check(given)
  return function(t, R)
    local rate = options.strength / (1 + options.decay * t)
    if R > options.R0 then return rate * options.R0 / R end
    return rate
  end
end)

return kappa
