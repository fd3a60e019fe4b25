-- A stable boson star, nudged and followed for 100 periods of its field, with G = 1. The references
-- are this project's own, from tests/reference/boson_star.py. Takes about half a minute.
local run = axil.parameters { quick = false, picture = "boson_star.png" }
local cells = run.quick and 32 or 64

local function star(perturbation)
  return axil.simulation { dimension = 4, G = 1, order = 6, grid = { nr = cells, nz = cells },
    potential = function(phi2) return phi2 / 2 end,
    data = axil.data.boson_star { amplitude = 0.04 * math.sqrt(2), perturbation = perturbation } }
end

-- In spherical symmetry, the mass is the integral of rho times the slope of the areal radius.
local function mass_density(p)
  local R_r, R_z = p.d_r(p.R), p.d_z(p.R)
  return p.rho * math.sqrt((p.g_zz * R_r ^ 2 - 2 * p.g_rz * R_r * R_z + p.g_rr * R_z ^ 2)
    / (p.g_rr * p.g_zz - p.g_rz ^ 2))
end

if not run.quick then axil.compare("ADM mass", star(0):mass(), 0.621082) end
local sim = star(2e-4)
local omega, charge = sim.parameters.data.omega, sim:noether_charge()
axil.compare("frequency of the field", omega, 0.883954)

local centre = sim:record("phi2", { every = { steps = 10 } })
sim:evolve { t = (run.quick and 40 or 100) * 2 * math.pi / omega }
axil.compare("mass at the end", sim:integral(mass_density), sim:mass())
axil.compare("charge at the end", sim:noether_charge(), charge)

local fit = centre:fit("ringdown")
axil.compare("frequency of the radial mode", fit.parameters.omega, 0.02873)
axil.plot({ centre, fit }, run.picture, { y_label = "|Φ|² at the centre" })
