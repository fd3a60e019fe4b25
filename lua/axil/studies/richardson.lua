-- The order of convergence and the continuum limit of one quantity, known at several resolutions.
local Series = require "axil.series"
local errors = require "axil.util.errors"

local richardson = {}

local NAN = 0 / 0
local ROUND_OFF = 1e-11 -- of the values: differences below this have no order
local LEAST_ORDER, WORST_ERROR = 0.5, 0.1

---@class axil.Estimate
---@field values (number|axil.Series)[] one for each resolution
---@field orders number[] from each three successive resolutions; each two, with an exact value
---@field order number the last of them; NaN where the values do not define one
---@field local_order? axil.Series the same at each x, for a series
---@field extrapolated number|axil.Series
---@field error number of the finest value; the greatest, for a series
---@field differences (number|axil.Series)[] from the next resolution, or from the exact value
---@field doubt? string why the limit and the error cannot be trusted

---How much larger the error, or the difference from the next level, is at level k than at k + 1.
---@param n number[] resolutions
---@param k integer
---@param order number
---@param exact boolean
---@return number
function richardson.shrinkage(n, k, order, exact)
  local first = (n[k + 1] / n[k]) ^ order
  return exact and first or (first - 1) / (1 - (n[k + 1] / n[k + 2]) ^ order)
end

---The order that explains a shrinkage. When each resolution doubles the last, it is its log2.
---@param n number[]
---@param k integer
---@param ratio number
---@param exact boolean
---@return number
local function order_of(n, k, ratio, exact)
  if not (ratio > 0 and ratio < math.huge) then return NAN end
  if exact or n[k + 1] ^ 2 == n[k] * n[k + 2] then return math.log(ratio, n[k + 1] / n[k]) end
  local low, high = -31.4, 64.0 -- halving never lands on 0, where the shrinkage is 0 / 0
  for _ = 1, 50 do
    local middle = (low + high) / 2
    if richardson.shrinkage(n, k, middle, false) > ratio then high = middle else low = middle end
  end
  return low
end

---@param list number[]
---@return number rms, number largest of the magnitudes that are not NaN
local function norms(list)
  local squares, count, largest = 0, 0, NAN
  for _, value in ipairs(list) do
    if value == value then
      squares, count = squares + value ^ 2, count + 1
      largest = largest > math.abs(value) and largest or math.abs(value)
    end
  end
  return math.sqrt(squares / count), largest
end

---@param a number[]
---@param b number[]
---@param factor number
---@return number[] a + factor b
local function add(a, b, factor)
  local sum = {}
  for i = 1, #a do sum[i] = a[i] + factor * b[i] end
  return sum
end

---The coarsest series' abscissae, within the range of all.
---@param name string
---@param list any[] of series
---@return number[]
local function common_abscissae(name, list)
  local from, to = -math.huge, math.huge
  for _, series in ipairs(list) do
    from = math.max(from, series.x[1] or math.huge)
    to = math.min(to, series.x[#series] or -math.huge)
  end
  local slack = 1e-13 * math.max(math.abs(from), math.abs(to))
  local x = from <= to and list[1]:window(from - slack, to + slack).x or {}
  if #x == 0 then errors.raise("axil.convergence: the series of '%s' do not overlap", name) end
  return x
end

---@param value number|axil.Series|fun(x: number): number
---@param x number[]
---@return number[]
local function sampled(value, x)
  return Series.new { x = x, y = type(value) == "function" and value or function(position)
    if type(value) == "number" then return value end
    ---@cast value axil.Series
    return value:at(position)
  end }.y
end

---The weight of the last difference in Richardson's extrapolation; none without convergence.
---@param n number[]
---@param order? number
---@return number?
local function weight(n, order)
  return order and order > 0 and 1 / ((n[#n] / n[#n - 1]) ^ order - 1) or nil
end

---@param estimate axil.Estimate
---@param size number of the values
---@param expected? number
---@param exact boolean whether the limit is known
---@return string?
local function doubt_of(estimate, size, expected, exact)
  local order, measured = estimate.order, #estimate.orders > 0
  local confirmed = exact or measured and expected and math.abs(order - expected) < LEAST_ORDER
  if estimate.error <= ROUND_OFF * size then
    return nil
  elseif measured and order ~= order then
    return "its differences have no order"
  elseif measured and order < math.max(LEAST_ORDER, (expected or 0) / 2) then
    return ("its order is %.2f"):format(order) .. (expected and (", not %g"):format(expected) or "")
  elseif estimate.error ~= estimate.error or not confirmed and estimate.error > WORST_ERROR * size
  then
    return ("its error is still %.2g, beside a size of %.2g"):format(estimate.error, size)
  end
end

---@param name string
---@param n number[] resolutions, increasing
---@param values (number|axil.Series)[] all of one kind
---@param expected? number the order to extrapolate with, in place of the measured one
---@param exact? number|axil.Series|fun(x: number): number
---@return axil.Estimate
function richardson.estimate(name, n, values, expected, exact)
  local first, known = values[1], exact ~= nil
  local is_series = type(first) ~= "number"
  local x = is_series
    and common_abscissae(name, { [#values + 1] = Series.type.accepts(exact) and exact or nil,
      table.unpack(values) }) or { 0 }
  ---@param y number[]
  ---@param title string
  ---@return number|axil.Series
  local function wrap(y, title)
    return is_series and Series.new { x = x, y = y, name = title, x_name = first.x_name } or y[1]
  end

  local levels, gaps, result = {}, {}, { values = values, orders = {}, differences = {} }
  for k, value in ipairs(values) do levels[k] = sampled(value, x) end
  for k = 1, known and #n or #n - 1 do
    gaps[k] = add(levels[k], exact and sampled(exact, x) or levels[k + 1], -1)
    result.differences[k] = wrap(gaps[k], known and ("n = %.10g"):format(n[k])
      or ("%.10g - %.10g"):format(n[k], n[k + 1]))
  end
  for k = 1, #gaps - 1 do
    local ratio = is_series and norms(gaps[k]) / norms(gaps[k + 1]) or gaps[k][1] / gaps[k + 1][1]
    result.orders[k] = order_of(n, k, known and math.abs(ratio) or ratio, known)
  end
  local last = #gaps - 1
  result.order = result.orders[last] or NAN
  if is_series and last > 0 then
    local orders = {}
    for i = 1, #x do orders[i] = order_of(n, last, gaps[last][i] / gaps[last + 1][i], known) end
    result.local_order = wrap(orders, "order")
  end

  local change = add(levels[#n], levels[#n - 1], -1)
  local assumed, measured = weight(n, expected), weight(n, result.order)
  result.extrapolated = wrap(add(levels[#n], change, assumed or measured or 0), name)
  local _, size = norms(gaps[#gaps])
  if known then
    result.error = size
  elseif measured or last == 0 then
    result.error = size * math.max(assumed or 0, measured or 0)
  else -- nothing converges, so the scatter is all that can be said
    result.error = math.max(size, (select(2, norms(gaps[last]))))
  end
  local _, finest = norms(levels[#n])
  local _, coarsest = norms(levels[1])
  -- The finest values are no measure of size if the limit is 0.
  local doubt = doubt_of(result, math.max(finest, coarsest), expected, exact ~= nil)
  result.doubt = doubt and ("%s is not converging: %s"):format(name, doubt)
  return result
end

return richardson
