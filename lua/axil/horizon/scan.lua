-- Where on a slice a horizon could be.
--
-- The cylinder r = constant that touches a horizon at its widest point bends less than the horizon
-- does, so its expansion there is at most 0. One pass over the cells therefore rules out any
-- horizon, or bounds the width of each and tells where along the axis to look.
local trapping = require "axil.horizon.trapping"

local scan = {}

local RIDGE = 0.05 -- the least rise in spreading that parts two wells
local MOST_WELLS = 8

---@class axil.Well a stretch of the axis around which light is held back
---@field z number where it is deepest
---@field low number
---@field high number
---@field reach number the largest r
---@field depth? number if the scan found it

---The rows of a periodic grid from the shallowest on, so that the periodic boundary cuts no well.
---@param rows axil.ScanRow[]
---@param circle number
---@return axil.ScanRow[]
local function unrolled(rows, circle)
  local first, turned = 1, {}
  for j, row in ipairs(rows) do
    if row.depth < rows[first].depth then first = j end
  end
  for j = 1, first - 1 do rows[j].z = rows[j].z + circle end
  for k = 1, #rows do turned[k] = rows[(first + k - 2) % #rows + 1] end
  return turned
end

---@param rows axil.ScanRow[]
---@param first integer
---@param last integer
---@return axil.Well
local function well_of(rows, first, last)
  local well = { low = rows[first].z - rows[first].width / 2,
    high = rows[last].z + rows[last].width / 2, reach = 0, depth = -math.huge }
  for j = first, last do
    well.reach = math.max(well.reach, rows[j].reach)
    well.depth = math.max(well.depth, rows[j].depth)
  end
  while rows[first].depth < well.depth - RIDGE do first = first + 1 end
  while rows[last].depth < well.depth - RIDGE do last = last - 1 end
  well.z = (rows[first].z + rows[last].z) / 2
  return well
end

---Cuts the rows where nothing is held back, and at each ridge.
---@param rows axil.ScanRow[]
---@return axil.Well[]
local function wells_of(rows)
  local wells, first, bottom, ridge = {}, nil, 0.0, 0
  for j = 1, #rows + 1 do
    local depth = rows[j] and rows[j].reach and rows[j].depth
    if not depth then
      if first then wells[#wells + 1] = well_of(rows, first, j - 1) end
      first = nil
    elseif not first then
      first, bottom, ridge = j, depth, j
    elseif math.min(bottom, depth) > rows[ridge].depth + RIDGE then
      wells[#wells + 1] = well_of(rows, first, ridge)
      first, bottom, ridge = ridge, depth, j
    elseif depth > bottom then
      bottom, ridge = depth, j
    elseif depth < rows[ridge].depth then
      ridge = j
    end
  end
  return wells
end

---The deepest wells, in no order. Without one there is no horizon.
---@param state axil.State
---@return axil.Well[]
function scan.wells(state)
  local rows, circle = trapping.rows(state), state.setting.circle
  if #rows == 0 then return {} end
  local wells = wells_of(circle and unrolled(rows, circle) or rows)
  table.sort(wells, function(a, b) return a.depth > b.depth or a.depth == b.depth and a.z > b.z end)
  return table.move(wells, 1, math.min(#wells, MOST_WELLS), 1, {})
end

return scan
