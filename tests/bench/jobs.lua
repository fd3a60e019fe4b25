-- The CPU time of whole jobs: start-up, and the share of two examples that is spent in the step.
--   OMP_NUM_THREADS=1 build/axil tests/bench/jobs.lua
local process = require "axil.native.process"

local options = axil.parameters { starts = 100, examples = "collapse,black_hole" }
local examples = (arg[0]:match("^(.*)/") or ".") .. "/../../examples/"

-- It runs before an example, and prints the time in the step as the process ends.
local STOPWATCH = [[
  local core, seconds = require "axil.native.evolution", 0
  local new = core.new
  function core.new(...)
    local evolution, problem = new(...)
    local methods = getmetatable(assert(evolution, problem))
    local advance = methods.advance
    function methods.advance(...)
      local start, failure = os.clock(), advance(...)
      seconds = seconds + os.clock() - start
      return failure
    end
    core.new = new
    return evolution
  end
  stopwatch = setmetatable({}, { __gc = function() print("in the step", seconds) end })
]]

-- Of all the children that have ended, and of theirs, such as gnuplot. Linux counts hundredths.
local function seconds_of_children()
  local stat <close> = assert(io.open("/proc/self/stat"))
  local user, system = stat:read("a"):match("%)" .. (" %S+"):rep(13) .. " (%d+) (%d+)")
  return (user + system) / 100
end

-- Returns the mean CPU time of a run, and what the runs printed.
local function timed(repeats, ...)
  local input <close>, before = assert(io.open("/dev/null")), seconds_of_children()
  local output <close> = assert(io.tmpfile())
  local status = 0
  for _ = 1, repeats do
    local child <close> = assert(process.spawn(input, output, output, "/proc/self/exe", ...))
    while not child:poll() do process.pause() end
    status = select(2, child:poll())
    if status ~= 0 then break end
  end
  output:seek("set")
  local printed = output:read("a")
  assert(status == 0, printed)
  return (seconds_of_children() - before) / repeats, printed
end

print(("start-up to the prompt: %.1f ms, of which %.1f ms come before the Lua library"):format(
  1000 * timed(options.starts, "-i"), 1000 * timed(options.starts, "--version")))

for name in options.examples:gmatch("[^,]+") do
  local stem = os.tmpname()
  local total, printed = timed(1, "-e", STOPWATCH, examples .. name .. ".lua",
    "picture=" .. stem .. ".png")
  os.remove(stem)
  os.remove(stem .. ".png")
  local step = tonumber(printed:match("in the step%s+(%S+)"))
  print(("%s.lua: %.2f s, of which %.1f%% in the step"):format(name, total, 100 * step / total))
end
