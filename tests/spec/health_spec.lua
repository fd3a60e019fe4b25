-- A run says when it is not resolved. tests/validation/health_spec.lua tries many problems.
local expect = require "expect"
local known_errors = require "known_errors"
local pulses = require "pulses"
local support = require "support"

local function bounce(nr, nz, changes)
  local options = pulses.options(changes)
  options.grid = { nr = nr, nz = nz, circle = 2 }
  options.data = axil.data.gaussian { amplitude = 0.63, omega = 20 }
  return axil.simulation(options)
end

local function warnings_until(t, sim)
  return expect.warnings(function() sim:evolve { t = t, quiet = true } end)
end

describe("a run on too few cells", function()
  local sim, said

  setup(function()
    sim = bounce(24, 16)
    said = warnings_until(2, sim)
  end)

  it("warns once, with the time, the place and a remedy", function()
    assert.equal(1, #said)
    local t, r, z = said[1]:match("health_spec.lua:%d+: the run is not resolved from t = (%S+): "
      .. "the constraints .* near r = (%S+), z = (%S+)%. .*with nr = 48 and nz = 32")
    -- The pulse bounces at the centre.
    assert.is_true(tonumber(t) > 0.2 and tonumber(t) < 0.8, said[1])
    assert.is_true(tonumber(r) < 0.1 and tonumber(z) < 0.1, said[1])
  end)

  it("says so when printed, and in its outcome", function()
    assert.matches("\n *not resolved from t = ", tostring(sim))
    local _, evidence = sim:outcome()
    assert.matches(evidence.doubt, said[1], 1, true)
    assert.matches(evidence.doubt, evidence.reason, 1, true)
  end)

  it("passes that on to a clone and a checkpoint, which do not warn again", function()
    local file = support.temp_dir() .. "/coarse.h5"
    sim:save(file)
    for _, copy in ipairs { sim:clone(), axil.load(file) } do
      assert.same({}, warnings_until(2.2, copy))
      assert.equal(select(2, sim:outcome()).doubt, select(2, copy:outcome()).doubt)
    end
  end)

  it("warns at the same step if it was saved and loaded before", function()
    local file, early = support.temp_dir() .. "/early.h5", bounce(24, 16)
    early:evolve { steps = 7, quiet = true }
    early:save(file)
    assert.equal(said[1]:match("not resolved.*"),
      warnings_until(2, axil.load(file))[1]:match("not resolved.*"))
  end)

  it("may be told to be silent, and still knows", function()
    local silent = bounce(24, 16, { health = "silent" })
    assert.same({}, warnings_until(2, silent))
    assert.equal(select(2, sim:outcome()).doubt, select(2, silent:outcome()).doubt)
  end)

  it("warns in the paper's scheme too", function()
    local paper = bounce(31, 31, { scheme = "paper" })
    assert.matches("not resolved", warnings_until(0.8, paper)[1])
  end)
end)

describe("a run on enough cells", function()
  it("is healthy, and by more on a finer grid", function()
    local violation = {}
    for k, cells in ipairs { 48, 96 } do
      local sim = pulses.simulation { grid = { nr = cells, nz = cells, circle = 2 } }
      assert.same({}, warnings_until(0.6, sim))
      assert.is_nil(select(2, sim:outcome()).doubt)
      violation[k] = tonumber(tostring(sim):match("healthy: the constraints hold to (%S+)"))
    end
    assert.is_true(violation[1] > 6 * violation[2])
  end)

  it("may have them from refinement", function()
    assert.equal(1, #warnings_until(0.8, bounce(32, 16)))
    assert.same({}, warnings_until(0.8, bounce(32, 16, { refine = {} })))
  end)

  it("may be flat, or nearly so", function()
    for _, amplitude in ipairs { 0, 1e-100, 1e-9 } do
      local sim = pulses.simulation { grid = { nr = 48, nz = 48, circle = 2 },
        data = axil.data.gaussian { amplitude = amplitude } }
      assert.same({}, warnings_until(0.5, sim))
    end
  end)

  it("is not judged by the inside of a hole, even if that is not excised", function()
    assert.same({}, expect.warnings(function()
      axil.simulation { dimension = 4, grid = { nr = 64, nz = 64 }, excision = false,
        data = axil.data.black_hole {} }:evolve { steps = 5, quiet = true }
    end))
  end)
end)

describe("each other sign", function()
  it("shows: cells that miss the data", function()
    assert.matches("from t = 0: a cell is .* times as wide as the data.*'r_scale'",
      expect.warning_of(function()
        axil.simulation { dimension = 4, grid = { nr = 32, nz = 32, r_scale = 20, z_scale = 20 },
          data = axil.data.gaussian { amplitude = 0.3 } }
      end))
  end)

  it("shows: a scalar that is too weak to disturb the constraints", function()
    local function ringing(cells)
      return warnings_until(4, axil.simulation { dimension = 4, grid = { nr = cells, nz = cells },
        data = axil.data.perturbed_hole { field = "scalar", l = 8, width = 0.4,
          amplitude = 1e-5 } })
    end
    assert.matches("the scalar field varies on too few cells", ringing(48)[1])
  end)

  it("shows: a horizon whose mass drifts", function()
    local sim = axil.simulation { dimension = 7, grid = { nr = 48, nz = 8, circle = 2 },
      data = axil.data.black_string {} }
    assert.matches("the horizon has %a+ 3%S*%% of its mass", warnings_until(50, sim)[1])
  end)
end)

it("a collapse that a coarse grid damps away is not called dispersed", function()
  local sim = pulses.simulation { grid = { nr = 24, nz = 16, circle = 2 },
    data = axil.data.gaussian { amplitude = 0.65, omega = 20 } } -- the threshold is 0.638
  warnings_until(10, sim)
  local outcome, evidence = sim:outcome()
  assert.equal("undecided", outcome)
  assert.matches("has faded; the run is not resolved", evidence.reason)
end)

it("a run warns if it is wrong by 10%, and not if it is right to 0.1%", function()
  local _, runs = known_errors.scan(2, { { 16, 4 }, { 48, 6 } }, { 72, 6 })
  assert.is_true(runs[1].error > 0.1 and runs[1].warning ~= nil)
  assert.is_true(runs[2].error < 1e-3 and runs[2].warning == nil)
end)
