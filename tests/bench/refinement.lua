-- What refinement costs and saves, on the paper's 5D pulse just below its threshold. One thread:
--   build/axil tests/bench/refinement.lua [amplitude=0.6374] [levels=4] [tolerances=1e-4,1e-5]
-- With uniform=false it leaves out the uniform grid at the finest spacing, which takes minutes.
local kernel = require "axil.core.kernel"
local state = require "axil.simulation.state"

local run = axil.parameters { amplitude = 0.6374, levels = 4, uniform = true,
  tolerances = { 1e-4, 1e-5, 5e-6, 2e-6 }, reference = 2e-7 }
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

local function limited(tolerance)
  return pulse(BASE, { levels = run.levels, tolerance = tolerance, at_limit = "continue" })
end

-- Processor seconds for each step of a leaf's cell. Regridding and parents count as overhead.
local function cost(sim, steps)
  local evolution = state.find(sim).evolution
  local work, started = evolution:work(), os.clock()
  sim:evolve { steps = steps, quiet = true }
  return (os.clock() - started) / (evolution:work() - work)
end

local function cost_over_uniform()
  local refined, uniform, ratios = limited(1e-5), pulse(128), {}
  refined:evolve { t = 0.6, quiet = true }
  for round = 1, ROUNDS do ratios[round] = cost(refined, 1) / cost(uniform, 8) end
  table.sort(ratios)
  return ratios[(ROUNDS + 1) // 2]
end

local function central_density(make, ...)
  local started = os.clock()
  local sim <close> = make(...)
  local density = sim:record("rho", { every = { t = 0.025 } })
  sim:evolve { t = PAST_THE_PEAK, quiet = true }
  return density, os.clock() - started
end

print(("cost per cell of a leaf, over that of 128 x 128: %.2f"):format(cost_over_uniform()))

local reference = central_density(pulse, BASE, { tolerance = run.reference })
local function report(label, density, seconds)
  local worst = 0
  for k, value in ipairs(reference.y) do worst = math.max(worst, math.abs(density.y[k] - value)) end
  print(("%-28s error %.1e, %.1f s"):format(label, worst / reference:max(), seconds))
  io.stdout:flush()
  return seconds
end

local cells = BASE << run.levels
local uniform = run.uniform
  and report(("uniform %d x %d"):format(cells, cells), central_density(pulse, cells))
for _, tolerance in ipairs(run.tolerances) do
  local seconds = report(("refined, tolerance %g"):format(tolerance),
    central_density(limited, tolerance))
  if uniform then print(("  %.1f times as fast"):format(uniform / seconds)) end
end
