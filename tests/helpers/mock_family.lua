-- Stands in for a family of simulations in the specs of axil.threshold. `fate(parameter)` gives an
-- outcome, or "failed", and the peak curvature. Each run is decided at step 20.
local errors = require "axil.util.errors"

local Mock = {}
Mock.__index = Mock

function Mock:__close() self.closed = true end
function Mock.mass() return 1 end
function Mock:observe(options) self.action = options.action end
function Mock:record() return self.history end

function Mock:outcome()
  local outcome = self.steps >= 20 and self.fate or "undecided"
  local horizons = outcome:find("^black") and { { mass = 0.25 }, { mass = 0.5 } } or {}
  return outcome, { reason = "it is " .. outcome, horizons = horizons }
end

function Mock:evolve(limits)
  repeat
    self.steps = self.steps + 1
    self.t = self.steps / 10
    self.history:append(self.t, self.peak * (1 - (self.t - 1.03) ^ 2 / 100))
    if self.fate == "failed" and self.steps == 20 then
      errors.raise_with_status(errors.EXIT.evolution, "the evolution failed:\n\tg_rr is nan")
    end
  until self.action(self) or self.t >= limits.t
end

-- Returns the family, and the list of the simulations that it has made.
return function(fate, parameters)
  local made = {}
  return function(parameter)
    local outcome, peak = fate(parameter)
    made[#made + 1] = setmetatable({ fate = outcome, peak = peak or 1, steps = 0, t = 0,
      series = {}, parameters = parameters or { scale = 1, data = { amplitude = parameter } },
      history = axil.series { x = { 0 }, y = { 0 } } }, Mock)
    return made[#made]
  end, made
end
