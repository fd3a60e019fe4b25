-- axil.threshold: where, in a family of data, dispersal gives way to collapse.
local Search = require "axil.studies.threshold.search"
local bracket = require "axil.studies.threshold.bracket"
local errors = require "axil.util.errors"
local evolve = require "axil.studies.threshold.run"
local family = require "axil.studies.threshold.family"
local health = require "axil.core.health"
local journal = require "axil.studies.threshold.journal"
local manual = require "axil.util.manual"
local schema = require "axil.util.schema"
local tables = require "axil.util.tables"
local trial = require "axil.studies.trial"

local OWNER = "axil.threshold"
local DISTANCE = schema.number { min = 1e-14, below = 1 }
local FARTHEST = 0.01 -- beyond this, the critical solution has hardly begun

local declared = schema.options(OWNER, {
  { "family", schema.func("function(parameter)"), required = true,
    doc = "Returns a new simulation, which the search evolves and then closes." },
  { "between", schema.list(schema.number(), { min = 2, max = 2 }), required = true,
    doc = "Two parameters, of which one disperses and the other collapses." },
  { "tolerance", schema.number { min = 1e-14, below = 1 }, default = 1e-3,
    doc = "The width of the bracket to reach, as a fraction of the threshold." },
  { "evolve", trial.EVOLVE, default_text = "to t = 50 scale",
    doc = "How far a run may go before it counts as undecided." },
  { "approach", schema.nested {
    { "from", DISTANCE, default = FARTHEST, doc = "The largest |parameter / threshold - 1|." },
    { "to", DISTANCE, default_text = "5 times the threshold's error, the least possible",
      doc = "The smallest." },
    { "per_decade", schema.integer { min = 1, max = 100 }, default = 3, doc = "How many runs." },
  }, default_text = "none",
    doc = "Adds runs on the side that disperses, evenly in log(distance), for search:fit." },
  { "coarsen", schema.boolean, default = true,
    doc = "Takes levels from a refined mesh while the curvature is under 1/30 of its peak, and so "
      .. "gives up the shortest of the outgoing waves." },
  { "patience", schema.integer { min = 1, max = 1000 }, default = 4,
    doc = "Gives up once this many runs inside the bracket are undecided or have failed." },
  { "file", schema.path, default_text = "none",
    doc = "Keeps every finished run. A search of the same family continues from it." },
  { "retry", schema.boolean, default = false,
    doc = "Repeats the file's undecided and failed runs, where they are still needed." },
  { "on_finish", schema.func("function(run, sim)"),
    doc = "Called after each new run, before its simulation is closed." },
  { "quiet", schema.boolean, default = false, doc = "Prints no progress." },
})

---@class axil.Bisection: axil.Journal a search in progress
---@field options table
---@field stale table<axil.ThresholdRun, boolean> the runs that may be tried again

---@param options table
---@param parameter number
---@return axil.Simulation
local function member_at(options, parameter)
  local sim = options.family(parameter)
  if type(sim) ~= "table" or type(sim.outcome) ~= "function" then
    errors.raise("%s: 'family' must return a simulation, as axil.simulation { ... } does, not %s",
      OWNER, schema.show(sim))
  end
  return sim
end

---@param options table
---@return axil.Bisection
local function begin(options)
  local work = options.file and journal.read(options.file) or { runs = {} }
  ---@cast work axil.Bisection
  work.options, work.stale = options, {}
  if work.member then
    local sim <close> = member_at(options, work.member)
    local difference = family.difference(work.family, family.describe(sim))
    if difference then
      errors.raise("%s: '%s' is of another family: at the parameter %.15g, %s. Choose another "
        .. "'file'", OWNER, options.file, work.member, difference)
    end
  end
  for _, run in ipairs(work.runs) do work.stale[run] = options.retry and not bracket.side(run) end
  return work
end

---The run at a parameter, which is made and saved if there is none yet.
---@param work axil.Bisection
---@param parameter number
---@return axil.ThresholdRun
local function run_at(work, parameter)
  local options, runs, place = work.options, work.runs, 1
  while runs[place] and runs[place].parameter < parameter do place = place + 1 end
  local old = runs[place] and runs[place].parameter == parameter and runs[place]
  if old and not work.stale[old] then return old end

  local sim <close> = member_at(options, parameter)
  if not work.member then work.member, work.family = parameter, family.describe(sim) end
  local run = evolve(sim, parameter, options)
  if old then runs[place] = run else table.insert(runs, place, run) end
  if options.file then journal.write(options.file, work) end
  if not options.quiet then
    io.stderr:write(("%s: %.15g: %s at t = %.4g, peak curvature %.4g (%.1f s)\n"):format(OWNER,
      parameter, run.outcome, run.t, run.peak_curvature, run.seconds))
  end
  if options.on_finish then options.on_finish(tables.merged(run), sim) end
  return run
end

---@param work axil.Bisection
---@return 1 | -1 the direction in which data disperse
local function check_ends(work)
  local ends = {}
  for k, parameter in ipairs(work.options.between) do
    ends[k] = run_at(work, parameter)
    if not bracket.side(ends[k]) then
      errors.raise("%s: each end of 'between' must disperse or collapse, but at %.15g %s", OWNER,
        parameter, ends[k].reason)
    end
  end
  if bracket.side(ends[1]) == bracket.side(ends[2]) then
    errors.raise("%s: both ends of 'between', %.15g and %.15g, %s; widen it", OWNER,
      ends[1].parameter, ends[2].parameter, bracket.side(ends[1]))
  end
  return bracket.side(ends[1]) == "dispersed" and -1 or 1
end

---@param work axil.Bisection
---@return axil.Bracket
local function current_bracket(work)
  local runs, low, high = {}, table.unpack(work.options.between)
  for _, run in ipairs(work.runs) do
    if low <= run.parameter and run.parameter <= high and not work.stale[run] then
      runs[#runs + 1] = run
    end
  end
  return bracket.of(runs)
end

---Why no further run should be made, if that is so.
---@param found axil.Bracket
---@param options table
---@return string? reason, boolean? converged
local function verdict(found, options)
  local width, _, gap = bracket.relative_width(found), bracket.next_point(found)
  if not found.monotonic then
    return "the outcome changes more than once in there", false
  elseif width <= options.tolerance then
    return ("its relative width is %.2g"):format(width), true
  elseif #found.inside >= options.patience then
    return ("%d runs in there are undecided or have failed"):format(#found.inside), false
  elseif gap < 1e-15 * math.max(-options.between[1], options.between[2]) then
    return "round-off allows no narrower bracket", false
  end
end

---@param work axil.Bisection
---@param approach axil.Approach
---@return axil.Search
local function bisect(work, approach)
  while true do
    local found = current_bracket(work)
    local reason, converged = verdict(found, work.options)
    if reason then
      local search = Search.new(work.runs, found, approach)
      search.reason, search.converged = reason, converged == true
      return search
    end
    run_at(work, (bracket.next_point(found)))
  end
end

---Makes a run at each step of log(distance) that has none near it. The two ends are met closely,
---so that the fit has the range that was asked for.
---@param work axil.Bisection
---@param search axil.Search
---@param approach axil.Approach
local function fill_in(work, search, approach)
  local from, to = approach.from, math.max(approach.to, Search.clearance(search))
  if to >= from then return end
  local steps = math.ceil(work.options.approach.per_decade * math.log(from / to, 10) - 1e-9)
  local ratio = (to / from) ^ (1 / steps)
  for k = 0, steps do
    local wanted, slack = from * ratio ^ k, ratio ^ (k % steps == 0 and -0.01 or -0.35)
    local parameter = search.value + approach.sign * wanted * math.abs(search.value)
    for _, run in ipairs(search) do
      local distance = Search.distance(search, run)
      if distance >= math.max(wanted / slack, to) and distance <= math.min(wanted * slack, from)
      then
        parameter = run.parameter
      end
    end
    run_at(work, parameter)
  end
end

---A run that collapses is seldom resolved up to its horizon, and need not be. One that disperses
---must be, or its peak and perhaps its outcome are the grid's.
---@param search axil.Search
---@return string?
local function doubt_of(search)
  local count, dispersed, farthest = 0, 0, 0
  for _, run in ipairs(search) do
    if run.outcome == "dispersed" then
      dispersed = dispersed + 1
      if run.reason:find("not resolved", 1, true) then
        count, farthest = count + 1, math.max(farthest, math.abs(Search.distance(search, run)))
      end
    end
  end
  return count > 0 and ("%d of the %d runs that dispersed were not resolved, as far as %.2g of "
    .. "the threshold from it. Search again with smaller cells, and compare"):format(count,
    dispersed, farthest) or nil
end

---@param given table
---@return table
local function check(given)
  local options = declared:check(given)
  local a, b = table.unpack(options.between)
  if a == b then errors.raise("%s: the two ends of 'between' are the same", OWNER) end
  options.between = { math.min(a, b) + 0.0, math.max(a, b) + 0.0 }
  local approach = options.approach
  if approach and (approach.to or 0) >= approach.from then
    errors.raise("%s: 'approach.to' must be less than 'approach.from', which is %g", OWNER,
      approach.from)
  end
  return options
end

---@param given table
---@return axil.Search
local function threshold(given)
  local options = check(given)
  local _ <close> = options.file and journal.lock(options.file)
  local _ <close> = health.hush()
  local work = begin(options)
  local approach = tables.merged({ sign = check_ends(work), from = FARTHEST, to = 0 },
    options.approach or {})
  local search = bisect(work, approach)
  if options.approach then
    fill_in(work, search, approach)
    search = bisect(work, approach)
  end
  if not search.converged then
    errors.warn("%s%s stopped between %.15g and %.15g, since %s", errors.user_position(), OWNER,
      search.lower, search.upper, search.reason)
  end
  search.doubt = doubt_of(search)
  if search.doubt then errors.warn("%s%s: %s", errors.user_position(), OWNER, search.doubt) end
  return search
end

return manual.define({
  name = OWNER,
  usage = "axil.threshold { family = function(parameter) ... end, between = { a, b } } -> search",
  doc = "Finds where a family of data begins to collapse, by bisection on sim:outcome. Each run "
    .. "stops as soon as it is decided; one that fails or stays undecided counts for neither side. "
    .. "The search has the proved bracket, lower and upper; its middle, value, and half width, "
    .. "error; converged, and the reason why it stopped; and a doubt, if runs were not resolved. "
    .. "It is also the list of runs, each with parameter, outcome, reason, t, seconds, "
    .. "peak_curvature (the largest |kretschmann|^(1/2)), peak_time and perhaps horizon_mass. It "
    .. "prints as a table.",
  options = declared,
  example = [[
local search = axil.threshold { between = { 0.4, 1.2 }, tolerance = 0.5,
  family = function(amplitude)
    return axil.simulation { dimension = 5, grid = { nr = 48, nz = 32, circle = 2 },
      data = axil.data.gaussian { amplitude = amplitude, omega = 20 } }
  end }
print(search)]],
}, threshold)
