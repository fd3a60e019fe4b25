-- Which part of an infinite space a picture of a field shows.
local panel = require "axil.plot.panel"
local scale = require "axil.plot.scale"

local window = {}

local PROBES = 96 -- along each direction, for the base grid and again for the finer levels
local PER_BLOCK = 16

---@param cells number[]
---@return number[] no more than PROBES of them
local function thin(cells)
  local kept = {}
  for i = 1, #cells, math.max(1, math.ceil(#cells / PROBES)) do kept[#kept + 1] = cells[i] end
  return kept
end

---Positions along an axis that lie as densely as the refined blocks do. None on a uniform grid.
---@param sim table
---@param axis "r" | "z"
---@return number[] rising
function window.fine_positions(sim, axis)
  local positions, seen = {}, {}
  for _, block in ipairs(sim.parameters.refine and sim:blocks() or {}) do
    local from, to = table.unpack(block[axis])
    local key = ("%a %a"):format(from, to)
    if block.level > 0 and to - from < math.huge and not seen[key] then
      for k = 1, PER_BLOCK do
        positions[#positions + 1] = from + (to - from) * (k - 0.5) / PER_BLOCK
      end
      seen[key] = true
    end
  end
  table.sort(positions)
  return positions
end

---@param sim table
---@param axis "r" | "z"
---@param cells number[] of the base grid
---@return number[] rising
local function probes(sim, axis, cells)
  local all, fine = thin(cells), thin(window.fine_positions(sim, axis))
  table.sort(table.move(fine, 1, #fine, #all + 1, all))
  return all
end

---How far from the centre a field is still steep. Judging by slope and not by value follows an
---outgoing wave, and yet does not chase a 1/r tail.
---@param sim table
---@param quantity string|function
---@param threshold number a fraction of the steepest slope
---@return number
local function active_radius(sim, quantity, threshold)
  local r_cells, z_cells = sim:coordinates()
  local rs, zs = probes(sim, "r", r_cells), probes(sim, "z", z_cells)
  local rows, slopes, extent = sim:sample(quantity, rs, zs), {}, panel.empty_extent()
  for j = 1, #zs - 1 do
    slopes[j] = {}
    for i = 1, #rs - 1 do
      slopes[j][i] = math.abs(rows[j][i + 1] - rows[j][i]) / (rs[i + 1] - rs[i])
        + math.abs(rows[j + 1][i] - rows[j][i]) / (zs[j + 1] - zs[j])
    end
    panel.include(extent, slopes[j])
  end
  local radius = 0
  for j, row in ipairs(slopes) do
    for i, slope in ipairs(row) do
      if slope > threshold * extent.high then
        radius = math.max(radius, rs[i], math.abs(zs[j]))
      end
    end
  end
  -- The outermost cells are too wide to hold anything worth seeing.
  return radius > 0 and math.min(1.15 * radius, r_cells[math.ceil(0.93 * #r_cells)])
    or 4 * sim.parameters.scale
end

---The default limits in r and z, before any mirroring.
---@param sim table
---@param quantity string|function
---@param options table
---@param reach number
---@return number r, number z
local function default_limits(sim, quantity, options, reach)
  local half_circle = (sim.parameters.grid.circle or math.huge) / 2
  if options.view == "compact" then return math.huge, half_circle end
  local r_range, z_range = options.r_range, options.z_range
  local radius
  if r_range then
    radius = math.max(-r_range[1], r_range[2])
  else
    radius = math.max(active_radius(sim, quantity, options.log and 1e-4 or 0.02), 1.15 * reach)
      * (options.room or 1)
    if z_range then radius = math.max(radius, (z_range[2] - z_range[1]) / 2) end
    local step = scale.round_step(radius / 6)
    radius = step * math.ceil(radius / step)
  end
  if half_circle > 2 * radius then return radius, radius end
  return math.max(radius, half_circle), half_circle
end

---@param options table
---@return string axes "", "r", "z" or "rz"
function window.mirrored_axes(options)
  return options.mirror == true and "rz" or options.mirror or ""
end

---@class axil.Window
---@field r axil.Scale
---@field z axil.Scale
---@field aspect number the width over the height that keeps circles round

---@param sim table
---@param quantity string|function
---@param options table those of sim:plot; `room` widens the default
---@param reach? number a distance from the centre that the default must include
---@return axil.Window
function window.choose(sim, quantity, options, reach)
  local grid, r_range, z_range = sim.parameters.grid, options.r_range, options.z_range
  local mirror = window.mirrored_axes(options)
  if not r_range or not z_range then
    local r, z = default_limits(sim, quantity, options, reach or 0)
    local _, zs = sim:coordinates()
    r_range, z_range = r_range or { 0, r }, z_range or { zs[1] < 0 and -z or 0, z }
  end

  local result, lengths = {}, {}
  for name, range in pairs { r = r_range, z = z_range } do
    local low, high = range[1], range[2]
    if mirror:find(name) then low, high = math.min(low, -high), math.max(high, -low) end
    if options.view == "compact" and not (name == "z" and grid.circle) then
      result[name] = scale.compact(low, high, grid[name .. "_scale"] or sim.parameters.scale)
    else
      result[name] = scale.linear(low, high)
    end
    lengths[name] = options.view == "compact" and (low < 0 and 2 or 1) or high - low
  end
  result.aspect = lengths.r / lengths.z * (options.view == "compact" and grid.circle and 1.5 or 1)
  return result
end

return window
