-- Turns a Lua function into a formula, by calling it with traced values in place of numbers.
local branches = require "axil.trace.branches"
local errors = require "axil.util.errors"
local formula = require "axil.trace.formula"
local manual = require "axil.util.manual"
local probes = require "axil.trace.probes"
local schema = require "axil.util.schema"
local symbol = require "axil.trace.symbol"
local watch = require "axil.trace.watch"
require "axil.trace.mathematics"

local trace = {}

---@alias axil.Variables fun(name: string): axil.Value

---@class axil.Request
---@field owner string what the function is, for messages
---@field f function
---@field arguments fun(variable: axil.Variables): ...: any what to call it with
---@field results string[] the names of its results
---@field optional? integer how many of the last results may be left out, as 0

---Raises an error at the line where the function is defined.
---@param request axil.Request
---@param format string what follows the function's description
---@param ... any
local function reject(request, format, ...)
  local info = debug.getinfo(request.f, "S")
  local position = (info.what == "C" or errors.is_library(info.source)) and errors.user_position()
    or ("%s:%d: "):format(info.short_src, info.linedefined)
  error(position .. request.owner .. " " .. format:format(...), 0)
end

local ADVICE = {
  { "'for'.*got traced", "loop up to a fixed number instead, with an 'if' inside the loop" },
  { "got traced", "a traced value works with arithmetic, comparisons and the math library alone" },
  { "has no field", "if it was meant to be p, see help for what this function is given" },
  { "attempt to call a traced value", "write * to multiply" },
  { "nil value %(field '%?'%)", "a traced value cannot index a table, so choose with 'if'" },
}

---Adds advice to Lua's own complaints about a traced value.
---@param message any
---@return any
local function advise(message)
  for _, advice in ipairs(type(message) == "string" and ADVICE or {}) do
    if message:find(advice[1]) then return message .. "; " .. advice[2] end
  end
  return message
end

---@param request axil.Request
---@param variable axil.Variables
---@return axil.Value[]
local function call(request, variable)
  local returned = table.pack(request.f(request.arguments(variable)))
  local wanted, results = #request.results, {}
  for k = 1, math.max(wanted, returned.n) do
    local value = returned[k]
    if value == nil and k > wanted - (request.optional or 0) and k <= wanted then value = 0 end
    if k > wanted or not (symbol.is(value) or type(value) == "number") then
      reject(request, "must return %s (%s), but its result %d is %s",
        wanted == 1 and "one number" or wanted .. " numbers", table.concat(request.results, ", "),
        k, schema.show(value))
    end
    results[k] = value
  end
  return results
end

---Traces the function into a graph of its own.
---@param request axil.Request
---@param run axil.Run
---@return axil.Symbol[]
local function explore(request, run)
  local graph = symbol.graph(symbol.MOST_OPERATIONS)
  local function variable(name) return symbol.variable(graph, name) end
  local _ <close> = symbol.begin(graph, run)
  local results = branches.explore(graph, request.owner, function()
    local ran, results = pcall(call, request, variable)
    -- A pcall in the function may have caught a refusal, and gone on with a wrong value.
    if run.refusal then error(run.refusal, 0) end
    if ran then return results end
    local message = advise(results)
    if message == results and run.branched and type(message) == "string" then
      message = message .. " (tracing follows every branch, even one that no point takes)"
    end
    error(message, 0)
  end, run)
  for k, result in ipairs(results) do results[k] = symbol.of(graph, result) end
  return results
end

---@param request axil.Request
---@param values axil.Symbol[]
---@return axil.Formula
local function formula_of(request, values)
  local named = {}
  for k, name in ipairs(request.results) do named[name] = values[k] end
  return formula.write(values[1].graph, named)
end

---@param request axil.Request
---@return axil.Formula
function trace.formula(request)
  for _, entry in ipairs(manual.entries) do
    if entry.value == request.f and entry.options then
      reject(request, "is %s itself; call it, as in %s {}", entry.name, entry.name)
    end
  end

  local run = {}
  local values
  do
    local _ <close> = watch.start(run)
    values = explore(request, run)
  end

  local text = formula_of(request, values)
  values = explore(request, {})
  if formula_of(request, values) ~= text then
    reject(request, "gives another result each time it is called, so it cannot be traced. Keep "
      .. "counters, clocks and whatever else changes out of it; for the time, use its arguments")
  end

  if run.differentiated then values = explore(request, { without_calculus = true }) end
  local plain, traced = probes.disagreement(values, function(variable)
    return call(request, variable)
  end)
  if plain then
    reject(request, "cannot be traced: on plain numbers it gives %.10g where its trace gives "
      .. "%.10g. It must depend on its arguments through arithmetic, math functions, <, <=, > and "
      .. ">= alone; write 'if' with those in place of ==, type(), tostring or a table look-up",
      plain, traced)
  end
  return text
end

return trace
