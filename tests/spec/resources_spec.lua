-- Memory and work that must not grow with the length of a run. Nothing here is timed.
local helpers = require "files.helpers"
local support = require "support"

local PEAK = [[
  local function peak_megabytes()
    return io.open("/proc/self/status"):read("a"):match("VmHWM:%s*(%d+)") / 1024
  end
]]

local function printed(code)
  -- The sanitizers would hold freed memory back.
  local result = support.run_axil({ "-e", PEAK .. code }, { cwd = support.temp_dir(),
    env = { ASAN_OPTIONS = "quarantine_size_mb=0:thread_local_quarantine_size_kb=0" } })
  assert.equal(0, result.status, result.stderr)
  return result.stdout
end

describe("memory", function()
  it("grows by little more than the samples of a long recording", function()
    local growth = printed [[
      local sim = axil.simulation { dimension = 5, grid = { nr = 8, nz = 8, circle = 2 },
        data = axil.data.gaussian { amplitude = 0.01 } }
      for _, name in ipairs { "rho", "alpha", "phi_re" } do sim:record(name) end
      sim:record("rho", { reduce = "max" })
      sim:observe { every = { steps = 10 }, action = function() sim:value("ricci", 0.1, 0) end }
      sim:evolve { steps = 1000, quiet = true }
      local before = peak_megabytes()
      sim:evolve { steps = 4000, quiet = true }
      print(peak_megabytes() - before)]]
    assert.is_true(tonumber(growth) < 8, growth)
  end)

  for name, refine in pairs { ["a box"] = "boxes = { { r = { 0, 1 }, level = 24 } }",
    ["a thin box"] = "boxes = { { z = { 0.3, 0.3 }, level = 24 } }",
    ["a level function"] = "level_at = function(p) return p.R < 0.5 and 24 or 0 end" } do
    it("is not filled before " .. name .. " of level 24 is refused", function()
      local shown = printed(([[
        local spec = { dimension = 4, grid = { nr = 32, nz = 32 }, refine = { levels = 0 },
          data = axil.data.gaussian { amplitude = 0.01 } }
        local sim, before = axil.simulation(spec), peak_megabytes()
        spec.refine = { levels = 24, memory = 1, %s }
        print(select(2, pcall(axil.simulation, spec)))
        sim:set { refine = spec.refine }
        print(select(2, pcall(sim.evolve, sim, { steps = 1 })))
        print(peak_megabytes() - before)]]):format(refine))
      local growth = shown:match "needs at least.*\n.*needs at least.*\n(%S+)\n$"
      assert.is_true(tonumber(growth) < 50, shown)
    end)
  end
end)

describe("the index of a run's snapshots", function()
  local function start()
    local directory = support.temp_dir()
    local sim = load(helpers.SMALL .. " return sim")()
    sim:output { directory = directory, every = { steps = 1 }, fields = { "rho" } }
    return sim, directory
  end

  local function listed(directory)
    local parsed = support.run { "python3", "-c", "import sys, xml.etree.ElementTree as tree; "
      .. "print(*(int(item.text[2:8]) for item in tree.parse(sys.argv[1]).iter('DataItem') "
      .. "if item.text.endswith('rho')))", directory .. "/index.xmf" }
    return parsed.stdout .. parsed.stderr
  end

  it("costs a late snapshot as many bytes as an early one", function()
    local sim = start()
    local function bytes_for(steps)
      local function written() return support.read("/proc/self/io"):match "wchar: (%d+)" end
      local before = written()
      sim:evolve { steps = steps, quiet = true }
      return written() - before
    end
    bytes_for(2)
    local early = bytes_for(5)
    bytes_for(100)
    assert.near(1, bytes_for(5) / early, 0.01)
  end)

  it("stays whole and true when the user removes files", function()
    local sim, directory = start()
    sim:evolve { steps = 3, quiet = true }
    assert.equal("0 1 2 3\n", listed(directory))
    os.remove(directory .. "/000002.h5")
    sim:evolve { steps = 2, quiet = true }
    assert.equal("0 1 3 4 5\n", listed(directory))
    support.write(directory .. "/index.xmf", "spoiled")
    sim:evolve { steps = 1, quiet = true }
    assert.equal("0 1 3 4 5 6\n", listed(directory))
  end)
end)
