-- What refinement costs and saves, on the paper's 5D pulse just below its threshold. One thread:
--   build/axil tests/bench/refinement.lua [amplitude=0.6374] [cells=512]
-- With compare=false it gives only the cost per cell, and takes seconds instead of minutes.
local State = require "axil.core.state"
local kernel = require "axil.native.kernel"

local run = axil.parameters { amplitude = 0.6374, cells = 512, compare = true }
local PAST_THE_PEAK, ROUNDS = 0.8, 21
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

-- Its finest cells are those of the uniform grid.
local function limited(base, tolerance)
  local levels = math.floor(math.log(run.cells / base, 2) + 0.5)
  return pulse(base, { levels = levels, tolerance = tolerance, at_limit = "continue" })
end

-- Processor seconds for each step of a leaf's cell. Regridding and parents count as overhead.
local function cost(sim, steps)
  local evolution = State.find(sim).evolution
  local work, started = evolution:work(), os.clock()
  sim:evolve { steps = steps, quiet = true }
  return (os.clock() - started) / (evolution:work() - work)
end

local refined, small, ratios = limited(32, 1e-5), pulse(128), {}
refined:evolve { t = 0.6, quiet = true }
for round = 1, ROUNDS do ratios[round] = cost(refined, 1) / cost(small, 8) end
table.sort(ratios)
print(("cost per cell of a leaf, over that of 128 x 128: %.2f"):format(ratios[(ROUNDS + 1) // 2]))
if not run.compare then return end

local function central_density(make, ...)
  local started = os.clock()
  local sim <close> = make(...)
  local density = sim:record("rho", { every = { t = 0.025 } })
  sim:evolve { t = PAST_THE_PEAK, quiet = true }
  return density, os.clock() - started
end

-- No tolerance refines the far cells, so the reference needs a fine base grid too.
local reference = central_density(pulse, run.cells // 2, { tolerance = 3e-7 })
local function report(label, density, seconds)
  local worst = (density - reference):abs()
  print(("%-32s error %.1e, %.1f s"):format(label, math.max(table.unpack(worst.y))
    / reference:max(), seconds))
  io.stdout:flush()
  return seconds
end

local uniform = report(("uniform, %d"):format(run.cells), central_density(pulse, run.cells))
for _, base in ipairs { 32, 128 } do
  for _, tolerance in ipairs { 1e-4, 1e-5, 3e-6 } do
    local seconds = report(("base %d, tolerance %g"):format(base, tolerance),
      central_density(limited, base, tolerance))
    print(("  %.1f times as fast"):format(uniform / seconds))
  end
end
