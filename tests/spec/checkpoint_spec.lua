local State = require "axil.core.state"
local bits = require "bits"
local expect = require "expect"
local helpers = require "files.helpers"
local support = require "support"

local small, error_of = helpers.small, expect.error_of

describe("a checkpoint", function()
  local directory, file
  before_each(function()
    directory = support.temp_dir()
    file = directory .. "/run.h5"
  end)

  it("restores the state and its future, with no script", function()
    for _, grid in ipairs { { circle = 2 }, { reflect = false } } do
      grid.nr, grid.nz = 16, 12
      local sim = small { grid = grid, order = 6, gauge = axil.gauge.pretorius { xi3 = 0.1 },
        potential = function(phi2) return phi2 < 1e-3 and phi2 or 1e-3 end }
      sim:define("twice", function(p) return 2 * p.rho end)
      sim:record("twice", { every = { t = 0.03 } })
      sim:evolve { steps = 3 }
      local again = axil.load(sim:save(file, { overwrite = true }) and file)
      assert.is_true(bits.same_state(sim, again))
      sim:evolve { steps = 5 }
      assert.is_false(bits.same_state(sim, again))
      again:evolve { steps = 5 }
      assert.is_true(bits.same_state(sim, again))
    end
  end)

  it("goes on with its observers when their functions are traced to other text", function()
    local function as_stored(p) return p.rho * (p.alpha + 1) end
    local function as_now(p) return p.rho * p.alpha + p.rho end
    local function observe(sim, quantity)
      sim:record(quantity)
      sim:record(quantity, { name = "named" })
      return sim:stop_when(quantity, { above = 100 })
    end
    local sim = small()
    local stop = observe(sim, as_stored)
    sim:evolve { steps = 2 }
    local again = axil.load(sim:save(file) and file)
    assert.matches("in use for something else", error_of(again.record, again,
      function(p) return p.rho * (p.alpha + 1.001) end, { name = "named" }))
    for _ = 1, 2 do assert.equal(stop, observe(again, as_now)) end
    again:evolve { steps = 1 }
    for name, series in pairs(again.series) do assert.equal(4, #series, name) end
  end)

  it("keeps any plain data exactly", function()
    local sim = small()
    State.find(sim).saved.extra = {
      integers = { 1, math.mininteger }, floats = { 1.0, -0.0, 0 / 0, -math.huge, 5e-324 },
      mixed = { 1, 1.0, "1", true }, empty = {}, no = false, sparse = { [0] = 1, [3] = 2 },
      texts = { "", "a\0b", "é\255", "two\nlines", ("long"):rep(30000) }, nested = { { { 2.5 } } },
      keys = { [""] = 1, ["."] = 2, ["a/b"] = {}, ["#1"] = 4, ["%41"] = 5, ["\0\255"] = 6, 7 },
      array = require("axil.native.array").new({ 1, 2, 3, 4, 5, 6 }, 2),
    }
    assert.is_true(bits.same_state(sim, axil.load(sim:save(file) and file)))
  end)

  it("replaces only the simulation's own past", function()
    local sim = small():save(file)
    sim:evolve { steps = 1 }
    sim:save(file)
    local first, second = axil.load(file), axil.load(file)
    first:evolve { steps = 1 }
    first:save(file)
    local bytes = support.read(file)
    for _, other in ipairs { second, sim, first:clone(), small() } do
      assert.matches("exists.*overwrite = true", error_of(other.save, other, file))
      assert.matches("exists.*axil.resume", error_of(other.checkpoint, other, { file = file }))
    end
    assert.matches("exists", error_of(sim.save, sim, support.write(directory .. "/notes", "mine")))
    assert.is_true(bytes == support.read(file))
    second:save(file, { overwrite = true })
    assert.equal(1, axil.load(file).steps)
    assert.equal("notes run.h5 ", support.listing(directory))
  end)

  it("names the cause when it cannot be written", function()
    local sim = small()
    assert.matches("No such file or directory", error_of(sim.save, sim, directory .. "/no/run.h5"))
    assert.matches("not a regular file", error_of(sim.save, sim, directory, { overwrite = true }))
    assert.matches("must be a file name", error_of(sim.save, sim, "a\0b"))
    assert.matches("did you mean 'overwrite'", error_of(sim.save, sim, file, { overwite = true }))
    assert.matches("exactly one of", error_of(sim.checkpoint, sim, { file = file, every = {} }))
    sim:checkpoint { file = directory .. "/no/run.h5" }
    assert.matches("No such file or directory", error_of(sim.evolve, sim, { steps = 1 }))
    assert.equal(0, sim.steps)
  end)

  it("is taken at the start, on a schedule, and by the wall clock", function()
    local sim = small()
    assert.equal("checkpoint", sim:checkpoint { file = file, every = { steps = 4 } })
    sim:evolve { steps = 3 }
    assert.equal(0, axil.load(file).steps)
    sim:evolve { steps = 6 }
    assert.equal(8, axil.load(file).steps)
    sim:checkpoint { file = file, every = { seconds = 1e-9 } }
    sim:evolve { steps = 1 }
    assert.equal(10, axil.load(file).steps)
    sim:cancel("checkpoint")
    sim:evolve { steps = 4 }
    assert.equal(10, axil.load(file).steps)
  end)

  it("of a live run is safe from a look at it, and from a clone", function()
    local sim, warning = small(), nil
    sim:checkpoint { file = file, every = { steps = 2 } }
    sim:observe { every = { steps = 3 }, action = function()
      local look = axil.load(file)
      warning = expect.warnings(function() look:evolve { steps = 8 } end)[1]
      assert.matches("another run is writing it", error_of(look.save, look, file))
    end }
    sim:evolve { steps = 4 }
    assert.matches("will not write .*another run is writing it", warning)
    sim:clone():cancel("observer"):evolve { steps = 2 }
    assert.equal(4, axil.load(file).steps)
  end)

  it("keeps a failed run's last good state beside it", function()
    local run = support.run_axil({ "-e", helpers.SMALL .. [[
      sim:set { kappa = function(t) return math.sqrt(0.3 - t) end }
      sim:checkpoint { file = "run.h5", every = { t = 0.2 } }
      sim:evolve { t = 1 }]] }, { cwd = directory })
    assert.equal(3, run.status)
    assert.matches("saved in 'run-failed-1.h5'", run.stderr, 1, true)
    assert.equal(0.2, axil.load(file).t)
    local last = axil.load(directory .. "/run-failed-1.h5")
    assert.is_true(last.t > 0.2 and last.t <= 0.3 and last.t + last.dt > 0.3)
  end)

  it("is written a field at a time", function()
    local sim = small { grid = { nr = 256, nz = 128, circle = 2 } }
    local growth = helpers.heap_growth(sim, sim.save, sim, file)
    assert.is_true(growth < 1 / 4, growth)
  end)
end)
