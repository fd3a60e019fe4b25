-- Single numbers from an expression over the whole of space.
local array = require "axil.native.array"
local geometry = require "axil.physics.geometry"
local mesh = require "axil.core.mesh"
local quantity = require "axil.core.quantity"
local symbol = require "axil.trace.symbol"

local reductions = {}

---@alias axil.Reduction fun(state: axil.State, value: axil.Symbol): number

---An expression on a stored cell, plus the same on its mirror image if it has one.
---@param state axil.State
---@param value axil.Symbol
---@return axil.Symbol sum, integer terms
local function with_image(state, value)
  if not state.setting.reflect then return value, 1 end
  return value + quantity.mirrored(state, value), 2
end

---The root mean square over the cells that are not excised. Four children count as their parent.
---@type axil.Reduction
function reductions.norm(state, value)
  local squares, terms = with_image(state, value ^ 2)
  local total, cells = 0, 0
  for _, leaf in ipairs(quantity.summarize(state, squares, 0)) do
    total, cells = total + leaf.total / 4 ^ leaf.level, cells + leaf.cells / 4 ^ leaf.level
  end
  return math.sqrt(total / (terms * cells))
end

---Nine positions around one, within limits.
---@param centre number
---@param reach number
---@param low number
---@param high number
---@return number[]
local function around(centre, reach, low, high)
  local positions = {}
  for k = 1, 9 do positions[k] = math.min(math.max(low, centre + reach * (k - 5) / 4), high) end
  return positions
end

---The largest value on the stored cells to one side of z = 0. A search between them follows, so
---that a peak on the axis or between centres converges at the scheme's order.
---@param state axil.State
---@param value axil.Symbol
---@param side 1 | -1
---@return number largest, number r, number z
local function peak(state, value, side)
  local beyond = symbol.apply("less", side * symbol.variable(value.graph, "z"), 0)
  local cell = mesh.highest(quantity.summarize(state,
    symbol.apply("select", beyond, -math.huge, value), -math.huge))
  local best, r, z, dr, dz = cell.largest, cell.r, cell.z, cell.dr, cell.dz
  local grid = state.saved.parameters.grid
  local at_end_of_z = cell.j == grid.nz << cell.level or cell.j == 1 and not grid.reflect
  local at_infinity = cell.i == grid.nr << cell.level or at_end_of_z and not grid.circle
  local lowest = grid.reflect and 0 or -math.huge
  local highest = grid.reflect and grid.circle and grid.circle / 2 or math.huge
  for _ = 1, (at_infinity or best ~= best) and 0 or 7 do
    local rs, zs = around(r, dr, 0, math.huge), around(z, dz, lowest, highest)
    local found, at_r, at_z = quantity.at(state, value, rs, zs):largest(1)
    if found > best and found < math.huge then best, r, z = found, rs[at_r], zs[at_z] end
    dr, dz = dr / 4, dz / 4
  end
  if grid.circle and math.abs(z) > grid.circle / 2 then
    z = z - (z > 0 and grid.circle or -grid.circle)
  end
  return best, r, z
end

---@param state axil.State
---@param value axil.Symbol
---@return number largest, number r, number z
function reductions.max(state, value)
  local best, r, z = peak(state, value, 1)
  local reflect = state.setting.reflect
  local below = reflect and quantity.mirrored(state, value) or value
  if not reflect or below.node ~= value.node then
    local other, other_r, other_z = peak(state, below, reflect and 1 or -1)
    if other > best or other ~= other then
      return other, other_r, reflect and -other_z or other_z
    end
  end
  return best, r, z
end

---@param state axil.State
---@param value axil.Symbol
---@return number least, number r, number z
function reductions.min(state, value)
  local best, r, z = reductions.max(state, -value)
  return 0 - best, r, z
end

-- The midpoint rule converges faster than any power for an even integrand. For an odd one, these
-- factors on the first cells remove its errors of order 2, 4 and 6 (Euler-Maclaurin).
local ODD_CORRECTIONS = { 1 - 26279 / 241920, 1 + 4691 / 483840, 1 - 367 / 483840 }
-- These do the same for any integrand, at an end of a block.
local END_CORRECTIONS = { 909 / 5760, -2213 / 5760, 2145 / 5760, -1047 / 5760, 206 / 5760 }

---The weights of a block's cells along one axis, over their widths.
---@param state axil.State
---@param cells integer
---@param odd boolean
---@return axil.Array
local function quadrature(state, cells, odd)
  local factors, refined = {}, state.saved.parameters.refine
  for k = 1, cells do
    factors[k] = refined and 1 + (END_CORRECTIONS[k] or 0) + (END_CORRECTIONS[cells + 1 - k] or 0)
      or odd and ODD_CORRECTIONS[k] or 1
  end
  return array.new(factors)
end

---The integral over the proper volume of the slice.
---@type axil.Reduction
function reductions.integral(state, value)
  local n, graph = state.setting.n, value.graph
  local density = with_image(state, value)
    * math.sqrt(symbol.variable(graph, "det_gamma")) * symbol.variable(graph, "r") ^ n
  local total, nr, nz = 0, state.evolution:block_shape()
  for _, leaf in ipairs(quantity.summarize(state, density, 0, quadrature(state, nr, n % 2 == 1),
    quadrature(state, nz, false))) do
    total = total + leaf.total
  end
  return geometry.sphere_area(n) * total
end

return reductions
