-- Interpolation along one axis of a snapshot's block, from its coordinates alone.
local stencil = {}

local WIDTH = 6

---@class axil.CellRun cells along an axis: a block's own, a neighbour's, or an image of either
---@field leaf integer the block that holds their values
---@field positions number[] of that block's cells
---@field shift? number added to each position
---@field parity? integer if they are mirrored, before the shift

---@class axil.Line a block's cells, continued past its ends where that is possible
---@field nodes number[] rising, in the straightened coordinate
---@field leaves integer[] the block that gives each node its value
---@field cells integer[] the cell of that block
---@field signs integer[]
---@field scale? number

---A polynomial in the position itself would swing wildly between the far cells, so this is asinh.
---@param position number
---@param scale? number beyond which cells grow
---@return number
local function straightened(position, scale)
  if not scale then return position end
  local x = position / scale
  local square = x * x
  -- The logarithm would lose the digits that tell the finest cells apart.
  if square < 1e-4 then return x * (1 - square * (1 / 6 - square * (3 / 40 - square * 5 / 112))) end
  return (x < 0 and -1 or 1) * math.log(math.abs(x) + math.sqrt(square + 1))
end

---@param below? axil.CellRun
---@param state axil.CellRun
---@param above? axil.CellRun
---@param scale? number beyond which cells grow; none with periodic z
---@return axil.Line
function stencil.line(below, state, above, scale)
  local line, count = { nodes = {}, leaves = {}, cells = {}, signs = {}, scale = scale },
    #state.positions
  local function add(run, first, last)
    for place = first, run and last or 0 do
      local k, cell = #line.nodes + 1, run.parity and count + 1 - place or place
      local position = (run.shift or 0) + (run.parity and -1 or 1) * run.positions[cell]
      line.nodes[k], line.leaves[k] = straightened(position, scale), run.leaf
      line.cells[k], line.signs[k] = cell, run.parity or 1
    end
  end
  add(below, count - WIDTH // 2 + 1, count)
  add(state, 1, count)
  add(above, 1, WIDTH // 2)
  return line
end

---How many values of a rising list are below a number.
---@param list number[]
---@param x number
---@return integer
function stencil.count_below(list, x)
  local low, high = 0, #list
  while low < high do
    local middle = (low + high + 1) // 2
    if list[middle] < x then low = middle else high = middle - 1 end
  end
  return low
end

---The weights that give the value at a position, for the nodes that follow `skipped`.
---@param line axil.Line
---@param position number
---@return { skipped: integer, [integer]: number }
function stencil.at(line, position)
  local x, nodes = straightened(position, line.scale), line.nodes
  local skipped = math.max(0, math.min(stencil.count_below(nodes, x) - WIDTH // 2, #nodes - WIDTH))
  local weights = { skipped = skipped }
  for k = skipped + 1, skipped + WIDTH do
    local weight = line.signs[k]
    for other = skipped + 1, skipped + WIDTH do
      if other ~= k then weight = weight * (x - nodes[other]) / (nodes[k] - nodes[other]) end
    end
    weights[k - skipped] = weight
  end
  return weights
end

return stencil
