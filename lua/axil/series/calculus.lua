-- Derivatives, integrals and means of a series.
local base = require "axil.series.base"
local errors = require "axil.util.errors"

---@class axil.Series
local methods = base.methods

---The mean over x of a power of the series.
---@param series axil.Series
---@param owner string
---@param power integer
---@return number
local function moment(series, owner, power)
  base.need_samples(series, owner, 1)
  base.need_finite(series, owner)
  if #series == 1 then return series.y[1] ^ power end
  local curve, total = base.interpolant(series, owner), 0
  for i = 1, #series - 1 do total = total + curve:area(i, power) end
  return total / (series.x[#series] - series.x[1])
end

methods.mean = base.method("mean", {
  usage = "series:mean() -> number",
  doc = "The mean over x: the integral divided by the range, however the samples are spaced.",
},
---@param self axil.Series
---@return number
function(self)
  return moment(self, "series:mean", 1)
end)

methods.rms = base.method("rms", {
  usage = "series:rms() -> number",
  doc = "The root of the mean square over x.",
},
---@param self axil.Series
---@return number
function(self)
  return math.sqrt(moment(self, "series:rms", 2))
end)

methods.derivative = base.method("derivative", {
  usage = "series:derivative() -> series",
  doc = "dy/dx at each sample, to sixth order (fifth at the ends).",
},
---@param self axil.Series
---@return axil.Series
function(self)
  local curve, y = base.interpolant(self, "series:derivative"), {}
  for i = 1, #self do y[i] = curve:slope(i) end
  return base.adopt(base.copy(self.x), y, ("d %s / d %s"):format(base.term(self), self.x_name),
    self.x_name)
end)

methods.antiderivative = base.method("antiderivative", {
  usage = "series:antiderivative() -> series",
  doc = "The running integral, from the first sample to each one.",
},
---@param self axil.Series
---@return axil.Series
function(self)
  local curve, y = base.interpolant(self, "series:antiderivative"), { 0.0 }
  base.need_finite(self, "series:antiderivative")
  for i = 2, #self do y[i] = y[i - 1] + curve:area(i - 1) end
  return base.adopt(base.copy(self.x), y, "integral of " .. self.name, self.x_name)
end)

methods.integral = base.method("integral", {
  usage = "series:integral() -> number",
  doc = "The integral over the whole range, to sixth order.",
},
---@param self axil.Series
---@param limit nil
---@return number
function(self, limit)
  if limit ~= nil then
    errors.raise("series:integral: takes no limits; use s:window(from, to):integral()")
  end
  return moment(self, "series:integral", 1) * (self.x[#self] - self.x[1])
end)
