local manual = require "axil.util.manual"
local support = require "support"

local function output(code)
  local result = support.run_axil { "-e", code }
  return result.stdout .. result.stderr
end

describe("help", function()
  it("lists every entry when given nothing", function()
    local overview = output "help()"
    for _, entry in ipairs(manual.entries) do
      assert.matches(entry.name:match("[^.:]*$"), overview, 1, true)
    end
    assert.equal(overview, output "axil.help(axil)")
  end)

  it("explains a function by value or by name, with its options", function()
    local page = output "help(axil.simulation)"
    assert.matches("\n  dimension .*required.*\n  grid%.nr .*\n  order ", page)
    assert.matches("default: 4", (page:gsub("%s+", " ")))
    assert.equal(page, output "help 'axil.simulation'")
    assert.matches("^sim:evolve.*proper_time", output "help 'evolve'")
    assert.equal(output "help 'sim:evolve'", output "help 'sim.evolve'")
  end)

  it("lists a namespace", function()
    assert.matches("axil.gauge.damped_wave .*axil.gauge.harmonic ", output "help(axil.gauge)")
    assert.matches("axil.gauge.harmonic ", output "help 'gauge'")
  end)

  it("lists an object's attributes and methods", function()
    assert.matches("Fields: .*steps.*sim:evolve .*sim:value ", output [[
      help(axil.simulation { dimension = 5, grid = { nr = 16, nz = 16, circle = 2 },
                             data = axil.data.gaussian { amplitude = 0.01, width = 0.5 } })]])
    assert.matches("Methods: close, flush", output "help(io.stdout)")
  end)

  it("explains a gauge by what made it", function()
    assert.equal(output "help(axil.gauge.damped_wave)", output "help(axil.gauge.damped_wave {})")
  end)

  it("explains a field and an option", function()
    assert.matches("rho, a field\n  %S", output "help 'rho'")
    assert.matches("\n  hamiltonian +%S", output "help 'fields'")
    assert.matches("grid.nr, an option of axil.simulation\n.*an%s+integer", output "help 'nr'")
  end)

  it("lists the keys of an option that is a table, once", function()
    assert.equal(1, select(2, output "help 'refine'":gsub("\n  horizon_cells +The fewest", "")))
  end)

  it("says where a word occurs that names nothing", function()
    assert.matches("The word occurs under axil.ranks", output "help 'mpi'", 1, true)
  end)

  it("suggests the nearest name", function()
    assert.matches("nothing is called \"evlove\"; did you mean 'evolve'", output "help 'evlove'")
    assert.matches("that is nil", output "help(axil.absent)")
  end)

  it("says what it can of other values", function()
    assert.matches("command line%):2\n  %-%- Halves.\n  function f%(x%)",
      output "-- Halves.\nfunction f(x)\nend help(f)")
    assert.matches("math.sin is part of Lua", output "help(math.sin)")
    assert.matches("^dofile is part of Lua", output "help(dofile)")
    assert.equal("3 is a number.\nA table.\n", output "help(3) help {}")
    assert.matches("^An animation", output "help(axil.animation())")
    assert.matches("^axil.version", output "help(axil.version)")
  end)
end)

describe("the catalogue", function()
  it("has an entry for everything public", function()
    local names = {}
    for _, entry in ipairs(manual.entries) do names[entry.name] = true end
    local function check(value, path)
      if names[path] then return end
      assert.equal("table", type(value), path .. " has no entry in the manual")
      for key, member in pairs(value) do check(member, path .. "." .. key) end
    end
    check(axil, "axil")
  end)

  it("has examples that compile", function()
    for _, entry in ipairs(manual.entries) do
      assert(load(entry.example or "", "=" .. entry.name))
    end
  end)

  it("is what docs/reference.md says", function()
    local fresh = support.temp_dir() .. "/reference.md"
    local result = support.run_axil { support.root .. "/docs/reference.lua", "output=" .. fresh }
    assert.equal(0, result.status, result.stderr)
    assert.is_true(support.read(fresh) == support.read(support.root .. "/docs/reference.md"),
      "docs/reference.md is out of date: run build/axil docs/reference.lua")
  end)
end)
