-- Making a series, and reading and changing its samples.
local base = require "axil.series.base"
local errors = require "axil.util.errors"
local manual = require "axil.util.manual"
local schema = require "axil.util.schema"

---@class axil.SeriesClass
local Series = base.Series
---@class axil.Series
local methods = base.methods

local FINITE, NUMBER = schema.number(), schema.any_number

local new_options = schema.options("axil.series", {
  { "x", schema.list(FINITE), doc = "The abscissae.", default_text = "none yet" },
  { "y", schema.either(schema.list(NUMBER), schema.func("function(x)")), default_text = "none yet",
    doc = "The values, one for each x, or a function that gives them. NaN marks a gap." },
  { "name", schema.string, default = "y", doc = "What y is, for legends and CSV headers." },
  { "x_name", schema.string, default = "x", doc = "What x is." },
})

Series.new = manual.define({
  usage = "axil.series { x = {...}, y = {...}, name = ..., x_name = ... } -> series",
  doc = "Makes a series: samples y against x. It has the fields x, y, name and x_name, and #s "
    .. "counts its samples. + - * / ^ combine it with numbers and with other series. Where two "
    .. "series have different abscissae, the result covers their overlap, at the samples of the "
    .. "sparser one.",
  options = new_options,
  example = 'local s = axil.series { x = { 0, 1, 2, 3 }, y = { 0, 1, 4, 9 }, name = "area" }\n'
    .. "print((2 * s + 1):at(1.5))",
},
---@param options? table
---@return axil.Series
function(options)
  options = new_options:check(options)
  local x, y = options.x or {}, options.y or {}
  if type(y) == "function" then
    return base.adopt(x, x, options.name, options.x_name):map(function(at) return y(at) end)
  elseif #x ~= #y then
    errors.raise("axil.series: 'x' has %d values but 'y' has %d", #x, #y)
  end
  return base.adopt(base.copy(x), base.copy(y), options.name, options.x_name)
end)

---@param self axil.Series
---@return integer
function Series:__len()
  return #self.x
end

---@param self axil.Series
---@return string
function Series:__tostring()
  local title = ("series %s against %s"):format(self.name, self.x_name)
  if #self == 0 then return title .. ", empty" end
  local lines = { ("%s, %d sample%s"):format(title, #self, #self == 1 and "" or "s") }
  for i = 1, #self do
    if #self <= 12 or i <= 4 or i > #self - 4 then
      lines[#lines + 1] = ("  %-16.10g %.10g"):format(self.x[i], self.y[i])
    elseif i == 5 then
      lines[#lines + 1] = "  ..."
    end
  end
  return table.concat(lines, "\n")
end

methods.append = base.method("append", {
  usage = "series:append(x, y) -> series",
  doc = "Adds a sample at the end, in place.",
},
---@param self axil.Series
---@param x number
---@param y number
---@return axil.Series
function(self, x, y)
  schema.argument("series:append", "x", FINITE, x)
  schema.argument("series:append", "y", NUMBER, y)
  local count = #self.x + 1
  self.x[count], self.y[count] = x, y
  return self
end)

methods.named = base.method("named", {
  usage = "series:named(name [, x_name]) -> series",
  doc = "A copy under another name, which is its label in a legend.",
},
---@param self axil.Series
---@param name string
---@param x_name? string
---@return axil.Series
function(self, name, x_name)
  if x_name == nil then x_name = self.x_name end
  return base.adopt(base.copy(self.x), base.copy(self.y),
    schema.argument("series:named", "name", schema.string, name),
    schema.argument("series:named", "x_name", schema.string, x_name))
end)

methods.map = base.method("map", {
  usage = "series:map(function(y, x) ... end) -> series",
  doc = "Applies a function to each sample. math.log and math.atan are given y alone.",
},
---@param self axil.Series
---@param transform fun(y: number, x?: number): number
---@return axil.Series
function(self, transform)
  schema.argument("series:map", "function", schema.func("function(y, x)"), transform)
  -- Their optional second argument would take x for a base or a denominator.
  local y, unary = {}, transform == math.log or transform == math.atan
  for i, x in ipairs(self.x) do
    if unary then y[i] = transform(self.y[i]) else y[i] = transform(self.y[i], x) end
    if type(y[i]) ~= "number" then
      errors.raise("series:map: the function must return a number, but gave %s at %s = %.10g",
        schema.show(y[i]), self.x_name, x)
    end
  end
  return base.adopt(base.copy(self.x), y, self.name, self.x_name)
end)

methods.abs = base.method("abs", {
  usage = "series:abs() -> series",
  doc = "The absolute value of each sample.",
},
---@param self axil.Series
---@return axil.Series
function(self)
  return self:map(math.abs):named("|" .. self.name .. "|")
end)

methods.sorted = base.method("sorted", {
  usage = "series:sorted() -> series",
  doc = "A copy in order of increasing x.",
},
---@param self axil.Series
---@return axil.Series
function(self)
  local order, x, sorted = {}, self.x, base.adopt({}, {}, self.name, self.x_name)
  for i = 1, #x do order[i] = i end
  table.sort(order, function(i, j) return x[i] < x[j] or x[i] == x[j] and i < j end)
  for k, i in ipairs(order) do sorted.x[k], sorted.y[k] = x[i], self.y[i] end
  return sorted
end)

methods.at = base.method("at", {
  usage = "series:at(x) -> number",
  doc = "The value at x, interpolated at sixth order. It does not extrapolate.",
},
---@param self axil.Series
---@param x number
---@return number
function(self, x)
  schema.argument("series:at", "x", FINITE, x)
  if #self == 1 and x == self.x[1] then return self.y[1] end
  local curve, low, high = base.interpolant(self, "series:at"), base.reach(self)
  if x < low or x > high then
    errors.raise("series:at: '%s' covers %s from %.10g to %.10g, not %.10g", self.name, self.x_name,
      self.x[1], self.x[#self], x)
  end
  return curve:value(x)
end)

local BOUND = schema.type("a number or nil", function(value)
  return value == nil or type(value) == "number" and value == value
end)

methods.window = base.method("window", {
  usage = "series:window(from [, to]) -> series",
  doc = "The samples with from <= x <= to. Either bound may be nil.",
},
---@param self axil.Series
---@param from? number|nil
---@param to? number
---@return axil.Series
function(self, from, to)
  from = schema.argument("series:window", "from", BOUND, from) or -math.huge
  to = schema.argument("series:window", "to", BOUND, to) or math.huge
  if from > to then errors.raise("series:window: 'from' (%g) is above 'to' (%g)", from, to) end
  local part = base.adopt({}, {}, self.name, self.x_name)
  for i, x in ipairs(self.x) do
    if x >= from and x <= to then part.x[#part.x + 1], part.y[#part.y + 1] = x, self.y[i] end
  end
  return part
end)
