-- Figure 3: a weak pulse falls in, bounces, and interferes with itself around the Kaluza-Klein
-- circle.
package.path = arg[0]:gsub("[^/]*$", "?.lua;") .. package.path
local paper = require "paper"

local pulse = { amplitude = { 0.35, -0.35 }, snapshots = { 0, 0.4, 0.9, 1.6, 2.6 },
  record = { "rho" }, t = paper.quick and 3 or 10 }
local runs = paper.run(paper.vary(pulse, "cells", paper.quick and { 32, 48 } or { 96, 128 }))

local figure = axil.figure { title = paper.name(runs[2]) }
for _, frame in ipairs(runs[2].frames) do
  figure:add(frame, "rho", { r_range = { 0, 3 }, z_range = { -1, 1 } })
end
paper.measure("peak central density", runs, function(run) return run.series.rho:max() end)
paper.measure("peak over initial density", runs,
  function(run) return run.series.rho:max() / run.series.rho.y[1] end)
paper.report("outcome", runs[2].outcome)
paper.finish(figure, { 1300, 540 })
