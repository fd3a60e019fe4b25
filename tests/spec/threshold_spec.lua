-- label: slow
local bits = require "bits"
local errors = require "axil.util.errors"
local expect = require "expect"
local mock = require "mock_family"
local support = require "support"
local tables = require "axil.util.tables"

local STAR = 0.3 + 1e-3 * math.pi

local function plain(p) return p < STAR and "dispersed" or "black hole" end

local function search_of(fate, changes)
  local family, made = mock(fate)
  local options = { family = family, between = { 0.2, 0.4 }, quiet = true }
  return axil.threshold(tables.merged(options, changes)), made
end

local function refused(text, fate, changes)
  expect.refuses(text, search_of, fate, changes)
end

local function assert_holds(search)
  assert.is_true(search.lower < STAR and STAR < search.upper)
end

local warn
before_each(function() warn = stub(errors, "warn") end)
after_each(function() warn:revert() end)

describe("axil.threshold", function()
  it("bisects to the tolerance, and stops each run once it is decided", function()
    local search, made = search_of(plain, { tolerance = 1e-6 })
    assert_holds(search)
    assert.is_true(search.converged)
    assert.near(0.2 / 2 ^ 21, search.error, 1e-15)
    assert.near(STAR, search.value, search.error)
    assert.equal(22, #search)
    assert.equal(22, #made)
    for _, sim in ipairs(made) do assert.same({ 32, true }, { sim.steps, sim.closed }) end
    assert.stub(warn).was_not_called()
  end)

  it("records each run's peak between its steps, and the mass of all its horizons", function()
    local search = search_of(function(p) return plain(p), 7 end)
    assert.near(7, search[1].peak_curvature, 1e-9)
    assert.near(1.03, search[1].peak_time, 1e-5)
    assert.is_nil(search[1].horizon_mass)
    assert.equal(0.75, search[#search].horizon_mass)
    assert.matches("\n0.4 +black hole +7 .*between 0.303125 and 0.3033203125", tostring(search))
    local file = support.temp_dir() .. "/runs.csv"
    search:write_csv(file)
    assert.matches('\n0.2,"dispersed",', support.read(file), 1, true)
  end)

  it("takes collapse on the lower side, strings, and ends in either order", function()
    assert_holds(search_of(function(p) return p < STAR and "black string" or "dispersed" end,
      { between = { 0.4, 0.2 } }))
  end)

  it("ends at a threshold of zero, which no relative tolerance can meet", function()
    local search = search_of(function(p) return plain(p + STAR) end, { between = { -1, 2 } })
    assert.is_false(search.converged)
    assert.matches("round-off", search.reason, 1, true)
    assert.near(0, search.value, 1e-14)
  end)

  it("goes round a run that fails, which counts for neither side", function()
    local search = search_of(function(p)
      return math.abs(p - 0.3) < 1e-9 and "failed" or plain(p)
    end)
    assert_holds(search)
    assert.is_true(search.converged)
    assert.matches("0.3: the evolution failed:", tostring(search), 1, true)
  end)

  for _, outcome in ipairs { "failed", "undecided" } do
    it("reports only what is proved around a band that is " .. outcome, function()
      local search = search_of(function(p)
        return math.abs(p - STAR) < 0.01 and outcome or plain(p)
      end, { patience = 6 })
      assert.is_false(search.converged)
      assert.is_true(search.lower < STAR - 0.01 and search.upper > STAR + 0.01)
      assert.is_true(search.upper - search.lower < 0.03)
      assert.equal("6 runs in there are undecided or have failed", search.reason)
      assert.stub(warn).was_called(1)
    end)
  end

  it("widens the bracket over outcomes that are out of order", function()
    local search = search_of(function(p)
      return math.abs(p / STAR - 0.99) < 1e-4 and "black hole" or plain(p)
    end, { tolerance = 1e-6, approach = {} })
    assert.is_false(search.converged)
    assert.matches("more than once", search.reason)
    assert.is_true(search.lower < 0.99 * STAR and search.upper > STAR)
  end)

  it("refuses ends that bracket nothing, and bad options", function()
    refused("both ends of 'between', 0.1 and 0.2, dispersed", plain, { between = { 0.1, 0.2 } })
    refused("but at 0.2 it is undecided", plain, { evolve = { t = 1 } })
    refused("but at 0.2 the evolution failed", function() return "failed" end)
    refused("are the same", plain, { between = { 1, 1 } })
    refused("'approach.to' must be less", plain, { approach = { to = 0.1 } })
    refused("'family' must return a simulation", plain, { family = function() return {} end })
    refused("not a regular file", plain, { file = support.temp_dir() })
    refused("cannot use", plain, { file = support.temp_dir() .. "/missing/search.txt" })
  end)

  it("passes on a mistake in the script, and records no run for it", function()
    local family, file = mock(plain), support.temp_dir() .. "/search.txt"
    refused("a slip", plain, { file = file, family = function(p)
      local sim = family(p)
      sim.evolve = function() error("a slip") end
      return sim
    end })
    assert.is_false(support.exists(file))
  end)
end)

describe("the file of a search", function()
  local file
  before_each(function() file = support.temp_dir() .. "/search.txt" end)

  it("lets a stopped search end as an unbroken one does, and repeats no run", function()
    local count = 0
    refused("stop", plain, { file = file, tolerance = 1e-9, on_finish = function(run, sim)
      assert.same({ run.t, nil }, { sim.t, sim.closed })
      count = count + 1
      assert(count < 5, "stop")
    end })
    local options = { tolerance = 1e-9, approach = {} }
    local unbroken = search_of(plain, options)
    options.file = file
    local resumed, made = search_of(plain, options)
    assert.equal(#unbroken - 5 + 1, #made) -- one more is made, to compare the families
    assert.equal(#unbroken, #resumed)
    for k, run in ipairs(unbroken) do assert.equal(run.parameter, resumed[k].parameter) end
    assert.equal(1, #select(2, search_of(plain, options)))
  end)

  it("keeps failures, unless they are to be tried again", function()
    search_of(function(p) return math.abs(p - STAR) < 0.01 and "failed" or plain(p) end,
      { file = file })
    assert.is_false(search_of(plain, { file = file }).converged)
    assert.is_true(search_of(plain, { file = file, retry = true }).converged)
  end)

  it("is refused, and kept, if the family differs", function()
    search_of(plain, { file = file })
    local before = support.read(file)
    refused("at the parameter 0.2, data is a table there and unset here", plain,
      { file = file, family = mock(plain, { scale = 1 }) })
    assert.equal(before, support.read(file))
  end)

  it("is refused while another search has it", function()
    refused("cannot use", plain,
      { file = file, on_finish = function() search_of(plain, { file = file }) end })
  end)

  it("is refused, and kept, if it is foreign, damaged or from the future", function()
    search_of(plain, { file = file })
    local good = support.read(file)
    for text, message in pairs {
      [""] = "not the file of a search",
      ["notes\n"] = "not the file of a search",
      [good:gsub("threshold 1", "threshold 2")] = "format version 2",
      [good:gsub("end\n$", "")] = "cut short",
      [good:gsub("option", "formula\tkappa\t1 add 1 1\tkappa = 1\n%0", 1)] = "damaged at line 3",
      [good .. "more\n"] = "damaged at line",
      [good:gsub("\tdispersed", "\tgone", 1)] = "damaged at line 5",
      [good:gsub("run\t0.2\t", "run\t0.9\t")] = "damaged at line 6",
      [good:gsub("run\t0.2\t", "run\t1e999\t")] = "damaged at line 5",
    } do
      refused(message, plain, { file = support.write(file, text) })
      assert.equal(text, support.read(file))
    end
  end)

  it("is read with Windows line ends, and with blank lines after its end", function()
    local before = tostring((search_of(plain, { file = file })))
    support.write(file, support.read(file):gsub("\n", "\r\n") .. "\r\n")
    local search = search_of(plain, { file = file, on_finish = function() error("a new run") end })
    assert.equal(before, tostring(search))
  end)

  it("is read in format version 1", function()
    support.write(file, support.read(support.root .. "/tests/files/threshold-1.txt"))
    local search, made = search_of(plain, { file = file, tolerance = 0.2 })
    assert.same({ 0.275, 0.325, 1 }, { search.lower, search.upper, #made })
    assert.same({ parameter = 0.325, outcome = "black hole", peak_curvature = 4e6, peak_time = 3.5,
      horizon_mass = 0.01, t = 3.5, seconds = 12.5, reason = "there is a horizon" }, search[4])
    assert.equal("failed", search[3].outcome)
  end)
end)

describe("the scaling law", function()
  local GAMMA, PERIOD = 0.374, 3.445

  local function critical(wiggle)
    return function(p)
      local x = math.log(math.abs(p / STAR - 1))
      local phase = 4 * math.pi * GAMMA / PERIOD * x
      return plain(p), math.exp(1 - 2 * GAMMA * x + wiggle * math.sin(phase + 1)
        + wiggle / 4 * math.sin(2 * phase))
    end
  end

  it("is approached evenly over the range that is asked for", function()
    local law = search_of(critical(0), { tolerance = 1e-12, between = { 0.3, 0.31 },
      approach = { from = 0.1, to = 1e-5, per_decade = 4 } }):fit()
    assert.near(4, law.decades, 0.01)
    for k = 2, #law.points do assert.is_true(law.points.x[k] / law.points.x[k - 1] < 10 ^ 0.43) end
    assert.near(GAMMA, law.gamma, 1e-7)
  end)

  it("has the exponent and the period, within errors that are small", function()
    local search = search_of(critical(0.4), { tolerance = 1e-8, approach = { to = 1e-6 } })
    local law = search:fit()
    assert.near(GAMMA, law.gamma, law.gamma_error)
    assert.near(PERIOD, law.period, law.period_error)
    assert.is_true(law.gamma_error < 0.01 and law.period_error < 0.2)
    assert.near(0.4, law.wiggle, 0.04)
    assert.matches("over 4.0 decades; echoing period 3.4", tostring(law), 1, true)
    local picture = support.temp_dir() .. "/law.png"
    search:plot(picture)
    expect.png(picture)
  end)

  it("claims no period from less than a cycle and a half", function()
    local law = search_of(critical(0.4), { tolerance = 1e-8, approach = { per_decade = 8 } })
      :fit { to = 1e-4 }
    assert.is_nil(law.period)
    assert.matches("no wiggle is resolved", tostring(law), 1, true)
  end)

  it("has an error that covers the bracket's width", function()
    for _, tolerance in ipairs { 1e-4, 3e-5, 1e-5, 1e-6 } do
      local law = search_of(critical(0), { tolerance = tolerance, approach = {} }):fit()
      assert.is_true(math.abs(law.gamma - GAMMA) > 1e-5)
      assert.near(GAMMA, law.gamma, law.gamma_error)
    end
  end)

  it("needs enough runs", function()
    assert.error_matches(function() search_of(critical(0)):fit() end, "and 4 are needed", 1, true)
    local coarse = search_of(plain, { tolerance = 0.1 })
    expect.refuses("the bracket is too wide", coarse.fit, coarse)
  end)
end)

describe("a search of real simulations", function()
  local function options_for(file, potential)
    return { between = { 0.4, 1.2 }, tolerance = 0.4, file = file, quiet = true,
      family = function(amplitude)
        return axil.simulation { dimension = 5, gauge = axil.gauge.critical { q = 1 },
          grid = { nr = 32, nz = 32, circle = 2, r_scale = 0.4, z_scale = 0.4 },
          potential = potential, data = axil.data.gaussian { amplitude = amplitude, omega = 20 } }
      end }
  end

  it("brackets the paper's pulse, resumes, and knows its potential from another", function()
    local file = support.temp_dir() .. "/search.txt"
    local search = axil.threshold(options_for(file, function(phi2) return phi2 end))
    assert.near(0.6, search.lower, 1e-12)
    assert.near(0.8, search.upper, 1e-12)
    assert.is_true(search[2].peak_curvature > 2 * search[1].peak_curvature)
    assert.is_true(search[3].horizon_mass > 0 and search[3].t < 0.6)
    assert.equal(tostring(search),
      tostring(axil.threshold(options_for(file, function(x) return x end))))
    assert.error_matches(function()
      axil.threshold(options_for(file, function(phi2) return 2 * phi2 end))
    end, "'potential' is another function", 1, true)
  end)
end)

describe("a search on a refined mesh", function()
  local function pulse(amplitude, refine)
    return axil.simulation { dimension = 5, gauge = axil.gauge.critical {},
      grid = { nr = 32, nz = 32, circle = 2 }, refine = refine or { tolerance = 3e-3 },
      potential = function(phi2) return phi2 end,
      data = axil.data.gaussian { amplitude = amplitude, omega = 20 } }
  end
  local function depth(sim) return sim:blocks()[#sim:blocks()].level end

  it("finds a hole smaller than a cell of the grid, and coarsens only after the peak", function()
    local depths = {}
    local search = axil.threshold { between = { 0.63, 0.65 }, tolerance = 0.1, quiet = true,
      family = pulse, on_finish = function(run, sim) depths[run.outcome] = depth(sim) end }
    assert.is_true(search.converged)
    assert.is_true(depths["black hole"] >= 4 and depths.dispersed == 0)
    local radius = math.sqrt(search[2].horizon_mass / (3 * math.pi ^ 2))
    assert.is_true(radius > 0 and radius < 0.75 / 32)

    local whole <close> = pulse(0.63)
    local history = whole:record(function(p) return math.sqrt(math.abs(p.kretschmann)) end,
      { reduce = "max" })
    whole:evolve { t = search[1].peak_time + 0.1, quiet = true }
    assert.equal(history:max(), search[1].peak_curvature)
  end)

  it("gives back its levels when the curvature returns, and keeps the boxes", function()
    local box = { r = { 0, 0.01 }, z = { 0, 0.01 }, level = 1 }
    local sim <close> = pulse(0.3, { boxes = { box } })
    local history = sim:record("t", { name = "curvature" })
    sim:cancel(history)
    require "axil.studies.threshold.coarsening"(sim, "curvature")
    local function depth_at(curvature)
      history:append(sim.t, curvature)
      sim:evolve { steps = 20, quiet = true }
      return depth(sim)
    end
    assert.equal(1, depth_at(100))
    sim:set { refine = { level_at = function(p) return 2.4 - 10 * (p.r + p.z) end } }
    depth_at(100)
    assert.same({ 2, 2, 1 }, { depth_at(1e4), depth_at(10), depth_at(1) })

    local file = support.temp_dir() .. "/coarse.h5"
    local resumed, freed = axil.load(sim:save(file) and file), sim:clone():cancel("coarsening")
    for _, each in ipairs { sim, resumed, freed } do each:evolve { steps = 20, quiet = true } end
    assert.is_true(bits.same_state(sim, resumed))
    assert.same({ 1, 2, 2 }, { depth(resumed), depth(freed), depth_at(10) })
  end)
end)
