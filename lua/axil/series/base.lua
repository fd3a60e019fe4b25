-- The class of series, and what its methods share.
local Interpolant = require "axil.series.interpolant"
local errors = require "axil.util.errors"
local ignored = require "axil.util.ignored"
local manual = require "axil.util.manual"
local schema = require "axil.util.schema"

---@class axil.Series
---@field x number[] finite
---@field y number[] NaN where there is no value
---@field name string
---@field x_name string
---@operator add(axil.Series|number): axil.Series
---@operator sub(axil.Series|number): axil.Series
---@operator mul(axil.Series|number): axil.Series
---@operator div(axil.Series|number): axil.Series
---@operator pow(axil.Series|number): axil.Series
---@operator unm: axil.Series
local methods = {}

---@class axil.SeriesClass
local Series = { __name = "series", __index = methods }

Series.type = schema.instance(Series, "a series")

local base = { Series = Series, methods = methods }

---Takes the lists as they are, without a check or a copy.
---@param x number[]
---@param y number[]
---@param name string
---@param x_name string
---@return axil.Series
function base.adopt(x, y, name, x_name)
  return setmetatable({ x = x, y = y, name = name, x_name = x_name }, Series)
end

---@param list number[]
---@return number[]
function base.copy(list)
  return table.move(list, 1, #list, 1, {})
end

---A method, entered in the manual, which checks that it was called on a series.
---@generic F: function
---@param name string
---@param entry table its manual entry, but for the name
---@param body F
---@return F
function base.method(name, entry, body)
  entry.name, entry.arguments = "series:" .. name, ignored.parameters_of(body)
  return manual.define(entry, function(self, ...)
    if getmetatable(self) ~= Series then
      errors.raise("%s: call it with a colon, as in s:%s(...)", entry.name, name)
    end
    return body(self, ...)
  end)
end

---@param series axil.Series
---@param owner string
---@param least integer
function base.need_samples(series, owner, least)
  if #series < least then
    errors.raise("%s: needs at least %d sample%s, but '%s' has %d", owner, least,
      least == 1 and "" or "s", series.name, #series)
  end
end

---@param series axil.Series
---@param owner string
function base.need_finite(series, owner)
  for i, y in ipairs(series.y) do
    if y - y ~= 0 then
      errors.raise("%s: '%s' is %s at %s = %.10g; take a window without it", owner, series.name,
        schema.show(y), series.x_name, series.x[i])
    end
  end
end

---The first sample whose x is not above the one before, if there is one.
---@param series axil.Series
---@return integer?
function base.first_disorder(series)
  local x = series.x
  for i = 2, #x do
    if x[i] <= x[i - 1] then return i end
  end
end

-- How many samples of each list of x are known to increase, so that `at` need not scan them all.
local ordered_count = setmetatable({}, { __mode = "k" })

---@param series axil.Series
---@param owner string
---@return axil.Interpolant
function base.interpolant(series, owner)
  base.need_samples(series, owner, 2)
  local x = series.x
  local i = ordered_count[x] ~= #x and base.first_disorder(series)
  if i then
    errors.raise("%s: %s must increase along '%s', but sample %d has %.10g after %.10g; "
      .. "see series:sorted", owner, series.x_name, series.name, i, x[i], x[i - 1])
  end
  ordered_count[x] = #x
  return Interpolant.new(x, series.y)
end

---The range of x, with room for the round-off in a sum of time steps.
---@param series axil.Series
---@return number low, number high
function base.reach(series)
  local low, high = series.x[1], series.x[#series]
  local slack = 1e-12 * math.max(math.abs(low), math.abs(high))
  return low - slack, high + slack
end

---An operand's name within a formula.
---@param operand axil.Series|number
---@return string
function base.term(operand)
  if type(operand) == "number" then return ("%.6g"):format(operand) end
  return operand.name:find(" ") and "(" .. operand.name .. ")" or operand.name
end

return base
