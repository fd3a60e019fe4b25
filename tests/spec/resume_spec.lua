local helpers = require "files.helpers"
local runs = require "files.runs"
local support = require "support"

local run, finished, assert_same_files = runs.run, runs.finished, runs.assert_same_files

describe("a stopped run", function()
  it("ends as the unbroken one, across signals, a hand-over and thread counts", function()
    local directory = support.temp_dir()
    for k, stop in ipairs { { "TERM", 3 }, { "USR1", 15 }, { "KILL", 27 }, { "TERM", 33 } } do
      local result = run(directory, { "nr=40", "nz=28", "signal=" .. stop[1], "at=" .. stop[2] },
        k % 2 + 1)
      assert.equal(stop[1] == "KILL" and 137 or 75, result.status, result.stderr)
      local sim = axil.load(directory .. "/run.h5")
      assert.equal(stop[1] == "KILL" and 21 or stop[2], sim.steps)
      if k == 2 then assert.truthy(require("axil.core.state").find(sim).saved.handover) end
    end
    local grid = { "nr=40", "nz=28" }
    assert_same_files(finished(grid), finished(grid, directory, 2))
  end)

  it("finishes if it is run again for as long as its status is 75", function()
    local directory, count, result = support.temp_dir(), 0
    repeat
      result, count = run(directory, { "steps=16", "wall_limit=1e-9" }), count + 1
      assert.is_true(result.status == 0 or result.stderr:find("wall%-time limit") ~= nil)
    until result.status ~= 75 or count > 20
    assert.same({ 0, 17 }, { result.status, count })
    assert_same_files(finished { "steps=16" }, directory)
  end)

  it("is saved under a fresh name if it named none", function()
    local directory = support.temp_dir()
    for number, signal in ipairs { "TERM", "USR1" } do
      local result = support.run_axil({ "-e", helpers.SMALL .. ([[
        sim:observe { every = { steps = 2 },
          action = function() io.popen("kill -%s $PPID"):close() end }
        sim:evolve { t = 100 }]]):format(signal) }, { cwd = directory })
      local file = ("axil-stopped-%d.h5"):format(number)
      assert.equal(75, result.status)
      assert.matches(('axil.load("%s")'):format(file), result.stderr, 1, true)
      assert.equal(2, axil.load(directory .. "/" .. file).steps)
    end
  end)

  it("is saved if the signal comes between two evolutions", function()
    local directory = support.temp_dir()
    local result = support.run_axil({ "-e", helpers.SMALL .. [[
      sim:checkpoint { file = "run.h5" }
      for k = 1, 9 do
        sim:evolve { steps = 1 }
        if k == 3 then io.popen("kill -TERM $PPID"):close() end
      end]] }, { cwd = directory })
    assert.equal(75, result.status)
    assert.equal(4, axil.load(directory .. "/run.h5").steps)
  end)

  it("does not step past a stopping condition that it had just met", function()
    local directory = support.temp_dir()
    local script = helpers.SMALL:gsub("axil.simulation", 'axil.resume "run.h5" or %0') .. [[
      sim:checkpoint { file = "run.h5", every = { steps = 1 } }
      sim:stop_when("t", { above = 0.1, name = "late" })
      print(sim:evolve { t = 1 }, sim.steps)]]
    local first = support.run_axil({ "-e", script }, { cwd = directory })
    assert.matches("^late\t%d", first.stdout)
    assert.equal(first.stdout, support.run_axil({ "-e", script }, { cwd = directory }).stdout)
  end)

  it("is what examples/long_run.lua shows", function()
    local directory = support.temp_dir()
    local function example(wall_limit)
      return support.run_axil({ support.root .. "/examples/long_run.lua", "nr=48", "nz=32", "t=1",
        wall_limit }, { cwd = directory })
    end
    assert.equal(75, example("wall_limit=1e-9").status)
    local result = example()
    assert.matches("resuming from 'long_run.h5'", result.stderr)
    assert.matches("2 snapshots in 'long_run'.*long_run.png", result.stdout)
  end)
end)

describe("a full disk", function()
  -- fill() leaves too little room for any file, and free() gives it back.
  local TRIAL = [[
    sim:checkpoint { file = "run.h5", every = { steps = 2 } }
    sim:output { directory = "out", every = { steps = 3 } }
    sim:evolve { steps = 2 }
    fill()
    print(select(2, pcall(sim.save, sim, "run.h5")))
    print(select(2, pcall(sim.snapshot, sim, "one.h5")))
    print(select(2, pcall(sim.evolve, sim, { steps = 4 })))
    print(axil.load("run.h5").steps, sim.steps)
    free()
    sim:evolve { steps = 3 }
    print(axil.load("run.h5").steps, axil.snapshots("out"):history("rho",
      { against = "steps" }).x[2])
    io.write(io.popen("LC_ALL=C ls -A . out"):read("a"))]]

  local function check(result, cause)
    assert.equal(0, result.status, result.stderr)
    assert.matches(("'run.h5': %s\n.*'one.h5': %s\n.*'out/000001.h5': %s\n2\t3\n6\t3\n")
      :format(cause, cause, cause), result.stdout)
    assert.matches(".:\nout\nrun.h5\n\nout:\n000000.h5\n000001.h5\n000002.h5\nindex.xmf\n",
      result.stdout, 1, true)
  end

  it("by a limit on file size leaves the old checkpoint whole and the run alive", function()
    check(support.run_axil({ "-e", helpers.SMALL .. [[
      local function limit(size) assert(os.execute("prlimit --pid $PPID --fsize=" .. size)) end
      local function fill() limit "5000:" end
      local function free() limit "100000000:" end
      ]] .. TRIAL }, { cwd = support.temp_dir() }), "File too large")
  end)

  local function on_small_disk(...)
    return support.run({ "unshare", "--map-root-user", "--mount", "sh", "-c",
      'mount -t tmpfs -o size=400k none "$0" && cd "$0" && exec "$@"', support.temp_dir(), ... })
  end

  local where_permitted = on_small_disk("true").status == 0 and it or pending
  where_permitted("by a small file system does the same", function()
    check(on_small_disk(support.axil, "-e", helpers.SMALL .. [[
      local function fill() os.execute("cat /dev/zero >filler; truncate -s -8192 filler") end
      local function free() os.remove("filler") end
      ]] .. TRIAL), "No space left on device")
  end)
end)
