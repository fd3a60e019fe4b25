local crossing = require "crossing"
local pulses = require "pulses"

describe("a pulse keeps the scheme's order", function()
  for _, scheme in ipairs { { order = 4 }, { order = 6, dissipation = 0.1 } } do
    for _, box in ipairs(crossing.BOXES) do
      it(("%d as it passes %s"):format(scheme.order, box.name), function()
        crossing.check(box, { 32, 64, 128 }, scheme)
      end)
    end
  end
end)

describe("the error of the centre's history", function()
  -- From docs/validation.md. The reference itself is good to 1e-5.
  local ERRORS = { [5] = { 1.4e-2, 9.6e-4, 6.1e-5, 1e-5 }, [6] = { 6e-3, 3.4e-4, 2.2e-5, 1.2e-5 } }

  for dimension, reference in pairs(pulses.histories) do
    it(("falls with the tolerance in D = %d"):format(dimension), function()
      local before = math.huge
      for k, tolerance in ipairs { 1e-3, 1e-4, 1e-5, 1e-6 } do
        local worst = pulses.history_error(pulses.simulation { dimension = dimension,
          grid = { nr = 32, nz = 32, circle = 2 }, refine = { tolerance = tolerance },
          data = axil.data.gaussian { amplitude = reference.amplitude, omega = 20 } })
        print(("D = %d, tolerance %g: %.1e"):format(dimension, tolerance, worst))
        assert.is_true(worst < math.min(before, 3 * ERRORS[dimension][k]))
        before = worst
      end
    end)
  end
end)
