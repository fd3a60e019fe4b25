-- The 5D scalar pulse of arXiv:0911.2011: it falls in, bounces and spreads around the Kaluza-Klein
-- circle. Takes a few seconds. Try: axil collapse.lua amplitude=0.3 nr=256 nz=192
local run = axil.parameters { amplitude = 0.4, nr = 128, nz = 96, t = 1, picture = "collapse.png" }

local sim = axil.simulation {
  dimension = 5,
  grid = { nr = run.nr, nz = run.nz, circle = 2 },
  potential = function(phi2) return phi2 end,
  data = axil.data.gaussian { amplitude = { run.amplitude, -run.amplitude }, omega = 20 },
}
print(("ADM mass %.6f"):format(sim:mass()))

local density = sim:record("rho", { against = "proper_time" })
sim:evolve { t = run.t }
print(("the central density peaked at %.2f, at proper time %.4f"):format(density:max()))
print(("the Hamiltonian constraint holds to %.1e"):format(sim:norm("hamiltonian")))

sim:plot("rho")
sim:plot("rho", run.picture, { mirror = true })
print("the picture is in " .. run.picture)
