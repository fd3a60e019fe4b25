-- Series combined with numbers and with each other.
local base = require "axil.series.base"
local errors = require "axil.util.errors"
local schema = require "axil.util.schema"

---@class axil.SeriesClass
local Series = base.Series
---@class axil.Series
local methods = base.methods

local OPERAND = schema.either(Series.type, schema.any_number)

---Two series at common abscissae.
---@param a axil.Series
---@param b axil.Series
---@param owner string
---@return number[] x, number[] a, number[] b
local function align(a, b, owner)
  local clocks = { [a.x_name] = true, [b.x_name] = true }
  if clocks.t and clocks.proper_time then
    errors.raise("%s: '%s' is against %s, but '%s' is against %s", owner, a.name, a.x_name, b.name,
      b.x_name)
  end
  local same = #a == #b
  for i = 1, #a do same = same and a.x[i] == b.x[i] end
  if same then return base.copy(a.x), base.copy(a.y), base.copy(b.y) end

  local curve_a, curve_b = base.interpolant(a, owner), base.interpolant(b, owner)
  local from_a, from_b = a:window(base.reach(b)).x, b:window(base.reach(a)).x
  local x = (#from_b < 2 and #from_a > #from_b or #from_a >= 2 and #from_a <= #from_b) and from_a
    or from_b
  if #x == 0 then
    errors.raise("%s: '%s' covers %.10g to %.10g and '%s' covers %.10g to %.10g: they do not "
      .. "overlap", owner, a.name, a.x[1], a.x[#a], b.name, b.x[1], b.x[#b])
  end
  local y_a, y_b = {}, {}
  for i, position in ipairs(x) do
    y_a[i], y_b[i] = curve_a:value(position), curve_b:value(position)
  end
  return x, y_a, y_b
end

---The metamethod for an arithmetic operator.
---@param symbol string
---@param apply fun(a: number, b: number): number
---@return fun(a: axil.Series|number, b: axil.Series|number): axil.Series
local function operator(symbol, apply)
  local owner = "series " .. symbol
  return function(a, b)
    schema.argument(owner, "left operand", OPERAND, a)
    schema.argument(owner, "right operand", OPERAND, b)
    local name = ("%s %s %s"):format(base.term(a), symbol, base.term(b))
    if #name > 200 then name = "combination" end -- a long sum in a loop
    if type(a) == "number" then
      ---@cast b axil.Series
      return b:map(function(y) return apply(a, y) end):named(name)
    end
    ---@cast a axil.Series
    if type(b) == "number" then return a:map(function(y) return apply(y, b) end):named(name) end
    local x, y, other = align(a, b, owner)
    for i = 1, #x do y[i] = apply(y[i], other[i]) end
    return base.adopt(x, y, name, a.x_name == "x" and b.x_name or a.x_name)
  end
end

Series.__add = operator("+", function(a, b) return a + b end)
Series.__sub = operator("-", function(a, b) return a - b end)
Series.__mul = operator("*", function(a, b) return 1.0 * a * b end)
Series.__div = operator("/", function(a, b) return a / b end)
Series.__pow = operator("^", function(a, b) return a ^ b end)

---@param self axil.Series
---@return axil.Series
function Series:__unm()
  return (self * -1):named("-" .. base.term(self))
end

methods.against = base.method("against", {
  usage = "series:against(other) -> series",
  doc = "This series with the values of another as its abscissae. The two are matched by their x.",
  example = 'local t = { 0, 1, 2, 3 }\n'
    .. 'local tau = axil.series { x = t, y = { 0, 0.9, 1.7, 2.3 }, name = "tau" }\n'
    .. "print(axil.series { x = t, y = math.exp }:against(tau))",
},
---@param self axil.Series
---@param other axil.Series
---@return axil.Series
function(self, other)
  schema.argument("series:against", "other", Series.type, other)
  base.need_finite(other, "series:against")
  local _, y, x = align(self, other, "series:against")
  return base.adopt(x, y, self.name, other.name)
end)
