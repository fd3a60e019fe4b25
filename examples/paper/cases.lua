-- The runs that several figures share.
local paper = require "paper"

local cases = {}

-- The paper's scheme, with settings from the middle of the ranges that it recommends.
cases.own_scheme = { scheme = "paper", damping_trace = 1, dissipation = 0.25, kappa = {},
  gauge = { "damped_wave", mu1 = 2, mu2 = 2 } }

cases.hole = paper.vary({ amplitude = { 0.8, -0.8 }, t = paper.quick and 0.5 or 3,
  snapshots = paper.quick and { 0, 0.2, 0.3, 0.4, 0.45 } or { 0, 0.3, 0.4, 0.6, 1 } },
  "cells", paper.quick and { 48, 64 } or { 144, 208 })

cases.string = paper.vary({ amplitude = { 1.2, -1.2 }, ez = 0.995, t = paper.quick and 0.8 or 6,
  snapshots = { 0, 0.5, 0.7 } },
  "cells", paper.quick and { { 64, 16 }, { 96, 24 } } or { { 128, 48 }, { 192, 72 } })

---Draws and reports the growth of the hole or of the string.
---@param figure axil.Figure
---@param runs paper.Run[] coarse and fine
function cases.add_growth(figure, runs)
  figure:add(paper.series(runs, "horizon_mass"), { labels = paper.map(runs, paper.grid),
    y_label = "horizon mass", style = { "line", "dashed" } })
  paper.report("outcome", runs[2].outcome)
  paper.measure("time of the first horizon", runs,
    function(run) return run.series.horizon_mass.x[1] end)
  paper.measure("first horizon mass", runs, function(run) return run.series.horizon_mass.y[1] end)
  paper.measure(("horizon mass at t = %g"):format(runs[2].t), runs,
    function(run) return paper.horizon(run).mass end)
end

-- Figures 15 and 16.
cases.damping = { settings = { dimension = 6, amplitude = { 0.3, -0.3 }, dissipation = 0.5,
  gauge = { "damped_wave", mu1 = 1, mu2 = 1 }, t = paper.quick and 6 or 150 } }
for k, strength in ipairs(paper.quick and { 0, 1 } or { 0, 0.07, 0.25, 1 }) do
  cases.damping[k] = { "κ = " .. strength, { kappa = { strength = strength, decay = 0 } } }
end
table.insert(cases.damping, { "κ = 0.05/(1 + 0.05t)", { kappa = {} } })

return cases
