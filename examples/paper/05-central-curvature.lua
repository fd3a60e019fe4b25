-- Figure 5: the Ricci scalar at the centre against proper time, and the threshold of collapse.
package.path = arg[0]:gsub("[^/]*$", "?.lua;") .. package.path
local paper, threshold = require "paper", require "threshold"

local weakest, own_weakest = threshold.quoted(0.774, 128)
local strongest, own_strongest = threshold.quoted(0.85, 128)
local runs = { paper.run(weakest, strongest, own_weakest, own_strongest,
  table.unpack(paper.map(threshold.LADDER, threshold.rung))) }

---@param list paper.Run[]
---@return axil.Series in units of 1 / M^2
local function curvature(list)
  local run = paper.last(list)
  return run.series.ricci * run.mass ^ 2
end

local style = { log = true, y_label = "|Ricci scalar| M²", y_range = { 1, 1e8 } }
local figure = axil.figure {}
figure:add(paper.map({ table.unpack(runs, 1, 4) }, curvature), paper.with(style, {
  title = "the paper's amplitudes", style = { "line", "line", "dashed", "dashed" },
  labels = { "|Φ₀| = 1.0946", "|Φ₀| = 1.2021", "1.0946, paper's scheme", "1.2021, paper's scheme" },
}))
for k, name in ipairs { "default scheme", "paper's scheme" } do
  paper.measure(name .. ", Ricci scalar of 1.0946 at proper time 0.13", runs[2 * k - 1],
    function(run) return run.series.ricci:at(0.13) end)
end

local ladder, labels, below, above = { table.unpack(runs, 5) }, {}, 0, math.huge
for k, amplitude in ipairs(threshold.LADDER) do
  local outcome = threshold.outcome(ladder[k])
  labels[k] = ("%g, %s"):format(amplitude, outcome)
  paper.report(("outcome of %g"):format(amplitude), outcome)
  if outcome == "dispersed" then below = math.max(below, amplitude) end
  if outcome == "black hole" then above = math.min(above, amplitude) end
end
paper.report("threshold", (above + below) / 2, (above - below) / 2)
figure:add(paper.map(ladder, curvature), paper.with(style,
  { title = "across the threshold", labels = labels, x_range = { 0, 0.5 } }))
paper.finish(figure, { 1200, 440 })
