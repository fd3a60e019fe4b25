-- A resumable run with a driver gauge, a hand-over, series and output, for resume_spec to break.
local run = axil.parameters { nr = 16, nz = 12, steps = 40, every = 7, signal = "", at = 0,
  wall_limit = 1000, kill_after = 0.0, kill_in_group = 0, levels = 0 }

local sim = axil.resume("run.h5") or axil.simulation {
  dimension = 5,
  grid = { nr = run.nr, nz = run.nz, circle = 2 },
  potential = function(phi2) return phi2 end,
  gauge = axil.gauge.first_order_driver {},
  data = axil.data.gaussian { amplitude = { 0.05, -0.05 }, width = 0.5, omega = 3 },
  refine = run.levels > 0 and { levels = run.levels, tolerance = 1e-9, at_limit = "continue" }
    or nil,
}
sim:checkpoint { file = "run.h5", every = { steps = run.every }, wall_limit = run.wall_limit }
sim:output { directory = "out", every = { t = 0.11 }, fields = { "rho", "H_t" } }
sim:record("alpha", { every = { proper_time = 0.07 } })
sim:record("hamiltonian", { reduce = "norm", every = { steps = 3 }, against = "steps" })
sim:observe { action = function()
  if sim.steps == run.at then io.popen("kill -" .. run.signal .. " $PPID"):close() end
end }
local _ = run.kill_after > 0 and io.popen(("sleep %f; kill -KILL $PPID"):format(run.kill_after))

-- A kill that is sure to fall within a write, as one by the clock is not.
local tree, groups = require "axil.files.tree", 0
local write = tree.write
function tree.write(...)
  groups = groups + 1
  if groups == run.kill_in_group then io.popen("kill -KILL $PPID"):close() end
  return write(...)
end

if sim.t <= 0.1 then
  sim:evolve { t = 0.1, quiet = true }
  sim:set { gauge = axil.gauge.pretorius {}, handover = 0.25 }
end
sim:evolve { steps = run.steps - sim.steps, quiet = true }
sim:cancel("checkpoint")
sim:save("final.h5")
