-- A piecewise polynomial through samples at increasing x: of degree five where the spacing allows.

---@class axil.Interpolant
---@field x number[]
---@field y number[]
local Interpolant = {}
Interpolant.__index = Interpolant

local NODES = 6
local REACH = 8 -- how far from an interval its nodes are sought

---@class axil.Piece a polynomial in Newton's form
---@field nodes number[]
---@field differences number[]

---@param x number[] strictly increasing, at least two
---@param y number[]
---@return axil.Interpolant
function Interpolant.new(x, y)
  return setmetatable({ x = x, y = y }, Interpolant)
end

---The i for which x[i] <= position < x[i + 1]; the nearest interval, if there is none.
---@param position number
---@return integer
function Interpolant:interval(position)
  local x = self.x
  local low, high = 1, #x
  while high - low > 1 do
    local middle = (low + high) // 2
    if x[middle] <= position then low = middle else high = middle end
  end
  return low
end

---The samples fit to be nodes on one side of an interval, nearest first. Crowded nodes would
---magnify noise, and so would reaching across a gap, such as the last cell of a compactified grid.
---@param edge integer the interval's end on that side
---@param direction -1|1
---@param width number the interval's
---@return integer[]
function Interpolant:neighbours(edge, direction, width)
  local x, y, found, last = self.x, self.y, {}, edge
  local third = x[edge + 3 * direction]
  if third and math.abs(third - x[edge]) < width / 2 then return found end
  for k = edge + direction, edge + REACH * direction, direction do
    if not x[k] or y[k] - y[k] ~= 0 or #found == NODES - 2 then break end
    if math.abs(x[k] - x[last]) >= width / 4 then found[#found + 1], last = k, k end
  end
  return found
end

---The polynomial that holds from x[i] to x[i + 1].
---@param i integer
---@return axil.Piece
function Interpolant:piece(i)
  if self.last_interval == i then return self.last_piece end
  local x, y = self.x, self.y
  local first, second = i, i + 1
  -- A sliver, left by a step cut short to hit a time, has no slope worth trusting.
  local sliver = 1e3 * (x[second] - x[first])
  if x[i - 1] and x[i] - x[i - 1] > sliver then
    first = i - 1
  elseif x[i + 2] and x[i + 2] - x[i + 1] > sliver then
    second = i + 2
  end
  local width = x[second] - x[first]
  local sides = { self:neighbours(first, -1, width), self:neighbours(second, 1, width) }
  local nodes, differences = { x[first], x[second] }, { y[first] + 0.0, y[second] + 0.0 }
  for depth = 1, NODES - 2 do
    for _, side in ipairs(sides) do
      local k = side[depth]
      if k and #nodes < NODES then nodes[#nodes + 1], differences[#nodes + 1] = x[k], y[k] + 0.0 end
    end
  end
  for order = 1, #nodes - 1 do
    for k = #nodes, order + 1, -1 do
      differences[k] = (differences[k] - differences[k - 1]) / (nodes[k] - nodes[k - order])
    end
  end
  self.last_interval, self.last_piece = i, { nodes = nodes, differences = differences }
  return self.last_piece
end

---The value and the slope of the polynomial of interval i.
---@param i integer
---@param position number
---@return number value, number slope
function Interpolant:evaluate(i, position)
  local piece = self:piece(i)
  local value, slope = 0, 0
  for k = #piece.nodes, 1, -1 do
    local offset = position - piece.nodes[k]
    value, slope = value * offset + piece.differences[k], slope * offset + value
  end
  return value, slope
end

---@param position number
---@return number
function Interpolant:value(position)
  local i = self:interval(position)
  if position == self.x[i] then return self.y[i] end
  if position == self.x[i + 1] then return self.y[i + 1] end
  return (self:evaluate(i, position))
end

---The slope at sample i: the mean of those on its two sides, which makes the stencil centred.
---@param i integer
---@return number
function Interpolant:slope(i)
  local sum, count = 0, 0
  for interval = math.max(i - 1, 1), math.min(i, #self.x - 1) do
    local _, slope = self:evaluate(interval, self.x[i])
    if slope == slope then sum, count = sum + slope, count + 1 end
  end
  return sum / count
end

local GAUSS_OFFSET = math.sqrt(3 / 5)

---The integral over interval i, by a three-point Gauss rule, which is exact for its polynomial.
---@param i integer
---@param power? integer integrates this power of the polynomial instead
---@return number
function Interpolant:area(i, power)
  power = power or 1
  local half = (self.x[i + 1] - self.x[i]) / 2
  local middle, offset = self.x[i] + half, half * GAUSS_OFFSET
  return half / 9 * (5 * self:evaluate(i, middle - offset) ^ power
    + 8 * self:evaluate(i, middle) ^ power + 5 * self:evaluate(i, middle + offset) ^ power)
end

---The extremum in the intervals on either side of sample i.
---@param i integer
---@param sign 1|-1 for a maximum or a minimum
---@return number value, number position
function Interpolant:extremum(i, sign)
  local x, y = self.x, self.y
  local best, where = y[i], x[i]
  -- On a plateau or at a step the polynomial overshoots what the data say.
  if y[i - 1] == best and y[i - 2] == best or y[i + 1] == best and y[i + 2] == best then
    return best, where
  end
  for interval = math.max(i - 1, 1), math.min(i, #x - 1) do
    local low, high = x[interval], x[interval + 1]
    for _ = 1, 52 do
      local middle = (low + high) / 2
      local _, slope = self:evaluate(interval, middle)
      if sign * slope > 0 then low = middle else high = middle end
    end
    local value = self:evaluate(interval, low)
    if sign * (value - best) > 1e-15 * math.abs(best) then best, where = value, low end
  end
  return best, where
end

return Interpolant
