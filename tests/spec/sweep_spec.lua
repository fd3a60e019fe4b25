local process = require "axil.native.process"
local support = require "support"

local directory = support.temp_dir()

local function sweep(over, run, options)
  options = options or {}
  options.over, options.run, options.quiet, options.workers = over, run, true, options.workers or 2
  return axil.sweep(options)
end

local function hang()
  repeat process.pause() until false
end

local function own_pid()
  return io.popen("echo $PPID"):read("n")
end

describe("a sweep", function()
  it("lets each worker use every core, however OpenMP binds its threads", function()
    local code = [[
      local function cores()
        return io.open("/proc/self/status"):read("a"):match "Cpus_allowed_list:%s*(%S+)"
      end
      axil.sweep { over = { k = { 1 } }, quiet = true,
        run = function() print(cores()) return 1 end }]]
    local free = support.run_axil({ "-e", code }).stdout
    assert.matches("^%d", free)
    for name, value in pairs { OMP_PROC_BIND = "true", OMP_PLACES = "cores" } do
      assert.equal(free, support.run_axil({ "-e", code }, { env = { [name] = value } }).stdout)
    end
  end)

  it("covers a grid in order, and makes series and CSV of it", function()
    local result = sweep({ a = { 3, 1, 2 }, b = { 2, 3 } }, function(p)
      return { power = p.a ^ p.b, note = "=" .. p.a }
    end)
    assert.same({ 6, 0, { a = 1, b = 3 } }, { #result, result.failures, result[4].parameters })
    local cubes = result:series { y = "power", where = { b = 3 } }
    assert.same({ "a", { 1, 2, 3 }, { 1, 8, 27 } }, { cubes.x_name, cubes.x, cubes.y })
    assert.matches("^a +b +note +power +seconds\n3 +2 +=3 +9 ", tostring(result))
    result:write_csv(directory .. "/grid.csv")
    assert.matches('\n3,3,"\'=3",27,', support.read(directory .. "/grid.csv"))
    assert.error_matches(function() result:series { x = "a", y = "power" } end, "with 'where'")
    assert.error_matches(function() result:series { x = "a", y = "powr" } end, "mean 'power'")
  end)

  it("brings data and series home bit for bit", function()
    local data = { math.pi, math.mininteger, -1 / 0, "a\0b", false, [true] = { [0.5] = {} } }
    local member = sweep({ 1 }, function()
      return { data = data, series = axil.series { x = { 0, 1 }, y = math.exp, name = "e" } }
    end)[1]
    assert.same(data, member.result.data)
    assert.same({ math.exp(1), 1 }, { member.result.series:max() })
  end)

  it("survives members that raise, exit, die or return what cannot travel", function()
    local loop, ended = {}, 0
    loop.again = loop
    local members = {
      { "no good", function() error("no good") end },
      { "status 3", function() os.exit(3) end },
      { "died: Killed", function() support.signal_self("KILL") end },
      { "result.f is a function", function() return { f = print } end },
      { "contains itself", function() return loop end },
      { "result.picture is a figure", function() return { picture = axil.figure() } end },
      { nil, function() return 42 end },
    }
    local result = sweep({ 1, 2, 3, 4, 5, 6, 7 }, function(k) return members[k][2]() end,
      { on_finish = function() ended = ended + 1 end })
    for k = 1, 6 do assert.matches(members[k][1], result[k].error, 1, true) end
    assert.same({ 6, 7, { 42 } }, { result.failures, ended, result:series().y })
  end)

  it("lets members write one file at the same time", function()
    local file = support.temp_dir() .. "/latest.csv"
    local _ <close> = assert(require("axil.util.replacement").lock(file)) -- a slow writer's
    local result = sweep({ 1, 2 }, function(k)
      for _ = 1, 5 do axil.series { x = { 0 }, y = { k } }:write_csv(file, { overwrite = true }) end
    end)
    assert.equal(0, result.failures, result[1].error)
    assert.matches('^"x","y"\n0,[12]\n$', support.read(file))
  end)

  it("stops a member that hangs, and goes on to the next", function()
    local result = sweep({ 1, 2 }, hang, { timeout = 0.05, workers = 1 })
    for k = 1, 2 do assert.matches("timeout of 0.05 s", result[k].error) end
  end)

  it("runs members at the same time, with different random numbers", function()
    local result = sweep({ 1, 2 }, function(k)
      support.write(directory .. "/here" .. k, "")
      repeat process.pause() until support.exists(directory .. "/here" .. 3 - k)
      return math.random()
    end, { timeout = support.PATIENCE })
    assert.equal(0, result.failures)
    assert.not_equal(result[1].result, result[2].result)
  end)

  it("writes what the script had printed only once", function()
    local run = support.run_axil { "-e", [[io.write("before ")
      axil.sweep { over = { 1, 2 }, run = function() io.write("in ") end }]] }
    assert.equal("before in in ", run.stdout)
  end)

  it("stops its workers at Ctrl-C", function()
    local parent = own_pid()
    assert.error_matches(function()
      sweep({ 1, 2, 3 }, function(k)
        support.write(directory .. "/pid" .. k, own_pid())
        if k == 2 then
          local other = directory .. "/pid1"
          repeat process.pause() until support.exists(other) and support.read(other) ~= ""
          os.execute("kill -INT " .. parent)
        end
        hang()
      end, { timeout = support.PATIENCE })
    end, "interrupted by Ctrl%-C")
    for k = 1, 2 do
      local probe = support.run { "sh", "-c", "kill -0 " .. support.read(directory .. "/pid" .. k) }
      assert.not_equal(0, probe.status)
    end
    assert.is_false(support.exists(directory .. "/pid3"))
  end)

  it("refuses parameters that are no list or grid", function()
    assert.error_matches(function() sweep({}, print) end, "'over' is empty")
    assert.error_matches(function() sweep({ a = 1 }, print) end, "'over.a' must be a list")
    assert.error_matches(function() sweep({ 1, a = { 1 } }, print) end, "not a mixture")
  end)
end)
