-- A panel is one set of axes and what is drawn in it, whatever the device.
--
-- It copies its data when it is made, and chooses its scales only when it is drawn, so that the
-- frames of an animation, or the panels of a figure, can share them.
local errors = require "axil.util.errors"
local scale = require "axil.plot.scale"

local panel = {}

---@class axil.Axis
---@field label? axil.Label
---@field log? boolean
---@field folded? boolean negative values are shown by their size
---@field range? number[] as the user fixed it
---@field scale? axil.Scale given in advance, for an axis of position
---@field extent? axil.Extent of the data
---@field hidden? boolean for colours that need no bar

---@class axil.Extent
---@field low number
---@field high number
---@field least_positive number

---@class axil.Curve
---@field x number[]
---@field y number[]
---@field style "line"|"dashed"|"points"|"line_points"|"outline"
---@field color? integer an index into the colours of lines
---@field label? axil.Label

---@class axil.Image
---@field width integer
---@field rows string[] packed doubles, from the bottom up
---@field palette? string

---@class axil.Panel
---@field owner string the function that made it, for messages
---@field subject string panels with the same subject can share scales
---@field x axil.Axis
---@field y axil.Axis
---@field curves axil.Curve[]
---@field image? axil.Image
---@field color? axil.Axis for the image
---@field aspect? number width over height, if it is fixed
---@field title? axil.Label
---@field time? axil.Label
---@field legend? string|false

---@class axil.Scales
---@field x axil.Scale
---@field y axil.Scale
---@field color? axil.Scale
---@field palette? string

local COLOR_DECADES, SIGNED_COLOR_DECADES = 6, 4

---The extent of no data.
---@return axil.Extent
function panel.empty_extent()
  return { low = math.huge, high = -math.huge, least_positive = math.huge }
end

---Widens an extent to hold the finite values of a list.
---@param extent axil.Extent
---@param values number[]
function panel.include(extent, values)
  local low, high, least = extent.low, extent.high, extent.least_positive
  for i = 1, #values do
    local value = values[i]
    if value - value == 0 then
      if value < low then low = value end
      if value > high then high = value end
      if value > 0 and value < least then least = value end
    end
  end
  extent.low, extent.high, extent.least_positive = low + 0.0, high + 0.0, least + 0.0
end

---@param one axil.Panel
---@return boolean
function panel.has_bar(one)
  return one.image ~= nil and not one.color.hidden
end

---@param values number[]
---@return string
function panel.pack_row(values)
  return string.pack(("d"):rep(#values), table.unpack(values))
end

---@param image axil.Image
---@param j integer
---@return number[]
function panel.row(image, j)
  local values = { string.unpack(("d"):rep(image.width), image.rows[j]) }
  values[image.width + 1] = nil
  return values
end

---The extent of one axis over the panels that have the same subject as a given one.
---@param one axil.Panel
---@param axis "x"|"y"|"color"
---@param peers axil.Panel[]
---@return axil.Extent
local function shared_extent(one, axis, peers)
  local extent = panel.empty_extent()
  for k = 0, #peers do
    local peer = peers[k] or one
    local other = peer.subject == one.subject and peer[axis] and peer[axis].extent
    if other then panel.include(extent, { other.low, other.high, other.least_positive }) end
  end
  return extent
end

---@param axis axil.Axis
---@param extent axil.Extent
---@param margin number the part of the data's range left free at each end
---@return axil.Scale
local function line_scale(axis, extent, margin)
  if axis.range then
    return (axis.log and scale.logarithmic or scale.linear)(axis.range[1], axis.range[2])
  elseif axis.log then
    local low, high = extent.least_positive, extent.high
    if low > high then low, high = 1, 1 end
    local room = math.exp(margin * (math.log(high) - math.log(low)))
    return scale.logarithmic(low / room, high * room)
  end
  local low, high = scale.separate(math.min(extent.low, extent.high), extent.high)
  if extent.low > extent.high then low, high = 0, 1 end
  return scale.linear(low - margin * (high - low), high + margin * (high - low))
end

---@param axis axil.Axis
---@param extent axil.Extent
---@return axil.Scale
---@return boolean whether it is symmetric about zero
local function color_scale(axis, extent)
  local low, high = extent.low, extent.high
  if low > high then low, high = 0, 0 end
  if axis.range then low, high = axis.range[1], axis.range[2] end
  local largest = math.max(-low, high)
  -- A faint undershoot, as truncation error leaves beside a positive pulse, is not a sign.
  local faint = (axis.log and 10 ^ -SIGNED_COLOR_DECADES or 0.02) * largest
  local signed = largest == 0 or low < -faint and high > faint
  if axis.range then
    signed = low == -high
  elseif signed then
    low, high = -largest, largest
  elseif not axis.log and low > 0 and low < faint then
    low = 0
  end
  if not axis.log then return scale.linear(low, high), signed end
  if low < -faint or largest == 0 or axis.range and low <= 0 then
    return scale.signed_logarithmic(low, high, SIGNED_COLOR_DECADES), signed
  end
  if not axis.range then low = math.max(extent.least_positive, high * 10 ^ -COLOR_DECADES) end
  return scale.logarithmic(low, high), false
end

---@param one axil.Panel
---@param peers axil.Panel[] those whose data its scales should hold too
---@return axil.Scales
function panel.scales(one, peers)
  local scales, marked = {}, false
  for _, curve in ipairs(one.curves) do marked = marked or curve.style:find("points") ~= nil end
  scales.x = one.x.scale or line_scale(one.x, shared_extent(one, "x", peers), marked and 0.04 or 0)
  scales.y = one.y.scale or line_scale(one.y, shared_extent(one, "y", peers), 0.05)
  if one.image then
    local signed
    scales.color, signed = color_scale(one.color, shared_extent(one, "color", peers))
    scales.palette = one.image.palette or signed and "diverging" or "heat"
  end
  return scales
end

---The part of a segment within the unit square, as fractions of its length.
---@param from number[]
---@param to number[]
---@return number enters, number leaves the first is the greater if no part is within
local function clip(from, to)
  local enters, leaves = 0, 1
  for axis = 1, 2 do
    local start, change = from[axis], to[axis] - from[axis]
    if change ~= 0 then
      local a, b = -start / change, (1 - start) / change
      enters, leaves = math.max(enters, math.min(a, b)), math.min(leaves, math.max(a, b))
    elseif start < 0 or start > 1 then
      return 1, 0
    end
  end
  return enters, leaves
end

---A curve in the unit square of its panel, cut at the edges and at its gaps.
---@param curve axil.Curve
---@param scales axil.Scales
---@return number[][][] strokes lists of { x, y }
---@return number[][] samples those within the square
function panel.trace(curve, scales)
  local strokes, samples, previous, stroke = {}, {}, nil, nil
  for i = 1, #curve.x do
    local x, y = scales.x.place(curve.x[i]), scales.y.place(curve.y[i])
    local point = x - x == 0 and y - y == 0 and { x, y } or nil
    if point and math.max(math.abs(x - 0.5), math.abs(y - 0.5)) < 0.5 + 1e-9 then
      samples[#samples + 1] = point
    end
    local enters, leaves = 1, 0
    if point and previous then enters, leaves = clip(previous, point) end
    if previous and enters <= leaves then
      local dx, dy = x - previous[1], y - previous[2]
      if not stroke then
        stroke = { { previous[1] + enters * dx, previous[2] + enters * dy } }
        strokes[#strokes + 1] = stroke
      end
      stroke[#stroke + 1] = { previous[1] + leaves * dx, previous[2] + leaves * dy }
    end
    if leaves < 1 or enters > leaves then stroke = nil end
    previous = point
  end
  return strokes, samples
end

---Raises an error unless a range suits a logarithmic axis.
---@param owner string
---@param key string
---@param axis axil.Axis
function panel.check_log_range(owner, key, axis)
  if axis.log and axis.range and axis.range[1] <= 0 then
    errors.raise("%s: '%s' must be positive on a logarithmic axis", owner, key)
  end
end

return panel
