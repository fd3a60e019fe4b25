-- label: slow
local pulses = require "pulses"

local typed = axil.gauge.new { source = function(p)
  local on = 1 - math.exp(-p.t / 0.2)
  local mu = 2
  if p.R > 0.5 then mu = 2 * math.exp(-(p.R - 0.5) ^ 6) end
  return -mu * on * p.alpha * math.log(1 / p.alpha), -6 * on * p.g_tr / p.alpha,
    -6 * on * p.g_tz / p.alpha
end }

describe("the history of the centre at 128 x 96", function()
  for _, case in ipairs {
    { 5, "the default gauge" },
    { 5, "harmonic gauge", axil.gauge.harmonic {} },
    { 6, "the default gauge" },
    { 6, "harmonic gauge", axil.gauge.harmonic {} },
    { 5, "a gauge typed in plain Lua", typed },
  } do
    it(("matches the reference in D = %d, in %s"):format(case[1], case[2]), function()
      local worst = pulses.history_error(pulses.simulation {
        dimension = case[1],
        grid = { nr = 128, nz = 96, circle = 2 },
        data = pulses.data { amplitude = pulses.histories[case[1]].amplitude },
        gauge = case[3],
      })
      print(("D = %d, %s: %.1e"):format(case[1], case[2], worst))
      assert.is_true(worst < (case[1] == 5 and 5e-4 or 7e-5))
    end)
  end

  it("survives two changes of gauge on the way", function()
    local sim = pulses.simulation { grid = { nr = 128, nz = 96, circle = 2 } }
    sim:observe { every = { steps = 60 }, action = function()
      if sim.steps == 60 then sim:set { gauge = axil.gauge.first_order_driver {} } end
      if sim.steps == 120 then sim:set { gauge = typed } end
    end }
    assert.is_true(pulses.history_error(sim) < 1e-3)
    assert.equal("custom", sim.parameters.gauge.name)
  end)
end)
