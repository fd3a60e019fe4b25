-- label: slow
-- The sanitizers could not run these, since they keep freed memory and reserve terabytes.
local mpirun = require "mpirun"
local support = require "support"

describe("under mpirun", function()
  it("each rank holds its share of the mesh, and the first gathers no copy of it", function()
    local directory = support.temp_dir()
    local result = mpirun.axil(3, { support.root .. "/tests/ranks/memory.lua" },
      { cwd = directory })
    assert.equal(0, result.status, result.stderr)
    local one_copy = #support.read(directory .. "/512.h5")
    local stages = {}
    for stage, first, second, third in result.stdout:gmatch("(%a+) (%S+) (%S+) (%S+)\n") do
      stages[#stages + 1] = stage
      first, second, third = tonumber(first), tonumber(second), tonumber(third)
      assert.is_true(math.max(first, second, third) < 0.4 * (first + second + third), stage)
      assert.is_true(first - math.min(second, third) < one_copy / 2, stage)
      -- A step needs five copies; ghost cells and links make them about seven.
      assert.is_true(first + second + third < 9 * one_copy, stage)
    end
    assert.equal("data waves horizons plot snapshot checkpoint load", table.concat(stages, " "))
  end)

  local function with_a_poor_rank(code, directory)
    return support.run(mpirun.command(1, { support.axil, "-e", [[
      sim = axil.simulation { dimension = 5, grid = { nr = 64, nz = 64, circle = 2 },
        data = axil.data.gaussian { amplitude = 0.05, width = 0.5 },
        refine = { level_at = function(p) return p.t > 0 and 4 or 0 end } }]], "-e", code,
      ":", "-n", 1, "sh", "-c", 'ulimit -d 45000; exec "$0"', support.axil }), { cwd = directory })
  end

  it("an error on one rank alone ends them all, with its message", function()
    local result = with_a_poor_rank [[
      local many = {}
      for k = 1, 2800 do many[k] = k / 2800 end
      sim:sample("alpha", many, many)]]
    assert.same({ 1, "axil: rank 1: not enough memory\n" }, { result.status, result.stderr })
  end)

  it("a rank that is refused memory for blocks stops them all, with a checkpoint", function()
    local directory = support.temp_dir()
    local result = with_a_poor_rank("sim:evolve { t = 1, quiet = true }", directory)
    assert.equal(3, result.status, result.stderr)
    assert.matches("^[^\n]*not enough memory. The state is whole, and saved[^\n]*\n$",
      result.stderr)
    assert.is_true(axil.load(directory .. "/axil-stopped-1.h5").steps > 0)
  end)
end)
