local manual = require "axil.util.manual"

local data = manual.define({
  name = "axil.data",
  usage = "data = axil.data.gaussian { amplitude = 0.4 }",
  doc = "Initial data. The constraints are solved when the simulation is made. Data have one "
    .. "field, their name.",
}, {})

for _, name in ipairs { "gaussian", "profile", "sum", "boson_star", "brill", "teukolsky",
  "black_hole", "black_string", "brill_lindquist", "perturbed_hole", "perturbed_string", "new" } do
  data[name] = require("axil.data." .. name)
end

return data
