-- The cost of a step with three recordings, and the memory, as a run grows long. The grid is tiny,
-- so that the recordings are most of the cost. Takes about two minutes.
local system = require "axil.native.system"

local run = axil.parameters { steps = 1000000 }
local WINDOW, NAMES = 5000, { "rho", "alpha", "phi_re" }

local function recorded()
  local sim = axil.simulation { dimension = 5, grid = { nr = 8, nz = 8, circle = 2 },
    data = axil.data.gaussian { amplitude = 0.01 }, health = "silent" }
  for _, name in ipairs(NAMES) do sim:record(name) end
  return sim
end

local function seconds_per_step(sim)
  local least = math.huge
  for _ = 1, 5 do
    local start = system.clock()
    sim:evolve { steps = WINDOW // 5, quiet = true }
    least = math.min(least, (system.clock() - start) / (WINDOW // 5))
  end
  return least
end

local function megabytes(key)
  local status <close> = assert(io.open "/proc/self/status")
  return status:read("a"):match(key .. ":%s*(%d+)") / 1024
end

local sim, steps, first = recorded(), 10000, nil
print("    steps   us per step   over the first   samples, MB   all else at its peak, MB")
while steps <= run.steps do
  sim:evolve { steps = steps - WINDOW - sim.steps, quiet = true }
  local cost = seconds_per_step(sim)
  first = first or cost
  -- A list of Lua's has 16 bytes for each number, and room for a power of two.
  local samples = #NAMES * 2 * 16 * 2 ^ math.ceil(math.log(steps + 1, 2)) / 2 ^ 20
  print(("%9d %13.1f %16.2f %13.1f %26.1f"):format(steps, 1e6 * cost, cost / first, samples,
    megabytes "VmHWM" - samples))
  steps = steps * 10
end
