-- Two ranks against one, where their time goes, and from that an estimate for hundreds.
--   build/axil tests/bench/ranks.lua [case=hole]
-- It starts mpirun itself, and needs two quiet cores.
local State = require "axil.core.state"
local process = require "axil.native.process"
local ranks = require "axil.native.ranks"
local system = require "axil.native.system"
local transfer = require "axil.studies.serialize"

local options = axil.parameters { case = "pulse", rounds = 5, steps = 6,
  many = 32,                          -- ranks on which the messages are counted
  latency = 5e-6, bandwidth = 1e9,    -- assumed of each rank's network, in seconds and bytes
  report = "", split = false }        -- for the runs that it starts

local CASES = {
  pulse = { dimension = 5, grid = { nr = 128, nz = 128, circle = 2 },
    data = axil.data.gaussian { amplitude = { 0.4, -0.4 }, omega = 20 },
    refine = { levels = 3, tolerance = 1e-9, at_limit = "continue" } },
  hole = { dimension = 5, grid = { nr = 128, nz = 128 }, data = axil.data.black_hole {},
    refine = { horizon_cells = 128 } },
}
local case = assert(CASES[options.case], "the cases are pulse and hole")

local function measure()
  local start = system.clock()
  local sim = axil.simulation(case)
  local setup, before = system.clock() - start, ranks.tally(options.split)
  start = system.clock()
  sim:evolve { steps = options.steps, quiet = true }
  local seconds, tallies = system.clock() - start, ranks.tally()
  for k, tally in ipairs(tallies) do
    tally.processor_seconds = tally.processor_seconds - before[k].processor_seconds
  end
  local evolution, levels = State.find(sim).evolution, {}
  local depth, substeps = evolution:depth()
  for level = 0, depth do
    levels[level + 1] = { blocks = 0, steps = math.max(1, substeps >> depth - level) }
  end
  for _, block in ipairs(evolution:blocks()) do
    levels[block.level + 1].blocks = levels[block.level + 1].blocks + 1
  end
  start = system.clock()
  if options.split then
    sim:save(options.report .. ".h5")
    os.remove(options.report .. ".h5")
  end
  return { saving = system.clock() - start, setup = setup, seconds = seconds, tallies = tallies,
    levels = levels, blocks = #evolution:blocks(), answer = sim:norm("hamiltonian") }
end

if options.report ~= "" then
  local file <close> = assert(io.open(options.report, "wb"))
  assert(file:write(transfer.encode(measure())))
  return
end

local stat <close> = assert(io.open("/proc/self/stat"))
local AXIL = ("/proc/%d/exe"):format(stat:read("n"))

-- Starts a run, and returns a function that waits for what it measured.
local function start(count, threads, split)
  local report, input = os.tmpname(), assert(io.open("/dev/null"))
  local child = assert(process.spawn(input, io.stderr, io.stderr, "env",
    "OMP_NUM_THREADS=" .. threads, "mpirun", "--allow-run-as-root", "--oversubscribe", "--bind-to",
    count == 2 and "core" or "none", "-n", count, AXIL, arg[0], "case=" .. options.case,
    "steps=" .. options.steps, "report=" .. report, "split=" .. tostring(split or false)))
  return function()
    while not child:poll() do process.pause() end
    local file <close> = assert(io.open(report, "rb"))
    os.remove(report)
    assert(select(2, child:poll()) == 0, "a run failed")
    return transfer.decode(file:read("a"))
  end
end

local function spread(values)
  table.sort(values)
  return ("%.2f (%.2f to %.2f)"):format(values[(#values + 1) // 2], values[1], values[#values])
end

local one, two
local seconds, by_ranks, by_threads, apart = {}, {}, {}, {}
for round = 1, options.rounds do
  one, two = start(1, 1)(), start(2, 1)()
  assert(one.answer == two.answer, "two ranks gave another answer")
  local threaded, first, second = start(1, 2)(), start(1, 1), start(1, 1)
  seconds[round], by_ranks[round] = one.seconds, one.seconds / two.seconds
  by_threads[round] = one.seconds / threaded.seconds
  apart[round] = one.seconds / first().seconds + one.seconds / second().seconds
end
print(("%s: %d steps of %d blocks on %d levels take %s s on one core"):format(options.case,
  options.steps, one.blocks, #one.levels, spread(seconds)))
print("speed of two ranks:         " .. spread(by_ranks))
print("speed of two threads:       " .. spread(by_threads))
print("speed of two separate runs: " .. spread(apart))
print(("initial data: %.1f s on one rank, %.1f s on two"):format(one.setup, two.setup))
print(("peak memory: %.0f MB on one rank, %.0f and %.0f MB on two"):format(
  one.tallies[1].peak_bytes / 1e6, two.tallies[1].peak_bytes / 1e6,
  two.tallies[2].peak_bytes / 1e6))

-- While rank 0 runs the script, the other is idle.
local split = start(2, 1, true)()
local shared, alone = 0, split.tallies[2].idle
print(("a checkpoint: %.2f s on two ranks"):format(split.saving))
print("\nrank  computing  repeating  script  messages  unpacking  waiting")
for k, spent in ipairs(split.tallies) do
  local computing = split.seconds - alone - spent.repeating - spent.communicating - spent.unpacking
    - spent.waiting
  local shares = { computing, spent.repeating, alone, spent.communicating, spent.unpacking,
    spent.waiting }
  for column, share in ipairs(shares) do shares[column] = 100 * share / split.seconds end
  print(("%4d  %8.1f%%  %8.2f%%  %5.2f%%  %7.2f%%  %8.2f%%  %6.1f%%"):format(k - 1,
    table.unpack(shares)))
  shared = shared + computing
end
local unshared = alone + split.tallies[1].repeating
local unpacking = split.tallies[1].unpacking / split.tallies[2].bytes

-- Counts do not depend on the machine, so these ranks may crowd it.
local crowd, most = start(options.many, 1)(), {}
for _, tally in ipairs(crowd.tallies) do
  for name, value in pairs(tally) do most[name] = math.max(most[name] or 0, value) end
end
assert(one.answer == crowd.answer, "many ranks gave another answer")
local sent = "in a step on %d ranks, one sends at most %.0f messages, %.1f MB; %.0f collectives"
print()
for _, row in ipairs { { 2, split.tallies[1] }, { options.many, most } } do
  print(sent:format(row[1], row[2].messages / options.steps, row[2].bytes / 1e6 / options.steps,
    (row[2].collectives + row[2].calls) / options.steps))
end
print(("peak memory on %d ranks: at most %.0f MB"):format(options.many, most.peak_bytes / 1e6))

-- Over one core, for a mesh with `size` times the blocks on each level. A level takes as long as
-- its fullest rank, and what a rank sends grows with the border of its share.
local function estimated_speed(count, size)
  local fullest, all = 0, 0
  for _, level in ipairs(one.levels) do
    fullest = fullest + level.steps * math.ceil(size * level.blocks / count)
    all = all + level.steps * level.blocks
  end
  local bytes = most.bytes * math.sqrt(math.max(1, size * options.many / count))
  local rounds = most.messages + (most.collectives + most.calls) * math.log(count, 2)
  local network = rounds * options.latency + bytes * unpacking
    + (bytes + size * most.collective_bytes) / options.bandwidth
  return size * (shared + unshared) / (shared * fullest / all + size * unshared + network)
end

print(("\nESTIMATED speed over one core, with %g us and %g GB/s; never above %.0f"):format(
  1e6 * options.latency, options.bandwidth / 1e9, 1 + shared / unshared))
print("blocks  32 ranks  128 ranks  512 ranks")
for _, size in ipairs { 1, 4, 16, 64 } do
  print(("%6d  %8.0f  %9.0f  %9.0f"):format(size * one.blocks, estimated_speed(32, size),
    estimated_speed(128, size), estimated_speed(512, size)))
end
