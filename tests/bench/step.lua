-- The cost of one RK4 step, in microseconds per cell. Run it on a quiet machine:
--   cmake --build build --target axil meter && build/axil tests/bench/step.lua [peer=3.0]
-- `peer` is another code's cost per point per step, measured just before on the same machine.
local State = require "axil.core.state"
local kernel = require "axil.native.kernel"
local system = require "axil.native.system"

local run = axil.parameters { peer = 0.0, seconds = 2.0 }
local most_threads, best_set = kernel.threads(), nil
package.cpath = (arg[-1]:match("^(.*)/") or ".") .. "/?.so"
local has_meter, meter = pcall(require, "meter")

local function resident_bytes()
  local status <close> = assert(io.open("/proc/self/status"))
  return 1024 * tonumber(status:read("a"):match("VmRSS:%s*(%d+)"))
end

local function pulse(nr, nz, order, gauge, amplitude)
  return axil.simulation {
    dimension = 5,
    grid = { nr = nr, nz = nz, circle = 2 },
    order = order,
    potential = axil.potential.polynomial {},
    data = axil.data.gaussian { amplitude = amplitude or { 0.4, -0.4 }, omega = 20 },
    gauge = axil.gauge[gauge] {},
  }
end

-- A trial has `threads`, and `act`, which does some work and returns how much.
local trials, cases = {}, {}
local function trial(threads, act)
  trials[#trials + 1] = { threads = threads, act = act, costs = {} }
  return trials[#trials]
end

local function case(set, threads, cells, order, gauge, in_vacuum)
  local key = ("%-12s  %7d  %4d x %-4d  %5d  %-23s"):format(set, threads, cells, cells, order,
    gauge .. (in_vacuum and ", vacuum" or ""))
  if cases[key] then return cases[key] end
  kernel.choose(set)
  local before = resident_bytes()
  local sim = pulse(cells, cells, order, gauge, in_vacuum and 0)
  sim:evolve { steps = 1, quiet = true }
  local steps = math.max(1, (1 << 16) // (cells * cells))
  cases[key] = trial(threads, function()
    sim:evolve { steps = steps, quiet = true }
    return steps * cells * cells
  end)
  cases[key].label, cases[key].bytes = key, (resident_bytes() - before) / cells ^ 2
  return cases[key]
end

-- Trials that are compared are next to each other in turn.
for _, set in ipairs { "baseline", "avx2", "avx512" } do
  best_set = kernel.choose(set) and set or best_set
end
case(best_set, 1, 256, 4, "damped_wave")
if most_threads > 1 then
  -- A core that has been idle is slow at first, so this turn goes unreported.
  local waking = pulse(128, 128, 4, "damped_wave")
  trial(2, function() return waking:evolve { steps = 4, quiet = true } and 1 end)
  case(best_set, 2, 256, 4, "damped_wave")
  case(best_set, 2, 128, 4, "damped_wave")
end
local standard = case(best_set, 1, 128, 4, "damped_wave")
local harmonic = case(best_set, 1, 128, 4, "harmonic")
local peak = has_meter and trial(1, function() return meter.multiply(1e6) end)
local large = case(best_set, 1, 1024, 4, "damped_wave")
if most_threads > 1 then case(best_set, 2, 1024, 4, "damped_wave") end
for _, set in ipairs { "avx512", "avx2", "baseline" } do
  for _, cells in ipairs(kernel.choose(set) and { 128, 256 } or {}) do
    for threads = 1, most_threads do
      if threads & (threads - 1) == 0 or threads == most_threads then
        case(set, threads, cells, 4, "damped_wave")
      end
    end
  end
end
case(best_set, 1, 32, 4, "damped_wave")
case(best_set, 1, 128, 4, "damped_wave", true)
case(best_set, 1, 128, 4, "pretorius")
case(best_set, 1, 128, 4, "first_order_driver")
case(best_set, 1, 128, 6, "damped_wave")

-- The work of a step, for each cell.
local function count_work()
  assert(meter.count(function() meter.multiply(100) end) == meter.multiply(100))
  kernel.choose(best_set)
  kernel.threads(1)
  local sim = pulse(16, 8, 4, "damped_wave")
  local operations = meter.count(function() sim:evolve { steps = 1, quiet = true } end) / (16 * 8)
  -- The four stages read 1, 2, 2 and 4 copies of the state, and each writes one.
  local copy = 8 * #State.find(sim).evolution:fields()
  return { operations = operations, traffic = (9 + 4) * copy, held = 4 * copy }
end

local work = has_meter and count_work()
for cells, each in pairs(work and { [128] = standard, [1024] = large } or {}) do
  local space = meter.space(work.held * cells * cells)
  each.stream = trial(1, function() return meter.stream(space) end)
end

-- The trials take turns, and each ratio is taken within a round, so that a slow spell of the
-- machine falls on both its sides. The median of the rounds is reported.
local ROUNDS = 21
for round = 1, ROUNDS do
  for _, each in ipairs(trials) do
    kernel.threads(each.threads)
    local started, best = system.clock(), math.huge
    repeat
      local from = system.clock()
      local amount = each.act()
      best = math.min(best, 1e6 * (system.clock() - from) / amount)
    until system.clock() - started > run.seconds / ROUNDS
    each.costs[round] = best
  end
end

local function median(value_in)
  local values = {}
  for round = 1, ROUNDS do values[round] = value_in(round) end
  table.sort(values)
  return values[(ROUNDS + 1) // 2]
end

local function cost(of) return median(function(round) return of.costs[round] end) end

local function ratio(over, under)
  return median(function(round) return over.costs[round] / under.costs[round] end)
end

print("instructions  threads  grid         order  gauge                    us per cell per step")
for _, each in ipairs(trials) do
  if each.label then print(("%s  %.3f"):format(each.label, cost(each))) end
end

local function report(value, ...) print(("%-48s %.4g"):format(string.format(...), value)) end
print()
report(ratio(standard, harmonic), "damped wave over harmonic gauge")
report(ratio(large, standard), "1024 x 1024 over 128 x 128")
for _, cells in ipairs(most_threads > 1 and { 128, 256, 1024 } or {}) do
  report(ratio(case(best_set, 1, cells, 4, "damped_wave"),
    case(best_set, 2, cells, 4, "damped_wave")), "two threads' speed-up at %d x %d", cells, cells)
end
if best_set == "avx512" then
  report(ratio(case("avx2", 1, 128, 4, "damped_wave"), standard), "AVX2 over AVX-512")
end
report(large.bytes, "resident bytes per cell at 1024 x 1024")
if run.peer > 0 then report(run.peer / cost(standard), "the peer over axil") end

print()
if not work then
  print("The roofline needs the target 'meter', which is built on x86-64 alone: " .. meter)
  return
end
report(work.operations, "operations per cell per step")
report(work.traffic, "bytes moved per cell per step")
report(1e-3 / cost(peak), "peak rate, GFLOP/s")
for _, cells in ipairs { 128, 1024 } do
  local each = case(best_set, 1, cells, 4, "damped_wave")
  report(1e-3 / cost(each.stream), "bandwidth in the memory of %d x %d, GB/s", cells, cells)
  report(median(function(round)
    local bound = math.max(work.operations * peak.costs[round],
      work.traffic * each.stream.costs[round])
    return bound / each.costs[round]
  end), "fraction of the bound reached at %d x %d", cells, cells)
end
