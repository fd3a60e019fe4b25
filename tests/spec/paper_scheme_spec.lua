local bits = require "bits"
local expect = require "expect"
local kernel = require "axil.native.kernel"
local noise = require "noise"
local paper = require "paper_scheme"
local pulses = require "pulses"
local support = require "support"
local tables = require "axil.util.tables"

local FORMULATIONS = { "full", "reduced" }

local function evolved(steps, changes, intervals)
  local sim = paper.simulation(intervals or 16, changes)
  sim:evolve { steps = steps, quiet = true }
  return sim
end

-- A hole on a grid that is just fine enough, with its excised region in place.
local function hole(changes)
  return axil.simulation(tables.merged({ dimension = 5, scheme = "paper",
    data = axil.data.black_hole { radius = 0.5 }, grid = { nr = 47, nz = 47 } }, changes))
end

describe("the paper's grid", function()
  it("is the inner vertices of equal steps in r / (1 + r) and in z", function()
    local rs, zs = paper.simulation(16):coordinates()
    assert.same({ 15, 15 }, { #rs, #zs })
    for k = 1, 15 do
      assert.near(k / 16, rs[k] / (1 + rs[k]), 1e-15)
      assert.near(k / 16, zs[k], 1e-15)
    end
  end)

  it("has even fields level, and odd ones zero, at the axis and the ends of z", function()
    local sim = evolved(20)
    local rs, zs = sim:coordinates()
    local function at(name, r, z) return sim:value(name, r, z) end
    assert.near((4 * at("g_tt", rs[1], zs[3]) - at("g_tt", rs[2], zs[3])) / 3,
      at("g_tt", 0, zs[3]), 1e-13)
    assert.near((4 * at("phi_re", rs[3], zs[15]) - at("phi_re", rs[3], zs[14])) / 3,
      at("phi_re", rs[3], 1), 1e-13)
    assert.near(0, at("lambda", 0, zs[3]), 1e-15)
    assert.near(0, at("g_tz", rs[3], 0), 1e-15)
    assert.is_true(math.abs(at("lambda", rs[1], zs[3]) * at("g_tz", rs[3], zs[1])) > 1e-8)
  end)

  it("integrates at second order", function()
    local exact = pulses.simulation { grid = { nr = 64, nz = 48, circle = 2 } }:noether_charge()
    local function missed(intervals) return paper.simulation(intervals):noether_charge() - exact end
    assert.is_true(math.abs(missed(32) / missed(64)) > 3.5)
    assert.near(0, missed(64) / exact, 2e-3)
  end)
end)

describe("the paper's scheme", function()
  for _, formulation in ipairs(FORMULATIONS) do
    it(("approaches the reference at second order, %s"):format(formulation), function()
      for dimension = 5, 6 do
        local options = { dimension = dimension, formulation = formulation }
        local coarse, fine = paper.errors(32, options), paper.errors(64, options)
        assert.is_true(fine.history < 0.06 and coarse.history > 3.5 * fine.history)
        assert.is_true(coarse.constraint > 3.5 * fine.constraint)
      end
    end)

    it(("resumes from a checkpoint bit for bit, %s"):format(formulation), function()
      local file = support.temp_dir() .. "/run.h5"
      local sim = evolved(10, { formulation = formulation, damping_trace = 1, max_residual = 1e-5,
        gauge = axil.gauge.first_order_driver {} })
      sim:save(file)
      local loaded, clone = axil.load(file), sim:clone()
      assert.equal(sim:residual(), (loaded:residual()))
      for _, each in ipairs { sim, loaded, clone } do each:evolve { steps = 10, quiet = true } end
      assert.is_true(bits.identical(sim, loaded) and bits.identical(sim, clone))
    end)
  end

  for name, gauge in pairs(paper.drivers) do
    it("solves " .. name .. " at second order", function()
      local coarse, fine = paper.errors(32, { gauge = gauge }), paper.errors(64, { gauge = gauge })
      assert.is_true(fine.history < 0.06 and coarse.history > 3.5 * fine.history)
      assert.is_true(coarse.constraint > 3.2 * fine.constraint)
    end)
  end

  it("takes the paper's H, and has the default scheme's coordinates if asked", function()
    local function sphere(sim)
      sim:evolve { t = 0.4, quiet = true }
      return sim:value("W", 0.2, 0.1)
    end
    local default = sphere(pulses.simulation { grid = { nr = 64, nz = 48, circle = 2 } })
    assert.near(default,
      sphere(paper.simulation(64, { gauge = axil.gauge.damped_wave { cartesian = true } })), 1e-3)
    assert.is_true(math.abs(default
      - sphere(paper.simulation(64, { gauge = axil.gauge.damped_wave { sphere = true } }))) > 5e-3)
  end)

  it("runs with non-compact z and without reflection", function()
    for _, grid in ipairs { { nr = 63, nz = 47 }, { nr = 63, nz = 96, reflect = false },
      { nr = 63, nz = 128, circle = 2, reflect = false } } do
      local reference = pulses.simulation { grid = { nr = 48, nz = 32, circle = grid.circle } }
      local sim = paper.simulation(64, { grid = grid })
      for _, each in ipairs { sim, reference } do
        each:evolve { proper_time = 0.2, quiet = true }
      end
      assert.near(1, sim:value("phi2", 0, 0) / reference:value("phi2", 0, 0), 0.02)
    end
  end)

  it("filters as much whether or not observers shorten its steps", function()
    local function density(dissipation, interval)
      local sim = paper.simulation(32, { dissipation = dissipation })
      if interval then sim:record("rho", { every = { t = interval } }) end
      sim:evolve { t = 0.3, quiet = true }
      return sim:value("rho", 0, 0)
    end
    local filtered = density(0.5)
    assert.is_true(math.abs(density(0.5, 0.002) - filtered) < 0.2 * math.abs(density(0) - filtered))
  end)

  it("keeps noise from growing at the axis, even where it is damped hard", function()
    for _, formulation in ipairs(FORMULATIONS) do
      for dimension = 4, 6 do
        local sim = paper.simulation(16, { dimension = dimension, formulation = formulation,
          grid = { nr = 15, nz = 8 }, data = axil.data.gaussian { amplitude = 0 },
          kappa = function(_, R) return 20 / (1 + R ^ 2) ^ 4 end })
        local size = noise.add(sim, 1e-9)
        sim:evolve { t = 10, quiet = true }
        assert.is_true(size() < 1e-6)
      end
    end
  end)

  it("blames a gauge that stops being finite", function()
    local sim = paper.simulation(16, { gauge = axil.gauge.new { source = function(p)
      return math.sqrt(0.11 - p.t) * math.exp(-p.R ^ 2), 0, 0
    end } })
    assert.error_matches(function() sim:evolve { t = 1, quiet = true } end,
      "the gauge's source H_t is not finite")
  end)

  it("is refined by intervals in a convergence study", function()
    local study = axil.convergence { quiet = true,
      simulation = pulses.options { scheme = "paper", grid = { nr = 15, nz = 11, circle = 2 } },
      measure = function(sim) return select(2, sim:coordinates())[1] ^ 2 end }
    assert.same({ 16, 32, 64 }, study.resolutions)
    assert.near(2, study.order, 1e-9)
  end)

  it("changes its gauge on the way, and records, draws and writes snapshots", function()
    local sim, directory = paper.simulation(64), support.temp_dir()
    sim:evolve { steps = 20, quiet = true }
    sim:set { gauge = axil.gauge.first_order_driver {}, max_residual = 1e-3 }
    sim:evolve { proper_time = 0.2, quiet = true }
    assert.near(pulses.histories[5].phi2[3], sim:value("phi2", 0, 0), 0.02)
    sim:plot("rho", directory .. "/rho.png")
    expect.png(directory .. "/rho.png")
    sim:snapshot(directory .. "/now.h5", { fields = { "phi2" } })
    local snapshot = axil.snapshot(directory .. "/now.h5")
    assert.near(sim:value("phi2", 0, 0), snapshot:value("phi2", 0, 0), 2e-3)
  end)
end)

describe("sim:residual", function()
  it("is below the tolerance, at the cost of more sweeps, and changes nothing", function()
    local sim, previous = evolved(10), 0
    for _, tolerance in ipairs { 1e-1, 1e-5, 1e-9 } do
      sim:set { max_residual = tolerance }
      local before = sim:clone()
      local residual, sweeps = sim:residual()
      assert.is_true(residual > 0 and residual <= tolerance and sweeps > previous)
      assert.is_true(bits.identical(sim, before))
      previous = sweeps
    end
  end)

  it("is the root mean square of its rows", function()
    local sim, sum = evolved(10), 0
    for _, z in ipairs((select(2, sim:coordinates()))) do
      for _, value in ipairs(sim:residual { z = 2 - z }.y) do sum = sum + value ^ 2 end
    end
    assert.near(1, math.sqrt(sum) / 15 / sim:residual(), 1e-12)
  end)

  it("stops a run that cannot reach the tolerance, and keeps the state", function()
    local sim = evolved(5)
    sim:set { max_residual = 1e-30 }
    local before = sim:clone()
    assert.error_matches(function() sim:evolve { steps = 1, quiet = true } end,
      "the residual does not fall to 'max_residual'")
    assert.is_true(bits.identical(sim, before))
  end)
end)

describe("a hole in the paper's scheme", function()
  it("keeps its mass, better on a finer grid", function()
    local function drift(cells)
      local sim = hole { data = axil.data.black_string { radius = 0.5 },
        grid = { nr = cells, nz = 8, circle = 2 } }
      sim:evolve { t = 2, quiet = true }
      return math.abs(sim:horizons()[1].mass / sim:mass() - 1), sim:value("alpha", 0.1, 0)
    end
    local coarse, fine, inside = drift(127), drift(255)
    assert.is_true(inside ~= inside)
    assert.is_true(fine < 2e-3 and coarse > 3 * fine)
  end)

  it("resumes bit for bit, on any number of threads", function()
    local sim, file = hole { gauge = axil.gauge.pretorius {} }, support.temp_dir() .. "/hole.h5"
    sim:evolve { steps = 6, quiet = true }
    sim:save(file)
    local loaded, threads = axil.load(file), kernel.threads()
    sim:evolve { steps = 6, quiet = true }
    kernel.threads(3)
    finally(function() kernel.threads(threads) end)
    loaded:evolve { steps = 6, quiet = true }
    assert.is_true(bits.identical(sim, loaded))
  end)
end)

describe("the options of the schemes", function()
  it("let damping_trace change the constraints in both", function()
    for _, scheme in ipairs { "default", "paper" } do
      local function run(trace)
        local sim = pulses.simulation { scheme = scheme, kappa = 5, damping_trace = trace }
        sim:evolve { steps = 10, quiet = true }
        return sim
      end
      assert.is_true(bits.identical(run(), run(2 / 3)))
      assert.is_true(math.abs(run(1):norm "C_t" / run():norm "C_t" - 1) > 1e-3)
    end
  end)

  it("take the paper's scheme for the reduced formulation", function()
    local parameters = pulses.simulation { formulation = "reduced" }.parameters
    assert.same({ "paper", 2 }, { parameters.scheme, parameters.order })
  end)

  it("are refused where they do not belong", function()
    for message, changes in pairs {
      ['order = 4 needs scheme = "default"'] = { scheme = "paper", order = 4 },
      ['order = 2 needs scheme = "paper"'] = { order = 2 },
      ['max_residual = 0.1 needs scheme = "paper"'] = { max_residual = 0.1 },
      ['"reduced" needs scheme = "paper"'] = { scheme = "default", formulation = "reduced" },
      ["needs 'dimension' <= 6"] = { scheme = "paper", dimension = 7 },
    } do
      assert.error_matches(function() pulses.simulation(changes) end, message)
    end
    local sim = pulses.simulation()
    assert.error_matches(function() sim:set { max_residual = 1 } end, 'needs scheme = "paper"')
    assert.error_matches(function() sim:residual() end, 'needs scheme = "paper"')
  end)
end)
