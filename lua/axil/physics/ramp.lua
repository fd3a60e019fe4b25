-- Switches a gauge on gradually.
local manual = require "axil.util.manual"
local schema = require "axil.util.schema"

local options = schema.options("axil.ramp", {
  { "t0", schema.number { min = 0 }, required = true,
    doc = "The time over which it rises from 0; with 0 it starts fully on." },
  { "s", schema.number { above = -1 }, default = 0, doc = "How far it overshoots 1 at first." },
  { "t1", schema.number { above = 0 }, default = 10, doc = "The time over which that decays." },
})

return manual.define({
  usage = "axil.ramp { t0 = 0.2, s = 0, t1 = 10 } -> function(t)",
  doc = "The ramp (1 - exp(-t/t0)) (1 + s exp(-t/t1)) of arXiv:0911.2011.",
  options = options,
  example = "local on = axil.ramp { t0 = 0.2 }\nprint(on(0), on(1))",
}, function(given)
  local ramp = options:check(given)
  return function(t)
    local rise = ramp.t0 > 0 and 1 - math.exp(-t / ramp.t0) or 1
    return rise * (1 + ramp.s * math.exp(-t / ramp.t1))
  end
end)
