-- Figure 18: what is left of the difference equations when a step's relaxation ends.
package.path = arg[0]:gsub("[^/]*$", "?.lua;") .. package.path
local paper, cases = require "paper", require "cases"

local HEIGHTS, CELLS = { 0, 0.5, 1 }, paper.quick and { 16, 32, 64 } or { 32, 64, 128 }
local pulse = paper.with(cases.own_scheme,
  { dimension = 6, amplitude = 1, width = math.sqrt(0.125), residuals = HEIGHTS, t = 0.25 })
-- A max_residual that never binds leaves every step with a single sweep.
local fixed, solved = paper.run(
  paper.vary(paper.with(pulse, { max_residual = 1000 }), "cells", CELLS),
  paper.vary(paper.with(pulse, { max_residual = 1e-6 }), "cells", CELLS))

local figure = axil.figure { title = ("D = 6, %s, t = %g"):format(paper.name(fixed[1]), pulse.t) }
for _, z in ipairs(HEIGHTS) do
  figure:add(paper.series(fixed, "residual " .. z), { title = "z = " .. z, log = true,
    x_range = { 0, 2 }, y_range = { 1e-4, 2 }, labels = paper.map(fixed, paper.grid) })
end
for k = 1, #CELLS do
  for _, run in ipairs { fixed[k], solved[k] } do
    local name = ("%s, max_residual %g, "):format(paper.grid(run), run.settings.max_residual)
    paper.report(name .. "sweeps", run.sweeps)
    paper.report(name .. "residual", run.residual)
    paper.report(name .. "Hamiltonian constraint", paper.last(run.series.hamiltonian.y))
  end
end
paper.finish(figure, { 1400, 400 })
