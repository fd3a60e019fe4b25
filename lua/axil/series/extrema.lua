-- The greatest and least values of a series, and its peaks.
local base = require "axil.series.base"
local errors = require "axil.util.errors"
local schema = require "axil.util.schema"

---@class axil.Series
local methods = base.methods

---The method that finds the greatest value, or with a sign of -1 the least.
---@param owner string
---@param sign 1|-1
---@return fun(self: axil.Series): number, number
local function extremum(owner, sign)
  return function(self)
    local y, best = self.y, nil
    for i = 1, #self do
      if y[i] == y[i] and (not best or sign * y[i] > sign * y[best]) then best = i end
    end
    if not best then errors.raise("%s: '%s' has no values", owner, self.name) end
    if #self < 3 or base.first_disorder(self) then return y[best], self.x[best] end
    return base.interpolant(self, owner):extremum(best, sign)
  end
end

methods.max = base.method("max", {
  usage = "series:max() -> value, x",
  doc = "The greatest value and its position, refined between the samples.",
}, extremum("series:max", 1))

methods.min = base.method("min", {
  usage = "series:min() -> value, x",
  doc = "The least value and its position, refined between the samples.",
}, extremum("series:min", -1))

local peak_options = schema.options("series:peaks", {
  { "count", schema.integer { min = 1 }, doc = "Keeps only this many, the highest.",
    default_text = "all" },
  { "above", schema.number(), doc = "Keeps only those higher than this." },
})

methods.peaks = base.method("peaks", {
  usage = "series:peaks [{ count = ..., above = ... }] -> series",
  doc = "The local maxima, refined between the samples, in order of x. They are the lines of a "
    .. "spectrum, or the envelope of an oscillation.",
  options = peak_options,
},
---@param self axil.Series
---@param options? table
---@return axil.Series
function(self, options)
  options = peak_options:check(options)
  local curve, y, found, rising = base.interpolant(self, "series:peaks"), self.y, {}, false
  for i = 2, #self - 1 do
    if y[i] ~= y[i - 1] then rising = y[i] > y[i - 1] end
    if rising and y[i] > y[i + 1] then
      local value, position = curve:extremum(i, 1)
      if value > (options.above or -math.huge) then found[#found + 1] = { position, value } end
    end
  end
  table.sort(found, function(a, b) return a[2] > b[2] or a[2] == b[2] and a[1] < b[1] end)
  local peaks = base.adopt({}, {}, "peaks of " .. self.name, self.x_name)
  for k = 1, math.min(#found, options.count or #found) do peaks:append(table.unpack(found[k])) end
  return peaks:sorted()
end)
