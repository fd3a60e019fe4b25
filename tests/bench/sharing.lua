-- What the default number of threads costs, against the best fixed number, when a run has the
-- machine to itself and when as many runs as cores share it. Run it on a quiet machine:
--   build/axil tests/bench/sharing.lua [earlier=path/to/another/axil]
local kernel = require "axil.native.kernel"
local system = require "axil.native.system"

local run = axil.parameters { rounds = 5, earlier = "" }
local cores = kernel.threads()

local PULSE = "axil.simulation { dimension = 5, data = axil.data.gaussian { amplitude = %g, omega "
  .. "= 20 }, %s }:evolve { steps = %d, quiet = true }"
local JOBS = {
  { "48 x 48", PULSE:format(0.4, "grid = { nr = 48, nz = 48, circle = 2 }", 3000) },
  { "256 x 256", PULSE:format(0.4, "grid = { nr = 256, nz = 256, circle = 2 }", 100) },
  { "refined", PULSE:format(0.4, "grid = { nr = 64, nz = 64, circle = 2 }, refine = {}", 1000) },
  { "deeply refined", PULSE:format(0.6375, "grid = { nr = 32, nz = 32, circle = 2 }, "
    .. "refine = { tolerance = 1e-5 }, gauge = axil.gauge.critical {}", 90) },
}

local function seconds(program, job, copies, threads)
  local one = ("env -u OMP_NUM_THREADS %s '%s' -e '%s' 2>/dev/null & "):format(
    threads and "OMP_NUM_THREADS=" .. threads or "", program, job)
  local start = system.clock()
  assert(os.execute(one:rep(copies) .. "wait $! && wait"))
  return system.clock() - start
end

local function ratio(job, copies, other, threads)
  local ratios = {}
  for k = 1, run.rounds do
    ratios[k] = seconds(arg[-1], job, copies) / seconds(other, job, copies, threads)
  end
  table.sort(ratios)
  return ("%.2f (%.2f to %.2f)"):format(ratios[(#ratios + 1) // 2], ratios[1], ratios[#ratios])
end

for _, job in ipairs(JOBS) do
  print(job[1])
  print(("  %d runs, over one thread each:"):format(cores), ratio(job[2], cores, arg[-1], 1))
  print(("  one run, over %d fixed threads:"):format(cores), ratio(job[2], 1, arg[-1], cores))
  if run.earlier ~= "" then
    print("  one run, over the earlier axil:", ratio(job[2], 1, run.earlier))
  end
end
