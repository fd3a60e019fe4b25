-- With a checkpoint in force, every end that axil can see saves first.
local helpers = require "files.helpers"
local support = require "support"

local SEND = 'function send(name) io.popen("kill -" .. name .. " $PPID"):close() end '
local START = SEND .. helpers.SMALL .. ' sim:checkpoint { file = "run.h5" } '
local EVOLVED = START .. "sim:evolve { steps = 3, quiet = true } "

-- `shell` is a command in which "$@" runs axil. Returns the result, and the checkpoint's step.
local function run(code, shell)
  local directory = support.temp_dir()
  local result = support.run({ "bash", "-c", shell or 'exec "$@"', "bash", support.axil, "-e",
    code }, { cwd = directory, env = { HOME = directory } })
  result.directory = directory
  local file = directory .. "/run.h5"
  return result, support.exists(file) and axil.load(file).steps
end

local function check(status, steps, ...)
  local result, held = run(...)
  assert.same({ status, steps }, { result.status, held }, result.stderr)
  return result
end

local function at_step_3(action)
  return ("sim:observe { every = { steps = 3 }, action = function() %s end } "):format(action)
    .. "sim:evolve { steps = 9, quiet = true } "
end

describe("a checkpoint is saved", function()
  it("at the script's end, in silence", function()
    assert.equal("", check(0, 3, EVOLVED).stderr)
    check(0, 3, helpers.SMALL .. ' sim:evolve { steps = 3 } sim:checkpoint { file = "run.h5" }')
  end)

  it("at os.exit and at an error, and says so if the end was sudden", function()
    check(0, 3, EVOLVED .. "os.exit()")
    assert.matches("saved in 'run.h5'", check(7, 3, EVOLVED .. "os.exit(7)").stderr)
    assert.matches("rh0.*saved in 'run.h5'", check(1, 3, EVOLVED .. 'sim:plot "rh0"').stderr)
    check(1, 3, START .. at_step_3 'error "typo"')
  end)

  it("when the simulation is closed, or left to the collector", function()
    check(137, 3, EVOLVED .. 'sim:close() send "KILL"')
    check(0, 3, EVOLVED .. "sim = nil collectgarbage()")
  end)

  it("before the next one is, so that a loop of runs does not hold them all", function()
    check(137, 3, EVOLVED .. helpers.SMALL .. ' sim:checkpoint { file = "next.h5" } send "KILL"')
  end)

  it("on a signal during an evolution", function()
    for signal, status in pairs { HUP = 75, XCPU = 75, INT = 130, PIPE = 141 } do
      check(status, 3, START .. at_step_3(("send %q"):format(signal)))
    end
  end)

  it("at once on a signal between evolutions, while the script goes on", function()
    for signal, status in pairs { HUP = 129, XCPU = 152, TERM = 143, USR1 = 138 } do
      local code = EVOLVED .. ("send %q "):format(signal)
      check(137, 3, code .. 'send "KILL"')
      assert.equal("on\n", check(status, 3, code .. 'print "on"').stdout)
    end
    check(130, 3, EVOLVED .. 'send "INT"')
  end)

  it("when the reader of the output has gone, whatever pcall says", function()
    check(141, 3, EVOLVED .. 'while true do pcall(print, "more") end',
      '"$@" | head -1; exit ${PIPESTATUS[0]}')
  end)

  it("when a snapshot cannot be written", function()
    local result = check(1, 3, START .. [[
      sim:output { directory = "out", every = { steps = 3 } }
      sim:observe { action = function() os.execute "rm -r out; touch out" end }
      sim:evolve { steps = 9 }]])
    assert.matches("cannot write 'out", result.stderr)
  end)

  it("on a signal at a prompt that waits for a pipe", function()
    for _, signal in ipairs { "HUP", "TERM", "USR1", "XCPU" } do
      check(75, 3, EVOLVED .. 'io.open("ready", "w"):close()', ([[
        mkfifo keys; "$@" -i < keys & exec 3> keys
        until [ -e ready ]; do sleep 0.01; done
        while kill -%s $! 2> /dev/null; do sleep 0.1; done; wait $!]]):format(signal))
    end
  end)

  it("in a sweep's worker, which leaves its parent's alone", function()
    local result = check(137, 0, EVOLVED .. ([[
      axil.sweep { over = { steps = { 2 } }, quiet = true, run = function(p)
        %s sim:checkpoint { file = "member.h5" } sim:evolve { steps = p.steps, quiet = true }
        return 1
      end }
      send "KILL"]]):format(helpers.SMALL))
    assert.equal(2, axil.load(result.directory .. "/member.h5").steps)
  end)

  it("under another name if its own is taken, and else the status is not 0", function()
    local result = support.run_axil({ "-e", EVOLVED .. 'io.open("run.h5", "w"):close()' },
      { cwd = support.temp_dir() })
    assert.matches("saved in 'axil%-stopped%-1.h5'", result.stderr)
    result = check(1, 0, EVOLVED .. 'os.execute "prlimit --pid $PPID --fsize=5000:"')
    assert.matches("File too large", result.stderr)
  end)

  it("with the stopping condition that it has just met", function()
    local result = check(0, 3, START .. at_step_3 'return "met"')
    assert.equal("met\t3\n", support.run_axil({ "-e",
      'sim = axil.resume "run.h5" print(sim:evolve { t = 9 }, sim.steps)' },
      { cwd = result.directory }).stdout)
  end)
end)

describe("a checkpoint stays as it is", function()
  it("once it is cancelled, or removed by the script", function()
    check(0, 0, EVOLVED .. 'sim:cancel "checkpoint"')
    assert.equal("", support.listing(check(0, false, EVOLVED .. 'os.remove "run.h5"').directory))
  end)

  it("after a failure", function()
    check(3, 0, EVOLVED .. "sim:set { kappa = function(t) return math.sqrt(0.5 - t) end } "
      .. "sim:evolve { t = 1 }")
  end)

  it("for a simulation that went back to it", function()
    check(0, 1, EVOLVED .. 'axil.load("run.h5"):evolve { steps = 1 }')
  end)
end)

describe("SIGHUP", function()
  it("saves a run that has no checkpoint", function()
    local result = check(75, false, SEND .. helpers.SMALL .. at_step_3 'send "HUP"')
    assert.equal(3, axil.load(result.directory .. "/axil-stopped-1.h5").steps)
  end)

  it("stays ignored under nohup", function()
    check(0, 9, START .. at_step_3 'send "HUP"' .. 'send "HUP"', 'exec nohup "$@"')
  end)
end)

describe("a picture beyond the limit on a file's size", function()
  it("is an error, wherever the limit is met", function()
    for _, bytes in ipairs { 100, 3000, 20000 } do
      local result = check(0, false, ([[
        local line = axil.series { x = { 0, 1, 2 }, y = { 0, 5, 3 } }
        os.execute "prlimit --pid $PPID --fsize=%d:"
        print(pcall(axil.plot, line, "line.png"))]]):format(bytes), '"$@" | cat')
      assert.matches("^false.*%f[%a]large", result.stdout)
      assert.equal("", support.listing(result.directory))
    end
  end)
end)
