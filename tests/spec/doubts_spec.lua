-- A horizon, a wave's energy, a convergence study or a search says when it is not resolved.
local expect = require "expect"
local mock = require "mock_family"

describe("a horizon", function()
  local AREA = 4 * math.pi

  -- The slice of a hole of radius 1, whose area does not depend on its speed.
  local function horizon_of(speed, nr, nz)
    local found, sim
    expect.warnings(function()
      sim = axil.simulation { dimension = 4, excision = false,
        grid = { nr = nr, nz = nz, z_uniform = false, z_scale = 3 },
        data = axil.data.black_hole { speed = speed } }
    end)
    local said = expect.warnings(function()
      found = sim:horizons()[1]
      sim:horizons()
    end)
    return found, said
  end

  it("that is wrong by 10% is in doubt, and one that is resolved is not", function()
    local wrong, right = 0, 0
    for _, speed in ipairs { 0, 0.6, 0.9, 0.95, 0.98 } do
      for _, cells in ipairs { { 12, 24 }, { 24, 24 }, { 48, 32 }, { 48, 48 }, { 64, 96 },
        { 96, 256 } } do
        local found, said = horizon_of(speed, cells[1], cells[2])
        local error = found and math.abs(found.area / AREA - 1)
        local label = ("speed %g on %d x %d: %s"):format(speed, cells[1], cells[2], found)
        if found and error > 0.1 then
          wrong = wrong + 1
          assert.equal(1, #said, label)
          assert.matches(found.doubt, said[1], 1, true)
          assert.matches(found.doubt, tostring(found), 1, true)
        elseif speed <= 0.6 and cells[2] > 48 then
          right = right + 1
          assert.is_true(error < 1e-3, label)
          assert.same({}, said, label)
          assert.is_nil(found.doubt, label)
        end
      end
    end
    assert.is_true(wrong >= 2 and right == 4, ("%d wrong, %d right"):format(wrong, right))
  end)
end)

describe("the energy of waves", function()
  local function record(cells, options, data)
    local waves, sim
    expect.warnings(function()
      sim = axil.simulation { dimension = 4, order = 6,
        data = data or axil.data.teukolsky { amplitude = 1e-6 },
        grid = { nr = cells, nz = cells, r_scale = 6, z_scale = 6, stretch = 0.1 } }
      waves = sim:record_waves(options)
      sim:evolve { t = options.radii[#options.radii] + 6, quiet = true }
    end)
    local share
    local said = expect.warnings(function()
      share = waves:energy() / sim:mass()
      waves:power()
      waves:spectrum()
    end)
    assert.equal(#said, waves:doubt() and 1 or 0)
    return math.abs(share - 1), said[1]
  end

  it("is not in doubt where it is right", function()
    local error, warning = record(64, { radii = { 3, 3.5, 4 } })
    assert.is_true(error < 0.05)
    assert.is_nil(warning)
  end)

  it("is in doubt when sampled too seldom", function()
    local error, warning = record(48, { radii = { 3, 3.5, 4 }, every = { t = 1 } })
    assert.is_true(error > 0.1)
    assert.matches("not resolved in time.*a smaller 'every'", warning)
  end)

  it("is in doubt where the cells are too wide", function()
    local error, warning = record(32, { radii = { 5, 6, 7 } })
    assert.is_true(error > 0.1)
    assert.matches("at the radius 7: a wavelength spans %S+ cells", warning)
  end)

  it("is in doubt with too few modes", function()
    local error, warning = record(64, { radii = { 5 }, highest_mode = 4 },
      axil.data.gaussian { amplitude = 1e-4, width = 1, z0 = 2.5 })
    assert.is_true(error > 0.02)
    assert.matches("the last mode, 4, has .*'highest_mode'", warning)
  end)
end)

describe("a convergence study", function()
  local function study(run, order)
    local result
    local said = expect.warnings(function()
      result = axil.convergence { resolutions = { 16, 32, 64 }, run = run, order = order,
        quiet = true }
    end)
    assert.equal(#said, result.doubt and 1 or 0)
    assert.equal(#said == 1, tostring(result):find "not converging" ~= nil)
    return result.doubt
  end

  it("is in doubt if it diverges, scatters, is too slow, or is far from its limit", function()
    assert.matches("its order is %-?0.00", study(function(n) return math.log(n) end))
    assert.matches("its order is %-1.00", study(function(n) return n end))
    assert.matches("no order", study(function(n) return n == 32 and 2 or 1 + 1 / n end))
    assert.matches("its order is 1.00, not 4", study(function(n) return 1 + 1 / n end, 4))
    assert.matches("its error is still", study(function(n) return 1 - 24 / n end))
  end)

  it("is not if it converges, to 0 too, or is exact", function()
    assert.is_nil(study(function(n) return 1 + 10 / n ^ 2 end, 2))
    assert.is_nil(study(function(n) return 10 / n ^ 4 end))
    assert.is_nil(study(function(n) return 1 - 24 / n end, 1))
    assert.is_nil(study(function(n) return 1 + 1e-15 * (n % 3) end))
  end)

  it("hears only from its finest run whether that is resolved", function()
    local said = expect.warnings(function()
      axil.convergence { evolve = { t = 0.6 }, record = { "alpha" }, quiet = true,
        simulation = { dimension = 5, grid = { nr = 16, nz = 12, circle = 2 },
          data = axil.data.gaussian { amplitude = 0.55, omega = 20 } } }
    end)
    assert.same({}, said)
  end)
end)

it("a search says once how many of its runs dispersed without being resolved", function()
  local family = mock(function(p) return p < 0.31 and "dispersed" or "black hole" end)
  local search
  local warning = expect.warning_of(function()
    search = axil.threshold { between = { 0.2, 0.4 }, tolerance = 0.1, quiet = true,
      family = function(p)
        local sim = family(p)
        local outcome = sim.outcome
        function sim:outcome()
          local verdict, evidence = outcome(self)
          if p > 0.25 then evidence.reason = "the run is not resolved" end
          return verdict, evidence
        end
        return sim
      end }
  end)
  assert.matches("1 of the 2 runs that dispersed were not resolved", search.doubt)
  assert.matches(search.doubt, warning, 1, true)
  assert.matches(search.doubt, tostring(search), 1, true)
end)
