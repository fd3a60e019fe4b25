local mpirun = require "mpirun"
local support = require "support"

local RUN = support.root .. "/tests/ranks/run.lua"

-- The start of a script. Of its four blocks, rank 1 of 2 owns those above z = 0.5.
local OPTIONS = [[local options = { dimension = 5, grid = { nr = 64, nz = 64, circle = 2 },
  data = axil.data.gaussian { amplitude = 0.05, width = 0.5 }, refine = { levels = 0 } }
]]

local function count(text, pattern)
  return select(2, text:gsub(pattern, ""))
end

describe("under mpirun", function()
  local directory
  before_each(function() directory = support.temp_dir() end)

  local function on_two_ranks(code)
    return mpirun.axil(2, { "-e", OPTIONS .. code }, { cwd = directory })
  end

  local function assert_ends(status, pattern, result)
    assert.equal(status, result.status, result.stderr)
    assert.equal(1, count(result.stderr, pattern), result.stderr)
  end

  it("1, 2 and 3 ranks print and write the same bytes, even if a restart changes their number",
    function()
      local alone = support.run_axil({ RUN }, { cwd = directory })
      assert.equal(0, alone.status, alone.stderr)
      local first_blocks, first_excised = alone.stdout:match("^1\t(%d+)\t(.-)\n")
      local later_blocks, later_excised = alone.stdout:match("\n8\t(%d+)\t(.-)\n")
      assert.is_true(tonumber(later_blocks) > tonumber(first_blocks))
      assert.are_not.equal(first_excised, later_excised)

      -- After the restart, each rank has two threads.
      for _, legs in ipairs { { 2 }, { 3, 2 } } do
        local shared, printed = support.temp_dir(), ""
        for leg, ranks in ipairs(legs) do
          local result = mpirun.axil(ranks, { RUN, leg < #legs and "stop_at=8" or nil },
            { cwd = shared, env = { OMP_NUM_THREADS = leg, OMP_WAIT_POLICY = "passive" } })
          assert.equal(leg < #legs and 75 or 0, result.status, result.stderr)
          printed = printed .. result.stdout
        end
        assert.equal(alone.stdout, printed)
        local difference = support.run { "diff", "-r", "-x", "run.h5", directory, shared }
        assert.equal("", difference.stdout .. difference.stderr)
      end
    end)

  it("the unit tests pass on three ranks", function()
    local program = support.axil:gsub("axil$", "tests/test_ranks")
    local result = support.run(mpirun.command(3, { program }))
    assert.equal(0, result.status, result.stdout .. result.stderr)
  end)

  it("a Lua error ends every rank, and is told once", function()
    assert_ends(1, "command line%):3: no luck", on_two_ranks [[
      local sim = axil.simulation(options); error "no luck"]])
  end)

  it("a failure on a block of rank 1 reads as it does on one rank", function()
    local code = [[
      options.gauge = axil.gauge.new { source = function(p)
        return math.exp(-p.r) * math.sqrt((p.z > 0.7 and 0.02 or 1) - p.t), 0, 0
      end }
      axil.simulation(options):evolve { t = 0.5, quiet = true }]]
    local result = on_two_ranks(code)
    assert_ends(3, "H_t is not finite at r = %S+, z = 0%.7", result)
    assert.equal(support.run_axil({ "-e", OPTIONS .. code }).stderr, result.stderr)
  end)

  it("the limit on memory stops them with a checkpoint", function()
    assert_ends(3, "more than 'refine.memory' allows", on_two_ranks [[
      options.refine = { memory = 0.01, level_at = function(p) return p.t > 0 and 1 or 0 end }
      axil.simulation(options):evolve { t = 1, quiet = true }]])
    assert.is_true(axil.load(directory .. "/axil-stopped-1.h5").steps > 0)
  end)

  -- mpirun passes SIGUSR1 on, and a scheduler signals the ranks themselves.
  for signal, targets in pairs { USR1 = "parents", TERM = "ranks" } do
    it("SIG" .. signal .. " gives one checkpoint and status 75", function()
      local result = support.run(mpirun.command(2, { "sh", "-c",
        'echo $$ >> ranks; echo $PPID > parents; exec "$@"', "sh", support.axil, "-e", OPTIONS .. [[
          local sim = axil.simulation(options)
          local kill = "kill -]] .. signal .. " $(cat " .. targets .. [[)"
          sim:observe { action = function() if sim.steps == 1 then os.execute(kill) end end }
          sim:evolve { t = 1e6, quiet = true }]] }), { cwd = directory })
      assert_ends(75, "stopped by SIG" .. signal, result)
      assert.equal("axil-stopped-1.h5 parents ranks ", support.listing(directory))
      assert.is_true(axil.load(directory .. "/axil-stopped-1.h5").steps > 0)
    end)
  end

  it("work that only one rank can do is done, with a warning", function()
    local result = on_two_ranks [[
      local spread = axil.simulation(options)
      local sweep = axil.sweep { over = { k = { 1, 2 } }, quiet = true, run = function(p)
        return (p.k == 1 and axil.simulation(options) or spread):evolve { steps = 1, quiet = true }
      end }
      options.refine = nil
      local sim = axil.simulation(options)
      for _ = 1, 2 do sim:evolve { steps = 1, quiet = true } end
      print(axil.ranks, sim.steps, sweep[1].result, sweep[2].error)]]
    assert_ends(0, "lacks the option 'refine', so only one of the 2 ranks is at work", result)
    assert_ends(0, "axil.sweep runs in copies of the first rank", result)
    assert.matches("^2\t2\tsteps\t[^\n]*load the file in the worker\n$", result.stdout)
  end)

  it("a rank with nothing to do leaves its core alone", function()
    local result = on_two_ranks [[
      local ranks = require "axil.native.ranks"
      local before = ranks.tally()[2]
      os.execute "sleep 1"
      local after = ranks.tally()[2]
      print((after.processor_seconds - before.processor_seconds) / after.idle)]]
    assert.is_true(tonumber(result.stdout) < 0.25, result.stdout)
  end)
end)

describe("without mpirun", function()
  it("only refinement loads MPI", function()
    local result = support.run_axil { "-e", OPTIONS .. [[
      for _, refined in ipairs { false, true } do
        options.refine = refined and {} or nil
        axil.simulation(options):evolve { steps = 1, quiet = true }
        print(axil.ranks, io.open("/proc/self/maps"):read("a"):find("libmpi") ~= nil)
      end]] }
    assert.same({ "1\tfalse\n1\ttrue\n", "" }, { result.stdout, result.stderr })
  end)
end)
