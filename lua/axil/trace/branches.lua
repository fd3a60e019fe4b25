-- Follows every way through a function's branches, and merges the results.
local symbol = require "axil.trace.symbol"

local branches = {}

local MOST_PATHS = 256

---@class axil.Order that `low` < `high`, or <= where it is not strict
---@field low integer
---@field high integer
---@field strict boolean

---@class axil.Decision
---@field condition axil.Symbol
---@field outcome boolean
---@field order axil.Order what that outcome says

---@param condition axil.Symbol
---@param outcome boolean
---@return axil.Order
local function order_of(condition, outcome)
  local operation, a, b = condition.graph:describe(condition.node)
  local strict = operation == "less"
  if outcome then return { low = a, high = b, strict = strict } end
  return { low = b, high = a, strict = not strict }
end

---How far one node lies above another, if that is the same everywhere.
---@param graph axil.Graph
---@param low integer
---@param high integer
---@return number?
local function gap(graph, low, high)
  if low == high then return 0 end
  local low_kind, from = graph:describe(low)
  local high_kind, to = graph:describe(high)
  return low_kind == "constant" and high_kind == "constant" and to - from or nil
end

---The outcome of a condition, if an earlier decision settles it: x < 1 settles x >= 1 and x < 2.
---Without this a chain of 'elseif' would be followed along ways that no number takes.
---@param condition axil.Symbol
---@param decisions axil.Decision[]
---@return boolean?
local function implied(condition, decisions)
  local orders = { [true] = order_of(condition, true), [false] = order_of(condition, false) }
  if orders[true].low == orders[true].high then return not orders[true].strict end
  for k = #decisions, 1, -1 do
    local known = decisions[k].order
    for outcome, asked in pairs(orders) do
      local slack = known.low == asked.low and gap(condition.graph, known.high, asked.high)
        or known.high == asked.high and gap(condition.graph, asked.low, known.low)
      if slack and (slack > 0 or slack == 0 and (known.strict or not asked.strict)) then
        return outcome
      end
    end
  end
  return nil
end

---@param graph axil.Graph
---@param owner string
---@param call fun(): axil.Value[] runs the function once
---@param run axil.Run whose `decide` and `branched` this sets
---@return axil.Value[]
function branches.explore(graph, owner, call, run)
  local decisions, outcomes, paths = {}, {}, 1

  ---@param condition axil.Symbol
  ---@param outcome boolean
  local function push(condition, outcome)
    decisions[#decisions + 1] = { condition = condition, outcome = outcome,
      order = order_of(condition, outcome) }
  end

  run.decide = function(condition)
    run.branched = true
    if outcomes[condition.node] == nil then
      outcomes[condition.node] = implied(condition, decisions)
    end
    if outcomes[condition.node] == nil then
      paths = paths + 1
      if paths > MOST_PATHS then
        symbol.refuse(graph, "%s has more than %d ways through its branches. Each 'if' on a traced "
          .. "value can double them, and a 'while' on one never ends; use math.min, math.max or "
          .. "math.abs, or loop a fixed number of times", owner, MOST_PATHS)
      end
      outcomes[condition.node] = true
      push(condition, true)
    end
    return outcomes[condition.node]
  end

  ---The results, given the decisions so far.
  ---@return axil.Value[]
  local function follow()
    local given = #decisions
    outcomes = {}
    for _, decision in ipairs(decisions) do outcomes[decision.condition.node] = decision.outcome end
    local results = call()
    while #decisions > given do
      local condition = table.remove(decisions).condition
      push(condition, false)
      for k, otherwise in ipairs(follow()) do
        results[k] = symbol.apply("select", condition, results[k], otherwise)
      end
      table.remove(decisions)
    end
    return results
  end

  return follow()
end

return branches
