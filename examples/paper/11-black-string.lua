-- Figure 11: data that are nearly uniform around the Kaluza-Klein circle collapse to a black
-- string.
package.path = arg[0]:gsub("[^/]*$", "?.lua;") .. package.path
local paper, cases = require "paper", require "cases"

local runs = paper.run(cases.string)

local figure = axil.figure { title = paper.name(runs[2]) }
local style = { mirror = "z", r_range = { 0, 1 }, z_range = { -1, 1 }, aspect = 1 }
for _, quantity in ipairs { "ricci", "rho" } do
  for k = 2, 3 do figure:add(runs[2].frames[k], quantity, style) end
  if quantity == "ricci" then
    figure:add(paper.last(runs[2].frames), quantity,
      paper.with(style, { r_range = { 0, 2 } }))
  end
end
cases.add_growth(figure, runs)
paper.measure("areal radius", runs, function(run) return paper.horizon(run).areal_radius end)
paper.finish(figure, { 1200, 650 })
