-- Figure 9: the Ricci scalar along the equator, at several resolutions. In the paper's scheme each
-- curve is from the last step before the run fails.
package.path = arg[0]:gsub("[^/]*$", "?.lua;") .. package.path
local paper, threshold = require "paper", require "threshold"

local default_scheme, own_scheme = threshold.quoted(0.777, 256)
local runs, own, near = paper.run(default_scheme, own_scheme, threshold.rung(threshold.LADDER[2]))

local figure = axil.figure {}
---@param list paper.Run[]
---@param frame integer
---@param style table
local function add(list, frame, style)
  figure:add(paper.map(list, function(run) return run.frames[frame]:slice("ricci", { z = 0 }) end),
    paper.with(style, { style = #list == 2 and { "line", "dashed" } or "line",
      labels = paper.map(list, function(run)
        return ("%s, t = %.2f"):format(paper.grid(run), run.frames[frame].t)
      end) }))
end
add(own, 3, { title = paper.name(own[1]) .. ", paper's scheme", x_range = { 0, 0.5 }, log = true })
add(runs, 3, { title = "default scheme, with excision", x_range = { 0, 0.5 }, log = true })
add(near, 2, { title = paper.name(near[1]), x_range = { 0, 0.15 } })

paper.measure("paper's scheme, last time", own, function(run) return run.t end)
paper.measure("paper's scheme, r of the failure", own,
  function(run) return assert(tonumber(run.failure:match("r = ([^,]*)"))) end)
paper.report("paper's scheme, z of the failure",
  assert(tonumber(own[3].failure:match("z = ([%d.]*%d)"))))
paper.measure("paper's scheme, r of the horizon then", own,
  function(run) return math.max(table.unpack(paper.horizon(run).shape.r)) end)
for _, run in ipairs(paper.quick and {} or own) do
  local spike = run.frames[3]:slice("ricci", { z = 0 }):window(0.18, 0.25):abs()
  paper.report(("paper's scheme, %s, height of the spike"):format(paper.grid(run)),
    math.max(table.unpack(spike.y)))
end
paper.measure("default scheme, Ricci scalar at r = 0.27", runs,
  function(run) return run.frames[3]:value("ricci", 0.27, 0) end)
paper.finish(figure, { 1400, 400 })
