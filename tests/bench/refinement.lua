-- What refinement costs and saves, on the paper's 5D pulse just below its threshold. One thread:
--   build/axil tests/bench/refinement.lua [amplitude=0.6374] [levels=4] [tolerance=1e-5]
-- With uniform=false it leaves out the uniform grid at the finest spacing, which takes minutes.
local kernel = require "axil.core.kernel"
local state = require "axil.simulation.state"

local run = axil.parameters { amplitude = 0.6374, levels = 4, tolerance = 1e-5, uniform = true }
local BASE, PAST_THE_PEAK, ROUNDS = 32, 0.8, 21
kernel.threads(1)

local function pulse(cells, refine)
  return axil.simulation {
    dimension = 5,
    grid = { nr = cells, nz = cells, circle = 2 },
    potential = axil.potential.polynomial {},
    gauge = axil.gauge.critical {},
    data = axil.data.gaussian { amplitude = run.amplitude, omega = 20 },
    refine = refine,
  }
end

local function limited()
  return pulse(BASE, { levels = run.levels, tolerance = run.tolerance, at_limit = "continue" })
end

-- Processor seconds for each step of a leaf's cell. Regridding and parents count as overhead.
local function cost(sim, steps)
  local evolution = state.find(sim).evolution
  local work, started = evolution:work(), os.clock()
  sim:evolve { steps = steps, quiet = true }
  return (os.clock() - started) / (evolution:work() - work)
end

local function cost_over_uniform()
  local refined, uniform, ratios = limited(), pulse(128), {}
  refined:evolve { t = 0.6, quiet = true }
  for round = 1, ROUNDS do ratios[round] = cost(refined, 1) / cost(uniform, 8) end
  table.sort(ratios)
  return ratios[(ROUNDS + 1) // 2]
end

local function peak_density(make, ...)
  local started = os.clock()
  local sim <close> = make(...)
  local density = sim:record("rho", { against = "proper_time" })
  sim:evolve { t = PAST_THE_PEAK, quiet = true }
  return density:max(), os.clock() - started
end

print(("cost per cell of a leaf, over that of 128 x 128: %.2f"):format(cost_over_uniform()))

local reference = peak_density(pulse, BASE, { tolerance = run.tolerance / 30 })
local function report(label, peak, seconds)
  print(("%-20s peak density %.1f, error %.1e, %.1f s"):format(label, peak,
    math.abs(peak / reference - 1), seconds))
  io.stdout:flush()
  return seconds
end
print(("%-20s peak density %.1f"):format("reference", reference))
local refined = report("refined", peak_density(limited))
if run.uniform then
  local cells = BASE << run.levels
  local uniform = report(("uniform %d x %d"):format(cells, cells), peak_density(pulse, cells))
  print(("the uniform grid's time over the refined one's: %.1f"):format(uniform / refined))
end
