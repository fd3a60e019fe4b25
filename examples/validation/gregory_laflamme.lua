-- The growth of a ripple on a black string of unit radius. The references are this project's own,
-- from tests/reference/gregory_laflamme.py. Takes half a minute.
local run = axil.parameters { quick = false, picture = "gregory_laflamme.png" }
local grid = run.quick and { nr = 48, nz = 12 } or { nr = 96, nz = 24 }
local duration = run.quick and 60 or 120
local curves = {}

-- Half the difference in the horizon's areal radius between the ripple's crest and its trough.
local function ripple(sim)
  local shape = sim:horizons()[1].shape
  local function radius(k) return sim:value("R", shape.r[k], shape.z[k]) end
  return (radius(#shape.z // 2 + 1) - radius(1)) / 2
end

local function growth_rate(dimension, length, time)
  local sim = axil.simulation { dimension = dimension,
    grid = { nr = grid.nr, nz = grid.nz, circle = length },
    data = axil.data.perturbed_string { amplitude = 1e-7 } }
  local size = axil.series { x_name = "t" }
  sim:observe { every = { t = 2 }, action = function() size:append(sim.t, ripple(sim)) end }
  sim:evolve { t = time, quiet = true }
  curves[("D = %d, length %g"):format(dimension, length)] = size
  return size:window(2 * time / 3):fit("exponential").parameters.rate
end

axil.compare("D = 5, length 10", growth_rate(5, 10, duration), 0.063281)
if not run.quick then
  axil.compare("D = 5, length 8", growth_rate(5, 8, duration), 0.026459)
  axil.compare("D = 5, length 16", growth_rate(5, 16, duration), 0.091619)
  axil.compare("D = 6, length 10", growth_rate(6, 10, 0.6 * duration), 0.133914)
end

-- The rate changes sign between these two lengths.
local short, long = growth_rate(5, 7, duration), growth_rate(5, 7.4, duration)
axil.compare("growth at length 7, if any", math.max(short, 0), 0)
axil.compare("D = 5, critical wavenumber",
  2 * math.pi * (long / 7 - short / 7.4) / (long - short), 0.87616)

axil.plot(curves, run.picture, { log = true, y_label = "ripple in the horizon's radius" })
