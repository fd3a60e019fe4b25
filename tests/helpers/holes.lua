-- Runs that make black holes, with nothing chosen but the dimension, the grid and the data.
local largest = require "largest"
local pulses = require "pulses"
local tables = require "axil.util.tables"

local holes = {}

local function pulse(amplitude, changes)
  return pulses.data(tables.merged({ amplitude = { amplitude, -amplitude } }, changes))
end

-- The paper's pulse, amplitude (1 - i), with periodic z.
function holes.collapse(amplitude, nr, nz, dimension)
  return pulses.simulation { dimension = dimension, grid = { nr = nr, nz = nz, circle = 2 },
    data = pulse(amplitude) }
end

function holes.string(nr, nz)
  return pulses.simulation { grid = { nr = nr, nz = nz, circle = 2 },
    data = pulse(1.2, { ez = 0.995 }) }
end

function holes.unequal_pair(nr, nz)
  return pulses.simulation { grid = { nr = nr, nz = nz },
    data = pulse(1, { z0 = 0.6 }) + pulse(0.85, { z0 = -0.6 }) }
end

-- The gain in the horizons' mass between two times, and the part that their fluxes account for.
function holes.budget(sim, from, to)
  local mass = sim.series.horizon_mass:window(from, to)
  local flux = (sim.series.horizon_flux + sim.series.horizon_gravitational_flux):window(from, to)
  return mass.y[#mass.y] - mass.y[1], flux:mean() * (mass.x[#mass.x] - mass.x[1])
end

-- The most that the total area has strayed from its first value, as a fraction.
function holes.area_drift(sim)
  local areas, worst = sim.series.horizon_area.y, 0
  for _, area in ipairs(areas) do worst = largest(worst, math.abs(area / areas[1] - 1)) end
  return worst
end

-- The most that the total area has fallen below an earlier value, as a fraction.
function holes.area_fall(sim)
  local highest, worst = 0, 0
  for _, area in ipairs(sim.series.horizon_area.y) do
    highest = math.max(highest, area)
    worst = largest(worst, 1 - area / highest)
  end
  return worst
end

function holes.report(...)
  print(string.format(...))
  io.stdout:flush()
end

return holes
