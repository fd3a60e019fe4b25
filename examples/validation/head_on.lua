-- Two equal black holes fall together from rest, merge and ring down. Lengths are in units of the
-- radius of one hole of their total mass. Takes a minute, or several with dimension=4.
local run = axil.parameters { quick = false, dimension = 6, resolution = 1.0,
  picture = "head_on.png" }

-- The fraction of the mass that holes from far apart radiate (in D = 6, from arXiv:1609.01292), and
-- the l = 2 quasinormal frequency.
local known = assert(({
  [4] = { mass = 0.5, fraction = 5.5e-4, omega = 0.747343 },
  [5] = { mass = 3 * math.pi / 8, fraction = 8.9e-4, omega = 0.947739 },
  [6] = { mass = 2 * math.pi / 3, fraction = 8.19e-4, omega = 1.136904 },
})[run.dimension], "the dimension must be 4, 5 or 6")

-- The data hold a little radiation of their own, which has passed by u = `clean`. In four
-- dimensions it cannot be told from that of the fall; the holes also start smaller there, and
-- their waves are longer.
local setup = { distance = 4, nr = 128, nz = 224, cell = 0.05, stretch = 2, radii = { 10, 12, 14 },
  clean = 8 }
if run.dimension == 4 then
  setup = { distance = 4, nr = 220, nz = 400, cell = 0.016, stretch = 4, radii = { 16, 20, 24 } }
end
if run.quick then
  setup = { distance = 1.5, nr = 56, nz = 100, cell = run.dimension == 4 and 0.02 or 0.05,
    stretch = 2, radii = { 4 } }
end

local sim = axil.simulation {
  dimension = run.dimension, G = 1,
  grid = { nr = math.floor(run.resolution * setup.nr), nz = math.floor(run.resolution * setup.nz),
    r_scale = setup.nr * setup.cell, z_scale = setup.nz * setup.cell, stretch = setup.stretch },
  data = axil.data.brill_lindquist { { mass = known.mass / 2, z = setup.distance / 2 },
    { mass = known.mass / 2, z = -setup.distance / 2 } },
}
local waves = sim:record_waves { radii = setup.radii, highest_mode = 4, every = { steps = 12 } }
local farthest = setup.radii[#setup.radii]
axil.compare("horizons at first", #sim:horizons(), 2)
repeat sim:evolve { t = sim.t + 1, quiet = true } until #sim:horizons() == 1
print(("one horizon by t = %g"):format(sim.t))
sim:evolve { t = sim.t + farthest + 22 / known.omega }

local strain, _, loudest = waves:strain(2, farthest), waves:power(farthest):max()
local ringing = strain:window(loudest + 5 / known.omega):fit("ringdown")
axil.compare("frequency of the ringdown", ringing.parameters.omega, known.omega)

local function fraction(radius)
  return waves:power(radius):window(setup.clean):integral() / sim:mass()
end
for _, radius in ipairs(setup.radii) do
  print(("%.3e of the mass crossed the radius %g"):format(fraction(radius), radius))
end
if not run.quick then axil.compare("radiated fraction", fraction(), known.fraction) end
axil.compare("final mass", sim:horizons()[1].mass, sim:mass() - waves:energy())

local figure = axil.figure { title = ("A head-on collision in D = %d"):format(run.dimension) }
figure:add({ strain, ringing }, { y_label = "strain, l = 2" })
figure:add(sim.series.horizon_area, { y_label = "area of the horizons" })
figure:plot(run.picture)
