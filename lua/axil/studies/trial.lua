-- What convergence studies and shoot-outs share: one simulation, run several ways.
local schema = require "axil.util.schema"

local trial = {}

---The constraints, which are measured by their norms and should tend to zero.
trial.CONSTRAINTS = { hamiltonian = true, momentum_r = true, momentum_z = true, C_t = true,
  C_r = true, C_z = true }

trial.EVOLVE = schema.type("a table for sim:evolve, with t, proper_time or steps", function(value)
  return type(value) == "table" and type(value.t or value.proper_time or value.steps) == "number"
end)

return trial
