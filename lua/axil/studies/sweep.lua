-- axil.sweep: one function over many parameters, on every core.
local Series = require "axil.series"
local csv = require "axil.util.csv"
local errors = require "axil.util.errors"
local manual = require "axil.util.manual"
local schema = require "axil.util.schema"
local tables = require "axil.util.tables"
local tabulate = require "axil.util.tabulate"
local workers = require "axil.studies.workers"

---@class axil.Member: axil.Outcome
---@field parameters any

---@class axil.Sweep
---@field [integer] axil.Member
---@field failures integer
local methods = {}
local Sweep = { __name = "sweep", __index = methods }

local SWEEP = schema.instance(Sweep, "a sweep (call its methods with a colon)")
local VALUES = schema.list(schema.type("a value", function(value) return value ~= nil end),
  { min = 1 })
local MAX_MEMBERS = 100000

local declared = schema.options("axil.sweep", {
  { "over", schema.table, required = true,
    doc = "A list, whose items are passed to run; or a table of lists, as { mu = { 1, 2 }, "
      .. "width = { 0.2, 0.3 } }, and then run gets a table for every combination." },
  { "run", schema.func("function(parameters)"), required = true,
    doc = "Returns one result: a number, a string, a boolean, a series or a table of those." },
  workers.COUNT,
  workers.TIMEOUT,
  { "on_finish", schema.func("function(member)"),
    doc = "Called in the main process as each member ends, for instance to save it." },
  { "quiet", schema.boolean, default = false, doc = "Prints no progress." },
})

---Every combination, with the names in alphabetical order and the last varying fastest.
---@param lists table
---@return table[]
local function combinations(lists)
  local names, count = {}, 1
  for name, values in pairs(lists) do
    if type(name) ~= "string" then
      errors.raise("axil.sweep: 'over' must be a list, or a table of named lists, not a mixture")
    end
    count = count * #schema.argument("axil.sweep", "over." .. name, VALUES, values)
    if count > MAX_MEMBERS then
      errors.raise("axil.sweep: 'over' has more than %d combinations", MAX_MEMBERS)
    end
    names[#names + 1] = name
  end
  if #names == 0 then errors.raise("axil.sweep: 'over' is empty") end
  table.sort(names)
  local cases = {}
  for index = 1, count do
    local case, rest = {}, index - 1
    for k = #names, 1, -1 do
      local values = lists[names[k]]
      case[names[k]], rest = values[rest % #values + 1], rest // #values
    end
    cases[index] = case
  end
  return cases
end

---The named parts of a member's parameters or result.
---@param member axil.Member
---@param part "parameters"|"result"
---@return table
local function fields(member, part)
  local value = member[part]
  if type(value) == "table" and not getmetatable(value) then return value end
  return { [part == "result" and "result" or "parameter"] = value }
end

---@param sweep axil.Sweep
---@param part "parameters"|"result"
---@return any[] keys that any member has, in order
local function keys_of(sweep, part)
  local seen = {}
  for _, member in ipairs(sweep) do
    for key in pairs(fields(member, part)) do seen[key] = true end
  end
  return tables.sorted_keys(seen)
end

local NUMBERS = schema.list(schema.number(), { max = 4 })

---A value as one cell of a table.
---@param value any
---@return number|string|boolean|nil
local function summary(value)
  if Series.type.accepts(value) then return ("series of %d"):format(#value) end
  if NUMBERS.accepts(value) then return "{ " .. table.concat(value, ", ") .. " }" end
  local kind = type(value)
  if kind == "table" and type(value.name) == "string" then return value.name end
  if kind == "table" or kind == "function" or kind == "userdata" or kind == "thread" then
    return schema.show(value)
  end
  return value
end

---@param sweep axil.Sweep
---@return string[] header, any[][] rows
local function columns(sweep)
  local header, rows = {}, {}
  for i = 1, #sweep do rows[i] = {} end
  for _, part in ipairs { "parameters", "result" } do
    for _, key in ipairs(keys_of(sweep, part)) do
      header[#header + 1] = type(key) == "string" and key or ("%s[%s]"):format(part, key)
      for i, member in ipairs(sweep) do rows[i][#header] = summary(fields(member, part)[key]) end
    end
  end
  for _, key in ipairs { "seconds", sweep.failures > 0 and "error" or nil } do
    header[#header + 1] = key
    for i, member in ipairs(sweep) do rows[i][#header] = member[key] end
  end
  return header, rows
end

---@param self axil.Sweep
---@return string
function Sweep:__tostring()
  return tabulate(columns(self))
end

local csv_options = csv.options("sweep:write_csv")

methods.write_csv = manual.define({
  usage = "sweep:write_csv(file [, options])",
  doc = "Writes the sweep's table as CSV, one row for each member.",
  options = csv_options,
},
---@param self axil.Sweep
---@param file string
---@param options? table
function(self, file, options)
  local header, rows = columns(schema.argument("sweep:write_csv", "self", SWEEP, self))
  csv.write(file, header, rows, csv_options, options)
end)

local KEY = schema.either(schema.string, schema.integer())

local series_options = schema.options("sweep:series", {
  { "x", KEY, default_text = "the only one", doc = "The parameter." },
  { "y", KEY, default_text = "the only one", doc = "The key of a number in the results." },
  { "where", schema.table, doc = "Values of the other parameters, as { mu = 1 }, to select by." },
})

---The key that the user chose, or the only one there is.
---@param option string
---@param chosen any
---@param keys any[]
---@return any
local function choose_key(option, chosen, keys)
  if chosen == nil and #keys == 1 then return keys[1] end
  return schema.argument("sweep:series", option, schema.choice(keys), chosen)
end

methods.series = manual.define({
  usage = "sweep:series [{ x = ..., y = ..., where = ... }] -> series",
  doc = "A result against a parameter, in increasing order. It leaves out members that failed or "
    .. "that lack this result.",
  options = series_options,
},
---@param self axil.Sweep
---@param options? table
---@return axil.Series
function(self, options)
  schema.argument("sweep:series", "self", SWEEP, self)
  options = series_options:check(options)
  local where, parameters, free = options.where or {}, keys_of(self, "parameters"), {}
  for key in pairs(where) do choose_key("where", key, parameters) end
  for _, key in ipairs(parameters) do free[#free + 1] = where[key] == nil and key or nil end
  local results = keys_of(self, "result")
  if #results == 0 then errors.raise("sweep:series: no member has a result") end
  local x_key = choose_key("x", options.x, #free > 0 and free or parameters)
  local y_key = choose_key("y", options.y, results)

  local series, seen = Series.new { name = tostring(y_key), x_name = tostring(x_key) }, {}
  for _, member in ipairs(self) do
    local given, y = fields(member, "parameters"), fields(member, "result")[y_key]
    for key, value in pairs(where) do
      if given[key] ~= value then y = nil end
    end
    if y ~= nil then
      local x = given[x_key]
      if not schema.number().accepts(x) or type(y) ~= "number" then
        errors.raise("sweep:series: '%s' and '%s' must be numbers, not %s and %s", x_key, y_key,
          schema.show(x), schema.show(y))
      elseif seen[x] then
        errors.raise("sweep:series: several members have %s = %s; select with 'where'", x_key, x)
      end
      seen[x] = true
      series:append(x, y)
    end
  end
  if #series == 0 then errors.raise("sweep:series: no member with a result matches 'where'") end
  return series:sorted()
end)

---@param options table
---@return axil.Sweep
local function sweep(options)
  options = declared:check(options)
  local cases = VALUES.accepts(options.over) and options.over or combinations(options.over)
  local result = setmetatable({ failures = 0 }, Sweep)
  for index, case in ipairs(cases) do result[index] = { parameters = case, seconds = 0 } end
  workers.run("axil.sweep", #result, function(index) return options.run(cases[index]) end, options,
    function(index, outcome)
      ---@cast outcome axil.Member
      outcome.parameters, result[index] = result[index].parameters, outcome
      outcome.seconds = math.floor(1000 * outcome.seconds + 0.5) / 1000
      result.failures = result.failures + (outcome.error and 1 or 0)
      if options.on_finish then options.on_finish(outcome) end
    end)
  return result
end

return manual.define({
  usage = "axil.sweep { over = ..., run = function(parameters) ... end } -> sweep",
  doc = "Runs a function for each set of parameters, on all cores. Each call has its own copy of "
    .. "this process, so it sees your variables but cannot change them, and its failure or death "
    .. "harms no other. The sweep is a list of members, each with parameters, seconds, and a "
    .. "result or an error; sweep.failures counts the errors. It prints as a table.",
  options = declared,
  example = "local sweep = axil.sweep { over = { a = { 1, 2, 3 }, b = { 0.5, 2 } },\n"
    .. "  run = function(p) return { power = p.a ^ p.b } end }\n"
    .. "print(sweep, sweep:series { where = { b = 2 } })",
}, sweep)
