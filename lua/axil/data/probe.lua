-- Looks at a scalar profile on a lattice of points, before there is any grid.
local array = require "axil.native.array"
local calculus = require "axil.trace.calculus"
local errors = require "axil.util.errors"
local scalar = require "axil.data.scalar"
local schema = require "axil.util.schema"
local symbol = require "axil.trace.symbol"

local probe = {}

---@class axil.Lattice every r with every z, each in increasing order
---@field r number[]
---@field z number[]

---Adds evenly spaced positions to an increasing list, leaving out any beyond the limits.
---@param positions number[]
---@param from number
---@param to number
---@param count integer
---@param limits number[] { lowest, highest }
function probe.add_positions(positions, from, to, count, limits)
  for k = 1, count do
    local position = from + (to - from) * (k - 0.5) / count
    if position > limits[1] and position < limits[2] then positions[#positions + 1] = position end
  end
  table.sort(positions)
end

---An array with a row for each z.
---@param value axil.Symbol
---@param lattice axil.Lattice
---@return axil.Array
function probe.tabulate(value, lattice)
  return value.graph:tabulate(value.node, {}, array.new(lattice.r), array.new(lattice.z))
end

---@param value axil.Symbol
---@param lattice axil.Lattice
---@return number largest, number r, number z
function probe.largest(value, lattice)
  local found, i, j = probe.tabulate(value, lattice):largest(1)
  if not schema.number().accepts(found) then
    errors.raise("the initial profile or its slope is not finite at r = %.4g, z = %.4g",
      lattice.r[i], lattice.z[j])
  end
  return found, lattice.r[i], lattice.z[j]
end

---The largest momentum density of some pulses, relative to their largest energy density, both
---in flat space.
---@param pulses axil.Pulse[]
---@param lattice axil.Lattice
---@return number ratio, number r, number z
function probe.momentum(pulses, lattice)
  local graph, d = symbol.graph(), calculus.derivative
  local phi, turning = scalar.superpose(graph, pulses)
  local flow = symbol.of(graph, 0)
  for _, axis in ipairs { "r", "z" } do
    flow = flow + math.abs(turning.re * d(phi.im, axis) - turning.im * d(phi.re, axis))
  end
  if symbol.constant(flow) == 0 then return 0, 0, 0 end
  local most, r, z = probe.largest(flow, lattice)
  if most == 0 then return 0, r, z end
  local energy = (turning.re ^ 2 + turning.im ^ 2 + scalar.gradient_squared(phi)) / 2
  return most / probe.largest(energy, lattice), r, z
end

local PARTS, LEVELS, MOST_SUSPECTS = 16, 8, 4

---The intervals of a line over which a value changes by more than its slope explains.
---@param along fun(positions: number[]): number[], number[] the values and slopes there
---@param positions number[]
---@param least number
---@return { from: number, to: number, step: number }[]
local function unexplained(along, positions, least)
  local found, values, slopes = {}, along(positions)
  for k = 1, #positions - 1 do
    local from, to = positions[k], positions[k + 1]
    local step = math.abs(values[k + 1] - values[k] - (to - from) * (slopes[k] + slopes[k + 1]) / 2)
    if step > least then found[#found + 1] = { from = from, to = to, step = step } end
  end
  return found
end

---The largest step in a value along a line. Suspect intervals are divided again and again, which
---clears all but those that hold a true step.
---@param value axil.Symbol
---@param axis "r" | "z" along which the line runs
---@param line axil.Lattice with one position on the other axis
---@param least number smaller steps are ignored
---@return number? step, number? position
function probe.step(value, axis, line, least)
  local slope = symbol.of(value.graph, calculus.derivative(value, axis))
  local function along(positions)
    local lattice, lists = { r = line.r, z = line.z }, { {}, {} }
    lattice[axis] = positions
    for k, values in ipairs { probe.tabulate(value, lattice), probe.tabulate(slope, lattice) } do
      for j = 1, #lattice.z do table.move(values:row(j), 1, #lattice.r, j, lists[k]) end
    end
    return lists[1], lists[2]
  end

  local suspects = unexplained(along, line[axis], least)
  for level = 1, LEVELS do
    local narrower = {}
    for k = 1, level > 2 and math.min(#suspects, MOST_SUSPECTS) or #suspects do
      local from, to, positions = suspects[k].from, suspects[k].to, {}
      for part = 0, PARTS - 1 do positions[part + 1] = from + (to - from) * part / PARTS end
      positions[PARTS + 1] = to
      local found = unexplained(along, positions, least)
      table.move(found, 1, #found, #narrower + 1, narrower)
    end
    table.sort(narrower, function(a, b) return a.step > b.step end)
    suspects = narrower
  end
  if suspects[1] then return suspects[1].step, suspects[1].from end
  return nil
end

return probe
