-- Masses and horizons of Brill waves and of two Brill-Lindquist holes, with G = 1. The references
-- are this project's own, from separate spectral calculations. Takes a few seconds.
local run = axil.parameters { quick = false, picture = "vacuum_data.png" }
local cells = run.quick and 96 or 192

local function slice(data)
  return axil.simulation { dimension = 4, G = 1, grid = { nr = cells, nz = cells }, data = data }
end
local function wave(a) return slice(axil.data.brill { amplitude = a }) end
local function holes(d)
  return slice(axil.data.brill_lindquist { { mass = 1, z = d / 2 }, { mass = 1, z = -d / 2 } })
end

-- Where a single horizon appears, between a parameter that has one and one that has not.
local function threshold(family, with, without)
  while math.abs(with / without - 1) > (run.quick and 2e-3 or 1e-5) do
    local middle = (with + without) / 2
    if #family(middle):horizons() == 1 then with = middle else without = middle end
  end
  return (with + without) / 2
end

local masses = { { 1, 0.0339295 }, { 5, 0.6991211 }, { 12, 4.669345 }, { 2, 0.1263409 },
  { 2.5, 0.1917155 }, { 4, 0.4597126 }, { 10, 2.913196 } }
for k = 1, run.quick and 2 or #masses do
  axil.compare("Brill mass, a = " .. masses[k][1], wave(masses[k][1]):mass(), masses[k][2])
end
local strong, close = wave(12), holes(1.5)
axil.compare("Brill area, a = 12", strong:horizons()[1].area, 1090.60)
axil.compare("Brill-Lindquist area, d = 1", holes(1):horizons()[1].area, 200.35819)
axil.compare("Brill-Lindquist area, d = 1.5", close:horizons()[1].area, 196.95949)
axil.compare("Brill threshold of a horizon", threshold(wave, 12, 11.7), 11.816)
axil.compare("Brill-Lindquist threshold of a horizon", threshold(holes, 1.5, 1.6), 1.532395)

local figure = axil.figure {}
local view = { horizons = true, mirror = true, log = true, r_range = { -3, 3 },
  z_range = { -3, 3 }, time = false }
view.title = "Brill wave, a = 12"
figure:add(strong, "W", view)
view.title = "Brill-Lindquist, d = 1.5"
figure:add(close, "W", view)
figure:plot(run.picture)
