-- axil.convergence: the same calculation at several resolutions.
local Figure = require "axil.plot.figure"
local Series = require "axil.series"
local errors = require "axil.util.errors"
local health = require "axil.core.health"
local manual = require "axil.util.manual"
local refinement = require "axil.core.refinement"
local richardson = require "axil.studies.richardson"
local schema = require "axil.util.schema"
local scheme = require "axil.core.scheme"
local simulation = require "axil.simulation"
local simulation_options = require "axil.core.options"
local tables = require "axil.util.tables"
local tabulate = require "axil.util.tabulate"
local trial = require "axil.studies.trial"

local OWNER = "axil.convergence"

---@class axil.Study: axil.Estimate for one quantity; for several, an estimate under each name
---@field resolutions number[]
local Study = { __name = "study", __index = {} }

local STUDY = schema.instance(Study, "a convergence study (call its methods with a colon)")
local MEASURED = schema.either(schema.any_number, Series.type)
local EXACT = schema.either(schema.number(), Series.type, schema.func("function(x)"))

---The name of a quantity that came alone.
local ALONE = "value"

---For each study, its quantities in order: { name, estimate, exact, expected }.
local contents = setmetatable({}, { __mode = "k" })

local declared = schema.options(OWNER, {
  { "resolutions", schema.list(schema.number { above = 0 }, { min = 2, max = 16 }),
    default_text = "the simulation's nr, and twice and four times that",
    doc = "Numbers of cells, increasing. For a simulation each is an nr, and nz follows." },
  { "run", schema.func("function(n)"),
    doc = "Does the calculation at one resolution. It returns a number, a series, or a table of "
      .. "those by name." },
  { "simulation", schema.table, doc = "Instead of run: the options of axil.simulation." },
  { "evolve", trial.EVOLVE, default_text = "not at all", doc = "How far each simulation goes." },
  { "record", schema.list(schema.string),
    default_text = '{ "rho", "hamiltonian" }, unless there is a measure',
    doc = "Histories to compare, against t: the norm of a constraint, which should tend to zero, "
      .. "or the central value of any other quantity." },
  { "measure", schema.func("function(sim)"),
    doc = "Called on each simulation after it has evolved. It returns what run would." },
  { "order", schema.number { above = 0, max = 32 },
    default_text = "the simulation's, or else the measured one",
    doc = "The order to extrapolate with." },
  { "exact", schema.either(EXACT, schema.type("a table of those by name", schema.table.accepts)),
    doc = "The known limit, such as 0. Orders then come from errors and not from differences." },
  { "quiet", schema.boolean, default = false, doc = "Prints no progress." },
})

---@param result any what the user's function returned
---@return table<string, number|axil.Series>
local function by_name(result)
  if MEASURED.accepts(result) then return { [ALONE] = result } end
  if type(result) ~= "table" or next(result) == nil then
    errors.raise("%s: the function must return a number, a series or a table of those, not %s",
      OWNER, type(result) == "table" and "an empty table" or schema.show(result))
  end
  for name, value in pairs(result) do
    if type(name) ~= "string" or name == "resolutions" or Study.__index[name] then
      errors.raise("%s: %s cannot name a result; write { peak = ..., mass = ... }", OWNER,
        schema.show(name))
    end
    schema.argument(OWNER, name, MEASURED, value)
  end
  return result
end

---Criteria that ask for the same levels when every cell is smaller by a factor.
---@param spec table the options of the simulation
---@param factor number
---@return table? refine
local function refine_for(spec, factor)
  if not spec.refine then return nil end
  local refine = refinement.type.options:complete(simulation_options.simulation:check(spec).refine)
  return tables.merged(spec.refine, { horizon_cells = refine.horizon_cells * factor,
    tolerance = refine.tolerance / factor ^ (spec.order or 4) })
end

---Turns the options that describe a simulation into resolutions and a function to run.
---@param options table changed in place
local function prepare_simulation(options)
  local spec, evolve, grid = options.simulation, options.evolve, options.simulation.grid
  if type(grid) ~= "table" or not schema.integer { min = 1 }.accepts(grid.nr) then
    errors.raise("%s: 'simulation' must be a table for axil.simulation, with grid.nr", OWNER)
  elseif evolve and evolve.steps then
    errors.raise("%s: evolve to a t or a proper_time; steps shrink with the cells", OWNER)
  elseif not evolve and (options.record or not options.measure) then
    errors.raise("%s: 'evolve' is required to record histories, as evolve = { t = 1 }", OWNER)
  end
  options.record = options.record or options.measure and {} or { "rho", "hamiltonian" }
  -- The paper's scheme stores inner vertices, of which there is one fewer than intervals.
  local edge = scheme.of(spec) == "paper" and 1 or 0
  local z_edge = (grid.reflect == false or spec.reflect == false) and 0 or edge
  local base = grid.nr + edge
  options.resolutions = options.resolutions or { base, 2 * base, 4 * base }
  local grids = {}
  for _, n in ipairs(options.resolutions) do
    local nz = type(grid.nz) == "number" and (grid.nz + z_edge) * n / base - z_edge or nil
    if n % 1 ~= 0 or nz and nz % 1 ~= 0 then
      errors.raise("%s: resolution %g needs a grid of %g by %g cells, which is not whole", OWNER, n,
        n - edge, nz or n)
    end
    grids[n] = tables.merged(grid, { nr = n - edge, nz = nz })
  end
  options.run = function(n)
    local changes, results = { grid = grids[n], refine = refine_for(spec, n / base) }, {}
    local sim = simulation(tables.merged(spec, changes))
    options.order = options.order or sim.parameters.order
    for _, name in ipairs(options.record) do
      results[name] = sim:record(name, { reduce = trial.CONSTRAINTS[name] and "norm" or nil })
    end
    if evolve then sim:evolve(tables.merged({ quiet = options.quiet }, evolve)) end
    if not options.measure then return results end
    local measured = options.measure(sim)
    return next(results) and tables.merged(results, by_name(measured)) or measured
  end
end

---@param options table changed in place
local function prepare(options)
  if (options.run == nil) == (options.simulation == nil) then
    errors.raise("%s: give either 'run' or 'simulation'", OWNER)
  elseif options.simulation then
    prepare_simulation(options)
  elseif options.evolve or options.record or options.measure then
    errors.raise("%s: 'evolve', 'record' and 'measure' go with 'simulation', not 'run'", OWNER)
  elseif not options.resolutions then
    errors.raise("%s: 'resolutions' is required, as resolutions = { 32, 64, 128 }", OWNER)
  end
  local n = options.resolutions
  for k = 2, #n do
    if n[k] <= n[k - 1] then
      errors.raise("%s: 'resolutions' must increase: they count cells, and are not spacings", OWNER)
    end
  end
  if #n == 2 and not (options.order or options.simulation or EXACT.accepts(options.exact)) then
    errors.raise("%s: two resolutions need 'order' or 'exact'; three measure the order", OWNER)
  end
  if options.exact and not EXACT.accepts(options.exact) then
    for name, value in pairs(options.exact) do
      schema.argument(OWNER, "exact." .. tostring(name), EXACT, value)
    end
  end
end

---Runs every resolution.
---@param options table
---@return table<string, (number|axil.Series)[]> values
---@return boolean alone whether the function gave one quantity and no table
local function gather(options)
  local values, alone = {}, false
  for k, n in ipairs(options.resolutions) do
    if not options.quiet then io.stderr:write(("%s: resolution %g\n"):format(OWNER, n)) end
    -- The coarser runs are there to be wrong.
    local _ <close> = k < #options.resolutions and health.hush()
    local result = options.run(n)
    local named = by_name(result)
    alone = MEASURED.accepts(result)
    for name in pairs(tables.merged(values, named)) do
      values[name] = values[name] or {}
      if k > 1 and type(named[name]) ~= type(values[name][1]) then
        errors.raise("%s: '%s' is %s at resolution %g, but was %s at the first", OWNER, name,
          schema.show(named[name]), n, schema.show(values[name][1]))
      end
      values[name][k] = named[name]
    end
    for name in pairs(not EXACT.accepts(options.exact) and options.exact or {}) do
      if not values[name] then
        errors.raise("%s: 'exact' names %s, which is not among the results", OWNER,
          schema.show(name))
      end
    end
  end
  return values, alone
end

---@param options table
---@param name string
---@param is_series boolean
---@return number|axil.Series|function|nil
local function exact_value(options, name, is_series)
  local exact = options.exact
  if exact and not EXACT.accepts(exact) then exact = exact[name] end
  if exact and not is_series and type(exact) ~= "number" then
    errors.raise("%s: '%s' is a number, so its exact value must be one too", OWNER, name)
  end
  for _, recorded in ipairs(options.record or {}) do
    if recorded == name and trial.CONSTRAINTS[name] then return exact or 0 end
  end
  return exact
end

---@return string
function Study:__tostring()
  local header, rows = { "quantity" }, {}
  for k, n in ipairs(self.resolutions) do header[k + 1] = ("n = %g"):format(n) end
  table.move({ "order", "extrapolated", "error" }, 1, 3, #header + 1, header)
  local any_series, doubts = false, {}
  for i, item in ipairs(contents[self]) do
    local estimate, orders = item.estimate, {}
    ---@param value number|axil.Series
    ---@return number?
    local function shown(value)
      if type(value) == "number" then return value end
      any_series = true
      return value:at(estimate.extrapolated.x[#estimate.extrapolated])
    end
    rows[i] = { item.name }
    for k, value in ipairs(estimate.values) do rows[i][k + 1] = shown(value) end
    for k, order in ipairs(estimate.orders) do
      orders[k] = order == order and ("%.2f"):format(order) or "none"
    end
    rows[i][#header - 2] = #orders > 0 and table.concat(orders, ", ") or nil
    rows[i][#header - 1] = shown(estimate.extrapolated)
    rows[i][#header] = ("%.1e"):format(estimate.error)
    doubts[#doubts + 1] = estimate.doubt and ("\n%s."):format(estimate.doubt)
  end
  return tabulate(header, rows) .. (any_series
    and "\nFor a series: its last value, the order of its rms, and its greatest error." or "")
    .. table.concat(doubts)
end

---Adds the panels of a series: differences scaled to coincide at the right order, and the order.
---@param figure axil.Figure
---@param n number[]
---@param item table
local function add_history(figure, n, item)
  local estimate, scaled, factor = item.estimate, {}, 1
  local order = item.expected or estimate.order > 0 and math.floor(estimate.order + 0.5) or 0
  for k, difference in ipairs(estimate.differences) do
    if k > 1 and order > 0 then
      factor = factor * richardson.shrinkage(n, k - 1, order, item.exact)
    end
    scaled[k] = (difference * factor)
      :named(k > 1 and ("(%s) × %.4g"):format(difference.name, factor) or difference.name)
  end
  figure:add(scaled, { y_label = item.exact and "error" or "difference",
    title = ("%s, scaled for order %g"):format(item.name, order) })
  figure:add(estimate.local_order or estimate.extrapolated,
    { y_range = estimate.local_order and { 0, math.max(2 * order, 2) } })
end

---Adds the panels of a number: its values, and their differences.
---@param figure axil.Figure
---@param n number[]
---@param item table
local function add_number(figure, n, item)
  local estimate = item.estimate
  figure:add(Series.new { x = n, y = estimate.values, name = item.name, x_name = "resolution" })
  figure:add(Series.new { x = table.move(n, 1, #estimate.differences, 1, {}), x_name = "resolution",
    y = estimate.differences, name = item.exact and "error" or "difference from the next" },
    { log = "xy", title = estimate.order == estimate.order
      and ("order %.2f"):format(estimate.order) or nil })
end

Study.__index.plot = manual.define({
  usage = "study:plot([file] [, options])",
  doc = "Draws a convergence study, with a row for each quantity. The scaled differences of a "
    .. "series coincide if it converges at the expected order.",
},
---@param self axil.Study
---@param file? string|table
---@param picture? table
function(self, file, picture)
  schema.argument("study:plot", "self", STUDY, self)
  local figure = Figure.new { columns = 2 }
  for _, item in ipairs(contents[self]) do
    local add = type(item.estimate.values[1]) == "number" and add_number or add_history
    add(figure, self.resolutions, item)
  end
  figure:plot(file, picture)
end)

---@param options table
---@return axil.Study
local function convergence(options)
  options = declared:check(options)
  prepare(options)
  local values, alone = gather(options)
  local study, items = setmetatable({ resolutions = options.resolutions }, Study), {}
  for name, list in pairs(values) do
    local is_series = type(list[1]) ~= "number"
    local exact, title = exact_value(options, name, is_series), alone and is_series and list[1].name
    local estimate = richardson.estimate(title or name, options.resolutions, list, options.order,
      exact)
    for key, value in pairs(alone and estimate or { [name] = estimate }) do study[key] = value end
    items[#items + 1] = { name = title or name, estimate = estimate, exact = exact ~= nil,
      expected = options.order }
  end
  table.sort(items, function(a, b) return a.name < b.name end)
  contents[study] = items
  for _, item in ipairs(items) do
    if item.estimate.doubt then
      errors.warn("%s%s: %s. Its limit and its error cannot be trusted",
        errors.user_position(), OWNER, item.estimate.doubt)
    end
  end
  return study
end

return manual.define({
  name = OWNER,
  usage = "axil.convergence { simulation = ..., evolve = ... } or { resolutions = ..., run = ... }"
    .. " -> study",
  doc = "Runs a simulation, or any function, at several resolutions, and measures how it "
    .. "converges. The order is log2((Y_h - Y_h/2) / (Y_h/2 - Y_h/4)), as in arXiv:0911.2011, or "
    .. "its equivalent for other ratios. Each quantity has values, orders, order, differences, "
    .. "extrapolated (Richardson's limit) and error (of the finest value); a series also has "
    .. "local_order. One that is not converging has a doubt, and brings a warning. They are "
    .. "study.order and so on for one quantity, and study.rho.order for several. The study lists "
    .. "its resolutions, and prints as a table.",
  options = declared,
  example = "local study = axil.convergence { resolutions = { 16, 32, 64 },\n"
    .. "  run = function(n) return n * math.sin(math.pi / n) end }\n"
    .. "print(study.order, study.extrapolated, study.error)",
}, convergence)
