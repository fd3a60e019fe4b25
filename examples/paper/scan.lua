-- What figures 12, 13, 15, 16 and 19 share: one setting is varied, in both schemes.
local paper, cases = require "paper", require "cases"

local scan = {}

---@class paper.Scan a list of { label, changes }
---@field settings table what they change
---@field cells? integer[] two resolutions

---@class paper.Variant
---@field label string
---@field own paper.Run[] in the paper's scheme, coarse and fine
---@field default paper.Run[] likewise, in the default scheme

---@param given paper.Scan
---@return paper.Variant[]
function scan.run(given)
  local cells, lists = paper.quick and { 16, 20 } or given.cells or { 24, 32 }, {}
  for k, variant in ipairs(given) do
    lists[2 * k - 1] = paper.vary(paper.with(cases.own_scheme, given.settings, variant[2]),
      "cells", cells)
    lists[2 * k] = paper.vary(paper.with(given.settings, variant[2]), "cells", cells)
  end
  local runs, variants = { paper.run(table.unpack(lists)) }, {}
  for k, variant in ipairs(given) do
    variants[k] = { label = variant[1], own = runs[2 * k - 1], default = runs[2 * k] }
  end
  return variants
end

local SCHEMES = { own = "paper's scheme", default = "default scheme" }
local LABELS = { hamiltonian = "Hamiltonian constraint", momentum = "momentum constraint",
  gauge = "gauge constraint" }

---Draws a row for each constraint's norm, with a panel for each scheme. Reports how long each run
---lasted, and the norm's rms over the last third of those that did not fail.
---@param variants paper.Variant[]
---@param norms string[]
---@param range number[]
---@return axil.Figure
function scan.figure(variants, norms, range)
  local figure = axil.figure { columns = 2 }
  for _, norm in ipairs(norms) do
    for _, scheme in ipairs { "own", "default" } do
      local fine = paper.map(variants, function(variant) return variant[scheme][2] end)
      figure:add(paper.series(fine, norm), { log = true, y_range = range, y_label = LABELS[norm],
        title = SCHEMES[scheme] .. ", " .. paper.grid(fine[1]), style = "line",
        labels = paper.map(variants, function(variant) return variant.label end),
        legend = scheme == "default" and "outside" })
    end
  end
  for _, scheme in ipairs { "own", "default" } do
    for _, variant in ipairs(variants) do
      local runs, name = variant[scheme], SCHEMES[scheme] .. ", " .. variant.label
      paper.measure(name .. ", last time", runs, function(run) return run.t end)
      for _, norm in ipairs(runs[2].failure and {} or norms) do
        paper.measure(name .. ", " .. LABELS[norm], runs,
          function(run) return run.series[norm]:window(2 * run.t / 3):rms() end)
      end
    end
  end
  return figure
end

return scan
