-- What the scripts for the figures of arXiv:0911.2011 share: their parameters, runs and reports.
local cache, evolve = require "cache", require "evolve"

local options = axil.parameters { quick = false, directory = "paper", format = "png" }

if not ({ png = true, svg = true, pdf = true })[options.format] then
  error(("'format' must be png, svg or pdf, not '%s'"):format(options.format), 0)
end

local paper = { quick = options.quick }

local directory = options.directory .. (options.quick and "/quick" or "")
local RUNS = directory .. "/runs"
if not os.execute(("mkdir -p -- '%s'"):format(RUNS:gsub("'", [['\'']]))) then
  error(("cannot make the directory '%s'"):format(RUNS), 0)
end

local report, doubts, seconds = {}, {}, 0 -- of the figure in hand

---A copy of some settings, with changes.
---@param ... table the settings, then each set of changes
---@return paper.Settings
function paper.with(...)
  local copy = {}
  for _, settings in ipairs { ... } do
    for key, value in pairs(settings) do copy[key] = value end
  end
  return copy
end

---The settings once for each value of a key.
---@param settings table
---@param key string
---@param values any[]
---@return paper.Settings[]
function paper.vary(settings, key, values)
  local list = {}
  for k, value in ipairs(values) do list[k] = paper.with(settings, { [key] = value }) end
  return list
end

---Applies a function to each item of a list.
---@param list any[]
---@param f fun(item: any): any
---@return table list
function paper.map(list, f)
  local results = {}
  for k, item in ipairs(list) do results[k] = f(item) end
  return results
end

---Where to keep a file that saves work when a script is run again.
---@param name string
---@return string
function paper.kept(name)
  return RUNS .. "/" .. name
end

---@param wanted paper.Settings[]
function paper.compute(wanted)
  cache.fill(RUNS, wanted)
end

---@param run paper.Run
local function note_doubt(run)
  local text = ("%s on %s%s"):format(paper.name(run), paper.grid(run),
    run.settings.scheme and " in the paper's scheme" or "")
  if not doubts[text] then doubts[#doubts + 1], doubts[text] = text, true end
end

---Gives a list of runs for each list of settings. A figure asks for all of its runs at once.
---@param ... paper.Settings[]
---@return paper.Run[] ...
function paper.run(...)
  local wanted = {}
  for _, list in ipairs { ... } do table.move(list, 1, #list, #wanted + 1, wanted) end
  -- all.lua gathers the wishes of every figure first, which keeps the cores busy.
  if coroutine.isyieldable() then coroutine.yield(wanted) else paper.compute(wanted) end
  report, doubts, seconds = {}, {}, 0
  return table.unpack(paper.map({ ... }, function(list)
    return paper.map(list, function(settings)
      local run = cache.read(RUNS, settings)
      seconds = seconds + run.seconds
      if run.doubt then note_doubt(run) end
      return run
    end)
  end))
end

---@param list any[]
---@return any
function paper.last(list)
  return list[#list]
end

---One recording from each of the runs.
---@param runs paper.Run[]
---@param name string
---@return axil.Series[]
function paper.series(runs, name)
  return paper.map(runs, function(run) return run.series[name] end)
end

---The horizon with which a run ended.
---@param run paper.Run
---@return axil.Horizon
function paper.horizon(run)
  return paper.last(run.frames):horizons()[1]
    or error(("%s has no horizon at t = %g"):format(paper.name(run), run.t), 2)
end

---A run's data, as the paper writes them.
---@param run paper.Run
---@return string
function paper.name(run)
  local amplitude, ez = run.settings.amplitude, run.settings.ez
  return (type(amplitude) == "table" and ("Φ₀ = %g(1−i)"):format(amplitude[1])
    or ("Φ₀ = %g"):format(amplitude)) .. (ez and (", ez = %g"):format(ez) or "")
end

---@param run paper.Run
---@return string
function paper.grid(run)
  return ("%d × %d"):format(evolve.cells(run.settings))
end

---Adds a line to the figure's report.
---@param name string
---@param value number | string
---@param uncertainty? number
function paper.report(name, value, uncertainty)
  report[#report + 1] = ("%s: %s%s\n"):format(name,
    type(value) == "number" and ("%.6g"):format(value) or value,
    uncertainty and (" +- %.2g"):format(uncertainty) or "")
end

---Reports a measure of the finest run. Its error is the difference from the next finest.
---@param name string
---@param runs paper.Run[] from coarse to fine
---@param measure fun(run: paper.Run): number, ...any
function paper.measure(name, runs, measure)
  local fine = measure(runs[#runs])
  paper.report(name, fine, math.abs(fine - measure(runs[#runs - 1])))
end

---Writes the picture and the report, under the name of the script that calls this.
---@param figure axil.Figure
---@param size integer[] in pixels
---@param spent? number CPU seconds, if the runs were not those of paper.run
function paper.finish(figure, size, spent)
  local stem = directory .. "/" .. debug.getinfo(2, "S").source:match("([^/@]*)%.lua$")
  figure:plot(stem .. "." .. options.format, { size = size })
  if doubts[1] then paper.report("not resolved", table.concat(doubts, "; ")) end
  paper.report("CPU seconds of its runs", ("%.1f"):format(spent or seconds))
  local file <close> = assert(io.open(stem .. ".txt", "w"))
  assert(file:write(table.concat(report)))
  print(("%s.%s\n  %s"):format(stem, options.format, table.concat(report, "  "):sub(1, -2)))
end

return paper
