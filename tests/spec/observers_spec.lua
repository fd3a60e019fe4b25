local bits = require "bits"
local expect = require "expect"
local pulses = require "pulses"

local refuses = expect.refuses

describe("an observer", function()
  it("is called at exact multiples of its interval, on each clock, across evolutions", function()
    local sim, seen = pulses.simulation(), {}
    for clock, interval in pairs { t = 0.1, proper_time = 0.07, steps = 10 } do
      seen[clock] = {}
      sim:observe { every = { [clock] = interval },
        action = function(now) table.insert(seen[clock], now[clock]) end }
    end
    sim:evolve { t = 0.15, quiet = true }
    sim:evolve { t = 0.3, quiet = true }
    assert.same({ t = { 0.1, 0.2, 0.3 }, proper_time = { 0.07, 0.14 }, steps = { 10, 20 } },
      seen)
  end)

  it("does not change the run if it counts steps", function()
    local watched, alone = pulses.simulation(), pulses.simulation()
    watched:record("hamiltonian", { reduce = "max" })
    watched:observe { every = { steps = 3 }, action = function(sim) sim:clone() end }
    for _, sim in ipairs { watched, alone } do sim:evolve { t = 0.1, quiet = true } end
    assert.is_true(bits.identical(watched, alone))
  end)

  it("stops the run with true or a reason, and with nothing else", function()
    local sim, results = pulses.simulation(), { 1, {}, false, "enough", true }
    sim:observe { name = "mine", action = function() return results[sim.steps] end }
    assert.same({ "enough", 4 }, { sim:evolve { t = 1, quiet = true }, sim.steps })
    assert.same({ "mine", 5 }, { sim:evolve { t = 1, quiet = true }, sim.steps })
  end)

  it("may have any name, since none reaches the watch for horizons", function()
    local sim = pulses.simulation { excision = true }
    refuses("as 'excision' (there are none)", function() sim:cancel("excision") end)
    sim:observe { name = "excision", action = function() return true end }
    assert.equal("excision", sim:evolve { steps = 2, quiet = true })
    assert.equal("steps", sim:cancel("excision"):evolve { steps = 2, quiet = true })
    assert.equal("excision", require("axil.core.state").find(sim).saved.observers[1].kind)
  end)

  it("may fail or cancel itself, and the run can go on", function()
    local sim, calls = pulses.simulation(), 0
    sim:observe { name = "once", action = function()
      calls = calls + 1
      sim:cancel("once")
      sim:evolve { steps = 1 }
    end }
    refuses("cannot evolve its own simulation", function() sim:evolve { steps = 5 } end)
    sim:evolve { steps = 5, quiet = true }
    assert.same({ 1, 6 }, { calls, sim.steps })
    refuses("nothing is scheduled as 'once'", function() sim:cancel("once") end)
  end)

  it("no longer acts once another has put a new one in its place", function()
    local sim = pulses.simulation()
    sim:observe { action = function()
      sim:cancel("bound"):stop_when("t", { name = "bound", above = 100 })
    end }
    sim:stop_when("t", { name = "bound", above = 0 })
    assert.equal("steps", sim:evolve { steps = 2, quiet = true })
  end)

  it("needs one clock", function()
    local sim = pulses.simulation()
    refuses("such as { t = 0.1 }, not 0.1", function() sim:record("rho", { every = 0.1 }) end)
    refuses("exactly one of", function() sim:record("rho", { every = { t = 1, steps = 1 } }) end)
  end)
end)

describe("a recording", function()
  it("holds what the methods give, from now on", function()
    local sim, every = pulses.simulation(), { t = 0.05 }
    sim:evolve { t = 0.02, quiet = true }
    local point = sim:record("alpha", { at = { 0.1, 0.2 }, every = every, against = "proper_time" })
    local reductions = { "norm", "max", "min", "integral", "average" }
    for _, reduce in ipairs(reductions) do sim:record("rho", { reduce = reduce, every = every }) end
    sim:evolve { t = 0.1, quiet = true }
    assert.same({ sim.proper_time, sim:value("alpha", 0.1, 0.2) }, { point.x[3], point.y[3] })
    for _, reduce in ipairs(reductions) do
      local series = sim.series[reduce .. "(rho)"]
      assert.same({ 0.02, 0.05, 0.1 }, series.x)
      assert.equal(sim[reduce](sim, "rho"), series.y[3])
    end
  end)

  it("is made once, and keeps its samples when it is cancelled", function()
    local sim = pulses.simulation()
    local density = sim:record("rho")
    assert.is_true(rawequal(density, sim:record("rho")))
    local beside = sim:record("rho", { at = { 0.1, 0 } })
    sim:evolve { steps = 2, quiet = true }
    sim:cancel(density):evolve { steps = 2, quiet = true }
    assert.same({ 3, 5 }, { #sim.series.rho, #beside })
    refuses("the name 'rho' is in use", function() sim:record("alpha", { name = "rho" }) end)
    refuses("not both", function() sim:record("rho", { at = { 0, 0 }, reduce = "max" }) end)
  end)

  it("cannot take the name of a series that a later horizon would add to", function()
    local sim = pulses.simulation()
    refuses("the name 'horizon_mass' is in use",
      function() sim:record("rho", { name = "horizon_mass" }) end)
    sim:define("horizon_area", "rho")
    assert.equal("horizon_area 2", sim:record("horizon_area").name)
    assert.equal("horizon_mass",
      pulses.simulation { excision = false }:record("rho", { name = "horizon_mass" }).name)
  end)

  it("of a gauge's field follows the name into later gauges, and is NaN without it", function()
    local function constant(value)
      return axil.gauge.new { source = function() return 0, 0, 0 end, fields = { u_z = {
        rate = function() return 0 end, initial = function(p) return value * p.z * p.phi2 end } } }
    end
    local sim = pulses.simulation { gauge = constant(1) }
    sim:define("slope", function(p) return p.d_z(p.u_z) end)
    local least, slope = sim:record("u_z", { reduce = "min" }), sim:record("slope")
    sim:set { gauge = constant(2) }:evolve { steps = 1, quiet = true }
    assert.near(2, least.y[2] / least.y[1], 1e-2)
    assert.near(2, slope.y[2] / slope.y[1], 1e-2)
    sim:set { gauge = axil.gauge.harmonic {}, handover = 0 }:evolve { steps = 1, quiet = true }
    assert.is_true(least.y[3] ~= least.y[3] and slope.y[3] ~= slope.y[3])
  end)
end)

describe("sim:stop_when", function()
  it("stops at the first step past a bound, until it is cancelled", function()
    local sim = pulses.simulation()
    local density = sim:record("rho")
    local name = sim:stop_when("rho", { above = 40 })
    assert.same({ "rho > 40", "rho > 40" }, { name, sim:evolve { t = 1, quiet = true } })
    assert.is_true(density.y[#density - 1] <= 40 and density.y[#density] > 40)
    sim:cancel(name)
    sim:stop_when("alpha", { reduce = "min", below = 0.6, name = "collapse" })
    assert.equal("collapse", sim:evolve { t = 1, quiet = true })
    assert.near(0.59, sim:min("alpha"), 0.01)
    refuses("give 'above' or 'below'", function() sim:stop_when("rho") end)
  end)
end)
