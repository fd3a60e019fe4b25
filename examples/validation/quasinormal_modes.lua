-- The l = 2 ringing of a black hole of unit radius, in the scalar field and in gravity. The
-- references are this project's own, from tests/reference/quasinormal_modes.py.
-- Takes half a minute.
local run = axil.parameters { quick = false, picture = "quasinormal_modes.png" }
local cells = run.quick and 56 or 96

local cases = {
  { "gravity", 5, 0.947739, -0.256094 }, { "scalar", 5, 1.510567, -0.357537 },
  { "gravity", 4, 0.747343, -0.177925 }, { "scalar", 4, 0.967288, -0.193518 },
  { "gravity", 6, 1.136904, -0.303576 }, { "scalar", 6, 2.011534, -0.501938 },
}

local curves = {}
for k = 1, run.quick and 2 or #cases do
  local field, dimension, omega, rate = table.unpack(cases[k])
  local sim = axil.simulation { dimension = dimension, grid = { nr = cells, nz = cells },
    data = axil.data.perturbed_hole { field = field, l = 2 } }
  local waves = sim:record_waves { radii = { 2 }, highest_mode = 2 }

  -- The fit starts once the overtones have died, and spans three more e-foldings.
  local from, to = -3.5 / rate, -6.5 / rate
  sim:evolve { t = to + 2, quiet = true }
  local wave = field == "gravity" and waves:strain(2) or waves:scalar(2)
  local fit = wave:window(from, to):fit("ringdown").parameters

  local name = ("%s, D = %d"):format(field, dimension)
  axil.compare(name .. ", real part", fit.omega, omega)
  axil.compare(name .. ", imaginary part", fit.rate, rate)
  curves[name] = wave - fit.offset
end
axil.plot(curves, run.picture, { log = true, y_label = "l = 2 at R = 2", legend = "outside" })
