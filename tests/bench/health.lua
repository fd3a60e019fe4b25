-- How well a run's warning tells its true error, on problems drawn at random from every family of
-- data. Each problem takes about ten seconds. Run it with AXIL and AXIL_ROOT set, as for a spec.
package.path = arg[0]:match("^(.*)/bench/") .. "/helpers/?.lua;" .. package.path
local known_errors = require "known_errors"

local run = axil.parameters { from = 1, problems = 48 }
local CLASSES = { { "over 10%", 0.1 }, { "1% to 10%", 0.01 }, { "0.1% to 1%", 0.001 },
  { "under 0.1%", -1 } }

local function count(error, warned)
  for _, class in ipairs(CLASSES) do
    if error > class[2] or error ~= error then
      class.runs, class.warned = (class.runs or 0) + 1, (class.warned or 0) + (warned and 1 or 0)
      return
    end
  end
end

for k = run.from, run.from + run.problems - 1 do
  local name, runs = known_errors.scan(k, known_errors.GRIDS)
  for _, each in ipairs(runs) do
    count(each.error, each.warning)
    print(("%3d %-14s %3d cells, order %d: error %.1e  %s"):format(k, name, each.cells, each.order,
      each.error, (each.warning or ""):match("not resolved[^\n]-%. ") or each.warning or ""))
  end
  io.stdout:flush()
end
for _, class in ipairs(CLASSES) do
  print(("error %-10s  %3d runs, of which %3d warn"):format(class[1], class.runs or 0,
    class.warned or 0))
end
