-- How strongly, and how far from the axis, light is held back at each height.
local mesh = require "axil.core.mesh"
local model = require "axil.core.model"
local slice = require "axil.horizon.slice"

local trapping = {}

local MARGIN = 0.03 -- for a trapped shell that is thinner than a cell
local FAR_CELLS = 3 -- next to infinity, where nothing is resolved

---@class axil.ScanRow
---@field z number
---@field width number
---@field depth number
---@field reach? number the largest r, if light is held back at all

---@alias axil.Levels table<integer, table<integer, axil.ScanRow | false>> by level and row, from
---0; false for a row that is known only to hold finer ones

---Adds what one block knows of its rows.
---@param state axil.State
---@param levels axil.Levels
---@param number integer
---@param block { level: integer, i: integer, j: integer }
local function add_block(state, levels, number, block)
  local evolution, grid, level = state.evolution, state.saved.parameters.grid, block.level
  local spreading = slice.expressions(state).spreading
  local cells = model.accepted(evolution:on_cells(spreading.graph, { spreading.node }, number))
  local r_cells, r_widths = evolution:axis("r", number)
  local z_cells, z_widths = evolution:axis("z", number)
  local rs, drs, zs, dzs = r_cells:row(1), r_widths:row(1), z_cells:row(1), z_widths:row(1)
  local last = math.min(#rs, (grid.nr - FAR_CELLS << level) - block.i * #rs)
  for j, z in ipairs(zs) do
    local index, values, least, reach = block.j * #zs + j - 1, cells[1]:row(j), math.huge, nil
    local far = not grid.circle and (index >> level >= grid.nz - FAR_CELLS
      or index >> level < FAR_CELLS and not grid.reflect)
    for i = 1, far and 0 or last do
      local value = values[i]
      if value ~= value then value = -math.huge end -- inside a hole
      if value < MARGIN then least, reach = math.min(least, value), rs[i + 1] or rs[i] + drs[i] end
    end
    local row = levels[level][index] or { z = z, width = dzs[j], depth = -math.pi / 2 }
    row.depth = math.max(row.depth, -math.atan(least))
    row.reach = reach and math.max(reach, row.reach or 0) or row.reach
    levels[level][index] = row
    for up = 1, level do
      local coarser = levels[level - up]
      coarser[index >> up] = coarser[index >> up] or false
    end
  end
end

---Appends a row, or else its parts, which share what is known of the whole.
---@param rows axil.ScanRow[]
---@param levels axil.Levels
---@param level integer
---@param index integer
---@param whole axil.ScanRow
local function append(rows, levels, level, index, whole)
  local known, finer = levels[level][index] or whole, levels[level + 1]
  local row = { z = known.z, width = known.width, depth = math.max(known.depth, whole.depth),
    reach = known.reach and math.max(known.reach, whole.reach or 0) or whole.reach }
  if not finer or finer[2 * index] == nil and finer[2 * index + 1] == nil then
    rows[#rows + 1] = row
    return
  end
  for half = 0, 1 do
    append(rows, levels, level + 1, 2 * index + half, { z = row.z + (half - 0.5) * row.width / 2,
      width = row.width / 2, depth = row.depth, reach = row.reach })
  end
end

---Rows for the whole axis, in order; none, if light is held back nowhere.
---@param state axil.State
---@return axil.ScanRow[]
function trapping.rows(state)
  local evolution, levels, blocks = state.evolution, {}, nil
  for level = 0, (evolution:depth()) do levels[level] = {} end
  local spreading = slice.expressions(state).spreading
  for _, leaf in ipairs(mesh.summarize(evolution, -spreading, math.huge)) do
    if leaf.largest > -MARGIN or leaf.largest ~= leaf.largest then
      blocks = blocks or evolution:blocks()
      add_block(state, levels, leaf.block, blocks[leaf.block])
    end
  end
  if not blocks then return {} end

  local stored, rows, z_cells, z_widths = {}, {}, evolution:axis "z"
  local widths = z_widths:row(1)
  for j, z in ipairs(z_cells:row(1)) do
    append(stored, levels, 0, j - 1, { z = z, width = widths[j], depth = -math.pi / 2 })
  end
  for j = state.setting.reflect and #stored or 0, 1, -1 do
    local row = stored[j]
    rows[#rows + 1] = { z = -row.z, width = row.width, depth = row.depth, reach = row.reach }
  end
  return table.move(stored, 1, #stored, #rows + 1, rows)
end

return trapping
