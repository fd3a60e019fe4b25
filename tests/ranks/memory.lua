-- Prints how many bytes each rank's peak memory has grown by, after each use of a large mesh.
local ranks = require "axil.native.ranks"

local function use(cells, after)
  local options = { dimension = 5, grid = { nr = cells, nz = cells }, refine = { levels = 0 },
    data = axil.data.gaussian { amplitude = 0.1 } }
  axil.simulation(options):close()
  options.data = axil.data.black_hole {}
  local sim <close> = axil.simulation(options)
  after "data"
  sim:record_waves { radii = { 3 }, every = { steps = 1 } }
  sim:evolve { steps = 1, quiet = true }
  after "waves"
  assert(sim:horizons()[1])
  after "horizons"
  sim:plot("alpha", cells .. ".png")
  after "plot"
  sim:snapshot(cells .. "-snapshot.h5", { fields = { "alpha", "g_rr", "g_zz", "W" } })
  after "snapshot"
  sim:save(cells .. ".h5")
  after "checkpoint"
  sim:close()
  axil.load(cells .. ".h5"):close()
  after "load"
end

use(96, function() end)
local before = ranks.tally()
use(512, function(stage)
  local line = { stage }
  for k, tally in ipairs(ranks.tally()) do line[k + 1] = tally.peak_bytes - before[k].peak_bytes end
  print(table.concat(line, " "))
end)
