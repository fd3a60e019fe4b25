-- What axil.threshold returns: the bracket, the runs, and the scaling law.
local Figure = require "axil.plot.figure"
local csv = require "axil.util.csv"
local errors = require "axil.util.errors"
local journal = require "axil.studies.threshold.journal"
local manual = require "axil.util.manual"
local scaling = require "axil.studies.threshold.scaling"
local schema = require "axil.util.schema"
local tabulate = require "axil.util.tabulate"

---@class axil.Search
---@field [integer] axil.ThresholdRun in order of parameter
---@field lower number
---@field upper number
---@field value number
---@field error number
---@field converged boolean
---@field reason string
---@field doubt? string
local methods = {}
local Search = { __name = "search", __index = methods }

local SEARCH = schema.instance(Search, "a search for a threshold (call its methods with a colon)")

-- Nearer than this many times the threshold's error, a run's distance is too poorly known.
local CLEARANCE = 5

---@class axil.Approach
---@field sign 1 | -1 the side of the threshold on which data disperse
---@field from number the farthest distance to fit, by default
---@field to number the nearest

---@type table<axil.Search, axil.Approach>
local approaches = setmetatable({}, { __mode = "k" })

---@param runs axil.ThresholdRun[]
---@param found axil.Bracket
---@param approach axil.Approach
---@return axil.Search
function Search.new(runs, found, approach)
  local search = table.move(runs, 1, #runs, 1, setmetatable({}, Search))
  search.lower, search.upper, search.error = found.lower, found.upper,
    (found.upper - found.lower) / 2
  search.value, approaches[search] = search.lower + search.error, approach
  return search
end

---The least relative distance from the threshold that its bracket fixes well enough.
---@param search axil.Search
---@return number
function Search.clearance(search)
  return CLEARANCE * search.error / math.abs(search.value)
end

---The relative distance of a run from the threshold, positive on the side that disperses.
---@param search axil.Search
---@param run axil.ThresholdRun
---@return number
function Search.distance(search, run)
  return approaches[search].sign * (run.parameter - search.value) / math.abs(search.value)
end

---@param search axil.Search
---@param header string[]
---@return any[][]
local function rows_of(search, header)
  local rows = {}
  for i, run in ipairs(search) do
    rows[i] = {}
    for k, key in ipairs(header) do rows[i][k] = run[key] end
  end
  return rows
end

---@param self axil.Search
---@return string
function Search:__tostring()
  local header = table.move(journal.COLUMNS, 1, #journal.COLUMNS - 1, 1, {})
  local rows, notes = rows_of(self, header), {}
  for i, run in ipairs(self) do
    rows[i][1] = ("%.15g"):format(run.parameter)
    if run.outcome == "failed" or run.outcome == "undecided" then
      notes[#notes + 1] = ("%s: %s\n"):format(rows[i][1], run.reason)
    end
  end
  return ("%s\n%sThe threshold is between %.15g and %.15g: %s.%s"):format(tabulate(header, rows),
    table.concat(notes), self.lower, self.upper, self.reason,
    self.doubt and ("\n%s."):format(self.doubt) or "")
end

local csv_options = csv.options("search:write_csv")

methods.write_csv = manual.define({
  usage = "search:write_csv(file [, options])",
  doc = "Writes the runs of a search as CSV, one row for each.",
  options = csv_options,
},
---@param self axil.Search
---@param file string
---@param options? table
function(self, file, options)
  schema.argument("search:write_csv", "self", SEARCH, self)
  csv.write(file, journal.COLUMNS, rows_of(self, journal.COLUMNS), csv_options, options)
end)

local fit_options = schema.options("search:fit", {
  { "from", schema.number { above = 0 }, default_text = "that of approach, or 0.01",
    doc = "The largest relative distance from the threshold, |parameter / value - 1|, to use." },
  { "to", schema.number { above = 0 }, default_text = "that of approach, or the least possible",
    doc = "The smallest. Runs within 5 times the threshold's error are never used." },
})

methods.fit = manual.define({
  usage = "search:fit [{ from = 1e-2, to = 1e-6 }] -> law",
  doc = "Fits peak_curvature = C distance^(-2 gamma) to the runs that dispersed, with a periodic "
    .. "wiggle if they show 1.5 cycles of one. The law has gamma, gamma_error, residual, decades, "
    .. "the series points and curve and, with a wiggle, its amplitude wiggle, and the echoing "
    .. "period and period_error. The errors include the effect of the bracket's width, but not "
    .. "that of the resolution.",
  options = fit_options,
},
---@param self axil.Search
---@param options? table
---@return axil.Scaling
function(self, options)
  schema.argument("search:fit", "self", SEARCH, self)
  options = fit_options:check(options)
  local approach, runs = approaches[self], {}
  local from = options.from or approach.from
  local to = math.max(options.to or approach.to, Search.clearance(self))
  for _, run in ipairs(self) do
    local distance = Search.distance(self, run)
    if run.outcome == "dispersed" and (run.peak_curvature or 0) > 0
      and distance >= to * (1 - 1e-6) and distance <= from * (1 + 1e-6) then
      runs[#runs + 1] = run
    end
  end
  if Search.clearance(self) >= from then
    errors.raise("search:fit: the bracket is too wide to fix distances under %.2g, and the fit "
      .. "starts at %.2g; give axil.threshold a smaller 'tolerance'", Search.clearance(self), from)
  elseif #runs < scaling.FEWEST_RUNS then
    errors.raise("search:fit: %d runs dispersed at distances from %.2g to %.2g, and %d are needed; "
      .. "give axil.threshold an 'approach', or a smaller 'tolerance'", #runs, from, to,
      scaling.FEWEST_RUNS)
  end
  return scaling.fit(runs, self)
end)

methods.plot = manual.define({
  usage = "search:plot([file] [, options])",
  doc = "Draws the peak curvature against the distance from the threshold, with the fitted law, "
    .. "and beside it the same with the power divided out.",
},
---@param self axil.Search
---@param file? string|table
---@param picture? table
function(self, file, picture)
  local law = schema.argument("search:plot", "self", SEARCH, self):fit()
  local function flattened(series)
    return series:map(function(peak, distance) return peak * distance ^ (2 * law.gamma) end)
  end
  local figure = Figure.new { columns = 2 }
  local labels, style = { "runs", law.curve.name }, { "points", "line" }
  figure:add({ law.points, law.curve }, { log = "xy", labels = labels, style = style,
    y_label = law.points.name })
  figure:add({ flattened(law.points), flattened(law.curve) }, { log = "x", legend = false,
    style = style, y_label = "peak × distance^(2γ)" })
  figure:plot(file, picture)
end)

return Search
