local paper = require "paper_scheme"
local pulses = require "pulses"

-- The filter's error is of third order, and can hasten the fall on these grids.
local function assert_second_order(label, resolutions, changes, documented)
  local errors, line = {}, label .. ":"
  for k, intervals in ipairs(resolutions) do
    errors[k] = paper.errors(intervals, changes)
    line = line .. ("  h = 1/%d: %.2e, C_a %.2e"):format(intervals, errors[k].history,
      errors[k].constraint)
  end
  print(line)
  assert.is_true(errors[#errors].history < 3 * documented)
  for k = 2, #errors do
    for _, key in ipairs { "history", "constraint" } do
      local order = math.log(errors[k - 1][key] / errors[k][key], 2)
      assert.is_true(order > 1.8 and order < 3)
    end
  end
end

-- The errors of the history at h = 1/256, from docs/validation.md.
local ERRORS = { full = { [5] = 1.3e-3, [6] = 8.4e-4 }, reduced = { [5] = 2.2e-3, [6] = 6.9e-4 } }

describe("the paper's scheme", function()
  for _, formulation in ipairs { "full", "reduced" } do
    for dimension = 5, 6 do
      local label = ("D = %d, %s"):format(dimension, formulation)
      it("converges to the reference history in " .. label, function()
        assert_second_order(label, { 64, 128, 256 },
          { dimension = dimension, formulation = formulation }, ERRORS[formulation][dimension])
      end)
    end

    it("runs the 0.55 pulse to t = 300 with constraints that fall, " .. formulation, function()
      local sim <close> = paper.simulation(32, { formulation = formulation,
        data = axil.data.gaussian { amplitude = 0.55, omega = 20 } })
      local norms = {}
      for k, name in ipairs { "hamiltonian", "momentum_r", "C_t", "C_r" } do
        norms[k] = sim:record(name, { reduce = "norm", every = { t = 1 } })
      end
      assert.equal("t", sim:evolve { t = 300, quiet = true })
      for _, norm in ipairs(norms) do
        local early, late = norm:window(0, 50):rms(), norm:window(250, 300):rms()
        print(("%s, %s: %.1e, then %.1e"):format(formulation, norm.name, early, late))
        assert.is_true(early > (norm == norms[1] and 80 or 10) * late)
      end
    end)

    it("excises a collapse, and converges to its horizon's mass, " .. formulation, function()
      local REFERENCE = 1.8663 -- at t = 8, from the default scheme
      local masses = {}
      for k, intervals in ipairs { 96, 192 } do
        local sim <close> = pulses.simulation { scheme = "paper", formulation = formulation,
          grid = { nr = intervals - 1, nz = intervals // 2 - 1, circle = 2, r_scale = 0.75,
            z_scale = 0.375 },
          data = axil.data.gaussian { amplitude = { 0.8, -0.8 }, omega = 20 } }
        sim:evolve { t = 8, quiet = true }
        masses[k] = sim:horizons()[1].mass
        assert.is_true(sim:value("rho", 0, 0) ~= sim:value("rho", 0, 0))
      end
      local limit = (4 * masses[2] - masses[1]) / 3
      print(("%s: horizon masses %.4f and %.4f, which tend to %.4f"):format(formulation, masses[1],
        masses[2], limit))
      assert.near(REFERENCE, limit, 4e-3)
      assert.near(REFERENCE, masses[2], 0.03)
    end)
  end

  for name, gauge in pairs(paper.drivers) do
    it("converges under " .. name, function()
      assert_second_order(name, { 64, 128 }, { gauge = gauge }, 7.3e-3)
    end)
  end
end)
