-- label: slow
local bits = require "bits"
local crossing = require "crossing"
local expect = require "expect"
local holes = require "holes"
local largest = require "largest"
local pulses = require "pulses"
local support = require "support"

local error_of = expect.error_of
local CORNER = { r = { 0, 0.01 }, z = { 0, 0.01 }, level = 2 }

local function depth(sim)
  local blocks = sim:blocks()
  return blocks[#blocks].level
end

local function level_at(sim, r, z) return (select(3, sim:spacing(r, z))) end

local function worst_difference(a, b, name)
  local places, worst = { 0, 0.1, 0.33, 0.7, 0.99 }, 0
  local others = b:sample(name, places, places)
  for j, row in ipairs(a:sample(name, places, places)) do
    for i, value in ipairs(row) do worst = largest(worst, math.abs(value - others[j][i])) end
  end
  return worst
end

describe("blocks of one level", function()
  for name, grid in pairs { ["periodic z"] = { circle = 2 },
    ["non-compact z"] = { reflect = false },
    ["the whole circle"] = { circle = 2, reflect = false } } do
    it("evolve as the uniform grid does, on " .. name, function()
      local sims = {}
      for k, refine in ipairs { false, { levels = 0 } } do
        grid.nr, grid.nz = 64, 64
        sims[k] = pulses.simulation { grid = grid, refine = refine or nil,
          gauge = axil.gauge.first_order_driver {},
          data = axil.data.gaussian { amplitude = 0.2, z0 = 0.8, width = 0.2 } }
        sims[k]:evolve { steps = 10, quiet = true }
      end
      assert.same({ 1, 4 }, { #sims[1]:blocks(), #sims[2]:blocks() })
      for _, field in ipairs { "g_tz", "phi_re", "H_t", "hamiltonian" } do
        assert.near(0, worst_difference(sims[1], sims[2], field), 1e-11)
      end
      assert.near(sims[1].proper_time, sims[2].proper_time, 1e-14)
    end)
  end
end)

describe("a refined mesh", function()
  for _, box in ipairs(crossing.BOXES) do
    it("keeps the constraints at order 4 as a pulse passes " .. box.name, function()
      crossing.check(box, { 24, 48 }, { order = 4 })
    end)
  end

  it("follows the reference history, where its base grid cannot", function()
    local grid = { nr = 32, nz = 32, circle = 2 }
    assert.is_true(pulses.history_error(pulses.simulation { grid = grid }) > 1e-2)
    assert.is_true(pulses.history_error(pulses.simulation { grid = grid, refine = {} }) < 1e-3)
  end)

  it("is refined for the data, follows them, and coarsens once they have left", function()
    local sim = axil.simulation { dimension = 4, refine = { tolerance = 1e-5 },
      grid = { nr = 32, nz = 32, r_scale = 1, z_scale = 1 },
      data = axil.data.gaussian { amplitude = 2e-3, width = 0.02 } }
    local first = depth(sim)
    assert.is_true(first >= 3 and level_at(sim, 3, 3) < first)
    assert.near(2e-3 / math.exp(1), sim:value("phi_re", 0.02, 0), 1e-6)
    sim:evolve { t = 0.6, quiet = true }
    assert.is_true(level_at(sim, 0, 0) < first and level_at(sim, 0.6, 0) == first)
  end)

  it("gives the same numbers on any number of threads", function()
    local kernel, sims = require "axil.native.kernel", {}
    for threads = 3, 1, -2 do
      kernel.threads(threads)
      sims[threads] = pulses.simulation { refine = { levels = 2, tolerance = 1e-3 } }
      sims[threads]:evolve { steps = 3, quiet = true }
    end
    assert.is_true(depth(sims[1]) > 0 and bits.identical(sims[1], sims[3]))
  end)

  it("measures as the uniform grid of its finest cells does", function()
    local uniform = pulses.simulation { grid = { nr = 128, nz = 128, circle = 2 } }
    local sim = pulses.simulation { grid = { nr = 32, nz = 32, circle = 2 },
      refine = { boxes = { CORNER } } }
    local function bump(p) return math.exp(-(p.r - 0.3) ^ 2 - 9 * (p.z - 0.5) ^ 2) end
    assert.near(1, sim:integral("rho") / uniform:integral("rho"), 1e-5)
    assert.near(1, sim:norm("rho") / uniform:norm("rho"), 1e-4)
    local peak, r, z = sim:max(bump), sim:argmax(bump)
    assert.is_true(math.abs(peak - 1) + (r - 0.3) ^ 2 + (z - 0.5) ^ 2 < 1e-8)
    assert.near(1, sim:charges().adm_mass / sim:mass(), 1e-2)
    assert.equal(uniform:slice("rho", { z = 0 }).x[1], sim:slice("rho", { z = 0 }).x[1])
  end)

  it("takes a new gauge in the middle of a run", function()
    local sim = pulses.simulation { grid = { nr = 32, nz = 32, circle = 2 }, refine = {} }
    sim:observe { every = { steps = 10 }, action = function()
      if sim.steps == 10 then sim:set { gauge = axil.gauge.first_order_driver {} } end
    end }
    assert.is_true(pulses.history_error(sim) < 1e-3)
    assert.equal("first_order_driver", sim.parameters.gauge.name)
  end)

  it("gives the waves of the uniform grid, and refuses nothing that its cells resolve", function()
    local strains = {}
    for k, cells in ipairs { 64, 16 } do
      local sim = axil.simulation { dimension = 5, data = axil.data.teukolsky { amplitude = 1e-8 },
        grid = { nr = cells, nz = cells, r_scale = 7, z_scale = 7, stretch = 0.1 },
        refine = k == 2 and { boxes = { { r = { 0, 2 }, z = { 0, 2 }, level = 2 } } } or nil }
      local waves = sim:record_waves { radii = { 1.5 }, highest_mode = 2, every = { t = 0.2 } }
      sim:evolve { t = 2, quiet = true }
      strains[k] = waves:strain(2)
    end
    assert.is_true((strains[2] - strains[1]):rms() < 1e-3 * strains[1]:rms())
  end)

  it("is scaled with the resolution in a convergence study", function()
    local seen = {}
    axil.convergence { resolutions = { 24, 48 }, quiet = true,
      simulation = pulses.options { refine = { levels = 1 } },
      measure = function(sim)
        seen[#seen + 1] = { sim.parameters.refine.tolerance, sim.parameters.refine.horizon_cells }
        return 0
      end }
    assert.same({ { 1e-4, 24 }, { 1e-4 / 16, 48 } }, seen)
  end)
end)

describe("the criteria", function()
  it("put a box on its level, with its images, and the rest no finer than balance needs", function()
    local sim = pulses.simulation { grid = { nr = 24, nz = 24, circle = 2, reflect = false },
      refine = { boxes = { { r = { 0, 0.01 }, z = { 0.99, 1.01 }, level = 4 } } } }
    assert.same({ 4, 4, 2, 1 }, { level_at(sim, 0, 0.995), level_at(sim, 0, -0.995),
      level_at(sim, 0, 0.1), level_at(sim, 100, 0.1) })
  end)

  it("follow a Lua expression of the fields", function()
    local sim = pulses.simulation {
      data = axil.data.gaussian { amplitude = 0.1, z0 = 0.9, width = 0.1 },
      refine = { level_at = function(p) return p.phi2 > 5e-3 and 3 or 0 end } }
    assert.is_true(level_at(sim, 0, 0.9) == 3 and level_at(sim, 0, 0) < 3)
    sim:evolve { t = 0.4, quiet = true }
    assert.is_true(depth(sim) < 3)
  end)

  it("keep enough cells across a hole that is smaller than a cell of the base grid", function()
    local sim = axil.simulation { dimension = 5, data = axil.data.black_hole {},
      grid = { nr = 32, nz = 32, r_scale = 40, z_scale = 40 }, refine = { tolerance = 1 } }
    sim:evolve { t = 2, quiet = true }
    local radius = math.max(table.unpack(sim:horizons()[1].shape.r))
    assert.is_true(radius < 40 / 32 and radius / sim:spacing(radius, 0) >= 24)
    assert.is_true(holes.area_drift(sim) < 1e-3)
    assert.equal("black hole", (sim:outcome()))
  end)

  it("can be changed during a run", function()
    local sim = pulses.simulation { refine = { levels = 0 } }
    sim:set { refine = { levels = 2, boxes = { CORNER } } }
    sim:evolve { steps = 1, quiet = true }
    assert.equal(2, depth(sim))
    sim:set { refine = { levels = 1, boxes = {} } }
    sim:evolve { steps = 8, quiet = true }
    assert.equal(0, depth(sim))
  end)
end)

describe("a limit", function()
  local function stops(refine, lifted, message)
    local directory = support.temp_dir()
    local start = [[local sim = axil.simulation { dimension = 5, refine = %s,
      grid = { nr = 16, nz = 16, circle = 2 },
      data = axil.data.gaussian { amplitude = 0.6, omega = 20 } }
      sim:evolve { t = 0.45, quiet = true }]]
    local run = support.run_axil({ "-e", start:format(refine) }, { cwd = directory })
    assert.equal(3, run.status, run.stderr)
    assert.matches(message, run.stderr)
    local sim = axil.load(directory .. "/" .. run.stderr:match "saved in '(.-)'")
    assert.is_true(sim.t > 0 and sim.t < 0.45)
    sim:set { refine = lifted }
    expect.warnings(function() assert.equal("t", sim:evolve { t = 0.45, quiet = true }) end)
  end

  it("on levels warns, then stops the run with a checkpoint that can go on", function()
    stops("{ levels = 1, tolerance = 1e-4 }", { at_limit = "continue" },
      "asks for more than the 1 level that.*'refine.levels' allows has an error estimate")
  end)

  it("on memory does the same", function()
    stops("{ memory = 0.004, tolerance = 1e-3 }", { memory = 1 }, "more than 'refine.memory'")
  end)

  it("on memory refuses data that need more", function()
    assert.matches("more than 'refine.memory' allows",
      error_of(pulses.simulation, { refine = { memory = 1e-3, boxes = { CORNER } } }))
  end)
end)

describe("bad criteria", function()
  it("are refused, with the cause", function()
    for pattern, refine in pairs {
      ["did you mean 'tolerance'"] = { tolerence = 1e-3 },
      ["'refine.tolerance' must be"] = { tolerance = -1 },
      ["a box has level 2, but 'refine.levels' is 1"] = { levels = 1, boxes = { CORNER } },
      ["from <= to"] = { boxes = { { r = { 1, 0 }, level = 1 } } },
      ["'level' is required"] = { boxes = { { r = { 0, 1 } } } },
      ["alhpa"] = { level_at = function(p) return p.alhpa end },
      ["'refine' must be a table, not true; refine = {} takes"] = true,
      ["the greatest level is set by 'levels'"] = { level_at = 3 },
      ["belongs in 'level_at'"] = { levels = print },
      ["did you mean 'levels'"] = { level = 3 },
      ["write boxes = { {"] = { boxes = CORNER },
    } do
      assert.matches(pattern, error_of(pulses.simulation, { refine = refine }))
    end
    assert.matches("'refine' needs scheme = \"default\"",
      error_of(pulses.simulation, { scheme = "paper", refine = {} }))
    local uniform = pulses.simulation()
    assert.matches("needs a simulation that was made with it",
      error_of(uniform.set, uniform, { refine = { levels = 1 } }))
    assert.matches("did you mean refine = { tolerance",
      error_of(uniform.set, uniform, { tolerance = 1e-3 }))
    assert.matches("not true; give the keys to change",
      error_of(uniform.set, uniform, { refine = true }))
  end)

  it("include more levels that nothing asks for, which get a warning", function()
    local function warnings(keys)
      return support.run_axil { "-e", ([[axil.simulation { dimension = 4, refine = { levels = 0 },
        grid = { nr = 32, nz = 32 }, data = axil.data.gaussian { amplitude = 0.1 },
      }:set { refine = { %s } }]]):format(keys) }.stderr
    end
    assert.matches("no criterion asks for the new levels", warnings "levels = 4")
    assert.equal("", warnings "levels = 4, tolerance = 1e-3")
  end)
end)
