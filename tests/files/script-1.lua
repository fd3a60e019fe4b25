-- A user's script for the first release, with every kind of observer and of traced function. It
-- wrote the samples in script-1/, and must go on from them in every later axil, so it never
-- changes.
local run = axil.parameters { t = 0.2 }

local sim = axil.resume("hole.h5") or axil.simulation { dimension = 5,
  grid = { nr = 48, nz = 48 }, data = axil.data.perturbed_hole { field = "scalar", l = 0 } }
sim:checkpoint { file = "hole.h5", every = { t = 0.2 } }
sim:output { directory = "frames", every = { t = 0.2 }, fields = { "alpha" } }
sim:record(function(p) return p.phi2 * p.R ^ 2 end, { at = { 2, 0 }, every = { t = 0.1 },
  name = "shell" })
sim:stop_when("phi2", { reduce = "max", above = 1, name = "strong" })
sim:observe { name = "idle", action = function() end }
local waves = sim:record_waves { radii = { 2 }, highest_mode = 2, every = { t = 0.025 } }
sim:evolve { t = run.t, quiet = true }
print("hole", #sim.series.shell, #waves:scalar(0, 2), #axil.snapshots("frames"), #sim:horizons())

local paper = axil.resume("paper.h5") or axil.simulation { dimension = 5, formulation = "reduced",
  max_residual = 1e-5, grid = { nr = 12, nz = 8, circle = 2 },
  data = axil.data.gaussian { amplitude = 0.05, width = 0.5 } }
paper:evolve { t = run.t, quiet = true }
paper:save("paper.h5")
print("paper", paper.t, paper:residual() <= 1e-5)

local search = axil.threshold { between = { 0.4, 1.2 }, tolerance = 0.4, file = "search.txt",
  quiet = true, on_finish = function(new) print("a new run at", new.parameter) end,
  family = function(amplitude)
    return axil.simulation { dimension = 5, grid = { nr = 32, nz = 32, circle = 2 },
      gauge = axil.gauge.critical {}, potential = function(phi2) return phi2 end,
      refine = { tolerance = 1e-2, horizon_cells = 12, boxes = { { r = { 0, 0.1 }, level = 1 } },
        level_at = function(p) return p.rho > 100 and 1 or 0 end },
      data = axil.data.gaussian { amplitude = amplitude, omega = 20,
        lapse = function(psi) return psi ^ -4 end } }
  end }
print("search", #search, search.value)
