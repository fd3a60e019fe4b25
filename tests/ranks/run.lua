-- A resumable run of a moving hole, whose blocks and excised region both change, for ranks_spec to
-- compare.
local State = require "axil.core.state"

local run = axil.parameters { stop_at = 0 }

local sim = axil.resume("run.h5") or axil.simulation {
  dimension = 5,
  grid = { nr = 32, nz = 64, reflect = false, r_scale = 3, z_scale = 3 },
  data = axil.data.black_hole { speed = 0.4 },
  refine = { levels = 2, tolerance = 1e-2, horizon_cells = 12, at_limit = "continue",
    level_at = function(p) return p.t > 0.05 and p.z > 4 and p.z < 5 and p.r < 1 and 2 or 0 end },
}
sim:checkpoint { file = "run.h5" }
sim:output { directory = "out", every = { steps = 3 }, fields = { "alpha" } }
sim:record("hamiltonian", { reduce = "norm" })
local waves = sim:record_waves { radii = { 3 }, every = { steps = 2 } }
sim:observe { action = function()
  local excised = State.find(sim).evolution:excised()
  print(sim.steps, #sim:blocks(), table.concat(excised.cells, " "))
  if sim.steps == run.stop_at then io.popen("kill -TERM $PPID"):close() end
end }

if sim.steps <= 2 then
  sim:evolve { steps = 2 - sim.steps, quiet = true }
  sim:set { gauge = axil.gauge.first_order_driver {}, handover = 5 }
end
sim:evolve { steps = 12 - sim.steps, quiet = true }
sim:cancel("checkpoint")

local copy = sim:clone()
assert(not pcall(copy.set, copy, { handover = 0,
  gauge = axil.gauge.new { source = function(p) return math.log(-p.alpha), 0, 0 end } }))
copy:save("final.h5")
sim:plot("alpha", "alpha.svg", { blocks = true })
print(("%a %a %a"):format(sim:horizons()[1].area, sim:charges().adm_mass, (waves:energy(3))))
