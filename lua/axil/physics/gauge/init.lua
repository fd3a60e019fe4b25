local manual = require "axil.util.manual"

local gauge = manual.define({
  name = "axil.gauge",
  usage = "gauge = axil.gauge.damped_wave { mu1 = 1, mu2 = 5 }",
  doc = "Coordinate conditions. A coefficient may be a number, a function(p) or a "
    .. "function(t, R). A gauge has one field, its name.",
}, {})

for _, name in ipairs { "harmonic", "damped_wave", "critical", "pretorius",
  "first_order_driver" } do
  gauge[name] = require("axil.physics.gauge." .. name)
end
gauge.new = require("axil.physics.gauge.definition").new

return gauge
