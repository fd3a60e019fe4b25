-- What a user says to no effect gets a warning.
local expect = require "expect"
local manual = require "axil.util.manual"
local support = require "support"

local function small(refine)
  return axil.simulation { dimension = 4, grid = { nr = 32, nz = 32 }, refine = refine,
    data = axil.data.gaussian { amplitude = 0.01 } }
end

-- Runs one line, in which `sim` and the series `s` exist, and returns its warnings.
local function warnings_of(line)
  local scope = setmetatable({ sim = small(), s = axil.series { x = { 0, 1 }, y = { 0, 1 } } },
    { __index = _G })
  return table.concat(expect.warnings(assert(load(line, line, "t", scope))), "\n")
end

describe("an argument too many", function()
  it("is named, once for each place", function()
    assert.matches("^[^\n]*sim:horizons takes no arguments, so a table is ignored[^\n]*$",
      warnings_of "for _ = 1, 3 do sim:horizons { all = true } end")
    assert.matches("sim:value takes 3 arguments", warnings_of 'sim:value("rho", 0, 0, 0)')
    assert.matches("sim:max takes one argument", warnings_of 'sim:max("rho", { z = 0 })')
    assert.matches("series:max takes no", support.run_axil({ "-i" },
      { stdin = "s = axil.series { x = { 0, 1 }, y = { 0, 1 } }\ns:max(0, 1)\n" }).stderr)
    assert.matches("gaussian takes one", warnings_of "axil.data.gaussian({ amplitude = 1 }, {})")
    assert.matches("last argument is ignored", warnings_of "axil.figure():add(s, {}, {})")
  end)

  it("is noticed by every public function", function()
    local tried = 0
    for _, entry in ipairs(manual.entries) do
      if type(entry.value) == "function" and entry.value ~= help then
        local said = expect.warnings(function()
          pcall(entry.value, false, false, false, false, {})
        end)
        assert.matches(entry.name .. " takes", said[1], 1, true)
        assert.not_matches("takes %-", said[1])
        tried = tried + 1
      end
    end
    assert.is_true(tried > 100)
  end)

  it("is not one that Lua passed on from another call, nor nil", function()
    assert.equal("", warnings_of "s:at(s:max()); s:append(2, s:max()); sim:mass(nil)")
    assert.equal("", warnings_of 'sim:value("rho", sim:argmax "rho")')
    assert.equal("", warnings_of 'pcall(function() local _ <close> = sim:clone(); error "x" end)')
  end)
end)

describe("an assignment to a copy", function()
  it("is noticed at once", function()
    for _, line in ipairs { "sim.parameters.kappa = 3", 'sim.parameters["courant"]=0.1',
      "sim.parameters.grid.nr = 2 * sim.parameters.grid.nr", "sim.series.mine = s" } do
      assert.matches("^[^\n]*is a copy[^\n]*$", warnings_of(line .. " sim:evolve { steps = 0 }"))
    end
  end)

  it("is noticed at the next evolution, if it went through a variable", function()
    assert.matches("^[^\n]*'courant' was changed in a copy[^\n]*$", warnings_of
      "local p = sim.parameters; p.courant = 0.1; for _ = 1, 2 do sim:evolve { steps = 0 } end")
  end)

  it("is not a comparison, nor a change that is then put to use", function()
    assert.equal("", warnings_of [[local same = sim.parameters.order == 4 -- sim.parameters.x = 1
      local p = sim.parameters; p.grid.nr, p.courant = 64, 0.1
      sim:set { courant = p.courant }; sim:record "rho"; sim.series.rho.name = "density"
      sim:evolve { steps = 0 }]])
  end)
end)

describe("a function that a simulation keeps", function()
  local KEEPERS = {
    ["sim:record"] = function(sim, f) sim:record(f) end,
    ["sim:define"] = function(sim, f) sim:define("mine", f) end,
    ["sim:stop_when"] = function(sim, f) sim:stop_when(f, { above = 1e9 }) end,
    ["sim:output"] = function(sim, f)
      sim:output { directory = support.temp_dir(), every = { t = 9 }, fields = { mine = f } }
    end,
    ["refine.level_at"] = function(sim, f) sim:set { refine = { level_at = f } } end,
  }

  for name, keep in pairs(KEEPERS) do
    it("for " .. name .. " is checked for what it has captured", function()
      local sim, gain = small(name == "refine.level_at" and { levels = 0 } or nil), 1
      keep(sim, function(p) return gain * p.alpha end)
      gain = 2
      assert.matches("'gain' has changed from 1 to 2, but the function given to " .. name,
        expect.warning_of(function() sim:evolve { steps = 0 } end), 1, true)
      assert.matches("reads the simulation 'sim' once", expect.warning_of(function()
        keep(sim, function(p) return sim.t * p.alpha end)
      end))
    end)
  end

  it("is checked where a defined name is used, and no longer once it is cancelled", function()
    local sim, gain = small(), 1
    local function scaled(p) return gain * p.alpha end
    sim:define("first", scaled):define("second", scaled):cancel(sim:record(scaled))
    gain = 2
    expect.warning_of(function() sim:max "first" end)
    expect.warning_of(function() sim:max(function(p) return p.second end) end)
    assert.same({}, expect.warnings(function()
      sim:value(function(p) return sim.t * p.alpha end, 0, 0)
      sim:evolve { steps = 0 }
    end))
  end)
end)
