-- The blocks of a snapshot, and values between their cells. A uniform grid is one block.
--
-- A stencil reaches into a mirror image, or a neighbour of the same level. Elsewhere it stays
-- within its block, and so keeps its order where the level changes.
local blocks = require "axil.files.blocks"
local stencil = require "axil.files.stencil"

---@class axil.Interpolator
local Interpolator = {}
Interpolator.__index = Interpolator

local INDEX = { r = "i", z = "j" }

---@class axil.StoredLeaf: axil.Block
---@field r number[] its ends
---@field z number[]
---@field centres { r: number[], z: number[] }

---@class axil.Interpolator
---@field grid table its parameters
---@field leaves axil.StoredLeaf[]
---@field by_key table<string, integer> indices of the leaves

---@param contents table of a snapshot, validated
---@return axil.Interpolator
function Interpolator.new(contents)
  local grid, described = contents.parameters.grid, contents.blocks
  local top = (grid.circle or math.huge) / 2
  local self = setmetatable({ grid = grid, by_key = {} }, Interpolator)
  self.leaves = described and blocks.list(described) or { { level = 0, i = 0, j = 0,
    r = { 0, math.huge }, z = { grid.reflect and 0 or -top, top },
    centres = { r = contents.r, z = contents.z } } }
  for k, leaf in ipairs(self.leaves) do
    ---@cast leaf axil.StoredLeaf
    self.by_key[blocks.key(leaf.level, leaf.i, leaf.j)] = k
    if described then
      leaf.r, leaf.z = described.r_range:row(k), described.z_range:row(k)
      leaf.centres = { r = described.r:row(k), z = described.z:row(k) }
    end
  end
  return self
end

---The index of the last block along an axis, on a leaf's level.
---@param leaf axil.StoredLeaf
---@param axis "r" | "z"
---@return integer
function Interpolator:last(leaf, axis)
  return (self.grid["n" .. axis] // #leaf.centres[axis] << leaf.level) - 1
end

---The cells past one end of a leaf.
---@param k integer the leaf
---@param axis "r" | "z"
---@param side -1 | 1
---@param parity integer of the field
---@return axil.CellRun?
function Interpolator:beside(k, axis, side, parity)
  local leaf, circle = self.leaves[k], axis == "z" and self.grid.circle
  local place, last, shift = leaf[INDEX[axis]] + side, self:last(leaf, axis), 0
  if place < 0 or place > last then
    if axis == "r" or self.grid.reflect then
      return parity ~= 0 and (side < 0 or circle) and { leaf = k, positions = leaf.centres[axis],
        parity = parity, shift = side > 0 and circle or 0 } or nil
    end
    if not circle then return nil end
    place, shift = place % (last + 1), side * circle
  end
  local other = self.by_key[axis == "r" and blocks.key(leaf.level, place, leaf.j)
    or blocks.key(leaf.level, leaf.i, place)]
  return other and { leaf = other, positions = self.leaves[other].centres[axis], shift = shift }
end

---@param k integer the leaf
---@param axis "r" | "z"
---@param parity integer of the field
---@return axil.Line
function Interpolator:line(k, axis, parity)
  local grid = self.grid
  return stencil.line(self:beside(k, axis, -1, parity),
    { leaf = k, positions = self.leaves[k].centres[axis] }, self:beside(k, axis, 1, parity),
    not (axis == "z" and grid.circle) and grid[axis .. "_scale"] / grid.stretch or nil)
end

---@class axil.Folded positions along an axis, as their images among the stored cells
---@field positions number[] rising
---@field slots integer[] where each was in the given list
---@field signs integer[]

---@param axis "r" | "z"
---@param given number[]
---@param parity integer of the field; without one, a mirrored position is left out
---@return axil.Folded
function Interpolator:fold(axis, given, parity)
  local circle, mirrored = axis == "z" and self.grid.circle, axis == "r" or self.grid.reflect
  local images, signs, folded = {}, {}, { positions = {}, slots = {}, signs = {} }
  for slot, position in ipairs(given) do
    if circle and math.abs(position) > circle / 2 then
      position = (position + circle / 2) % circle - circle / 2
    end
    signs[slot] = mirrored and position < 0 and parity or 1
    images[slot] = mirrored and math.abs(position) or position
    if signs[slot] ~= 0 then table.insert(folded.slots, slot) end
  end
  table.sort(folded.slots, function(a, b) return images[a] < images[b] end)
  for k, slot in ipairs(folded.slots) do
    folded.positions[k], folded.signs[k] = images[slot], signs[slot]
  end
  return folded
end

---Which of some rising positions are a leaf's. None is, beyond the last cell before infinity.
---@param leaf axil.StoredLeaf
---@param axis "r" | "z"
---@param positions number[]
---@return integer first, integer last
function Interpolator:share(leaf, axis, positions)
  local from, to, centres = leaf[axis][1], leaf[axis][2], leaf.centres[axis]
  if from == -math.huge then from = centres[1] * (1 + 1e-12) end
  if to == math.huge then to = centres[#centres] * (1 + 1e-12) end
  if axis == "z" and self.grid.circle then -- its ends are known only to round-off
    if leaf.j == 0 then from = -math.huge end
    if leaf.j == self:last(leaf, axis) then to = math.huge end
  end
  return stencil.count_below(positions, from) + 1, stencil.count_below(positions, to)
end

---@class axil.StoredField
---@field arrays axil.Array[] by leaf
---@field parities integer[]

---Interpolation in r, along the rows of some leaves that lie one above another.
---@param field axil.StoredField
---@param rs axil.Folded
---@param first integer
---@param last integer
---@return fun(leaf: integer, row: integer): number[] values from `first` to `last`
function Interpolator:across(field, rs, first, last)
  local prepared = {}
  return function(k, row)
    local known = prepared[k]
    if not known then
      known = { line = self:line(k, "r", field.parities[1]), stencils = {}, rows = {} }
      for i = first, last do known.stencils[i] = stencil.at(known.line, rs.positions[i]) end
      prepared[k] = known
    end
    if known.rows[row] then return known.rows[row] end
    local stored, nodes, values = {}, {}, {}
    for n, source in ipairs(known.line.leaves) do
      stored[source] = stored[source] or field.arrays[source]:row(row)
      nodes[n] = stored[source][known.line.cells[n]]
    end
    for i = first, last do
      local weights, sum = known.stencils[i], 0
      for n = 1, #weights do sum = sum + weights[n] * nodes[weights.skipped + n] end
      values[i] = rs.signs[i] * sum
    end
    known.rows[row] = values
    return values
  end
end

---Sets the values at the points that lie in one leaf.
---@param k integer the leaf
---@param field axil.StoredField
---@param rs axil.Folded
---@param zs axil.Folded
---@param rows number[][]
function Interpolator:fill(k, field, rs, zs, rows)
  local first, last = self:share(self.leaves[k], "r", rs.positions)
  if first > last then return end
  local lowest, highest = self:share(self.leaves[k], "z", zs.positions)
  if lowest > highest then return end
  local across, line = self:across(field, rs, first, last), self:line(k, "z", field.parities[2])
  for j = lowest, highest do
    local weights, row = stencil.at(line, zs.positions[j]), rows[zs.slots[j]]
    for n, weight in ipairs(weights) do
      local values = across(line.leaves[weights.skipped + n], line.cells[weights.skipped + n])
      for i = first, last do
        local slot = rs.slots[i]
        row[slot] = (n > 1 and row[slot] or 0) + zs.signs[j] * weight * values[i]
      end
    end
  end
end

---A field at every r with every z, and NaN where it has no value.
---@param field axil.StoredField
---@param rs number[]
---@param zs number[]
---@return number[][]
function Interpolator:sample(field, rs, zs)
  local rows = {}
  for j = 1, #zs do
    rows[j] = {}
    for i = 1, #rs do rows[j][i] = 0 / 0 end
  end
  local across, up = self:fold("r", rs, field.parities[1]), self:fold("z", zs, field.parities[2])
  for k = 1, #self.leaves do self:fill(k, field, across, up, rows) end
  return rows
end

---The centres of the cells along a line.
---@param along "r" | "z"
---@param at number the other coordinate
---@return number[]
function Interpolator:centres_along(along, at)
  local fixed, centres = along == "r" and "z" or "r", {}
  local position = self:fold(fixed, { at }, 1).positions
  for _, leaf in ipairs(self.leaves) do
    local first, last = self:share(leaf, fixed, position)
    local ends, along_leaf = leaf[fixed], leaf.centres[along]
    if first <= last or ends[1] <= position[1] and position[1] < ends[2] then
      table.move(along_leaf, 1, #along_leaf, #centres + 1, centres)
    end
  end
  table.sort(centres)
  return centres
end

return Interpolator
