-- How values on cells lie in a file: one array for a uniform grid; for a refined mesh, a stack
-- with a layer for each block that /blocks lists.
local array = require "axil.native.array"
local tree = require "axil.files.tree"

local blocks = {}

---@class axil.BlockTable /blocks, with an entry or a row for each block
---@field nr integer cells in one
---@field nz integer
---@field level integer[]
---@field i integer[]
---@field j integer[]
---@field r axil.Array the centres of its cells
---@field z axil.Array
---@field leaf? integer[] in a checkpoint: 1 or 0
---@field r_range? axil.Array in a snapshot: its ends
---@field z_range? axil.Array

---An array with a row for each item of a list.
---@generic T
---@param items T[]
---@param row_of fun(item: T, k: integer): number[]
---@return axil.Array
function blocks.array(items, row_of)
  local values = {}
  for k, item in ipairs(items) do
    local row = row_of(item, k)
    table.move(row, 1, #row, #values + 1, values)
  end
  return array.new(values, #items)
end

---@param evolution axil.Evolution
---@param chosen integer[] indices into its list of blocks
---@return axil.BlockTable
function blocks.describe(evolution, chosen)
  local all, described = evolution:blocks(), { level = {}, i = {}, j = {} }
  for key, column in pairs(described) do
    for k, index in ipairs(chosen) do column[k] = all[index][key] end
  end
  for _, axis in ipairs { "r", "z" } do
    described[axis] = blocks.array(chosen, function(index)
      return evolution:axis(axis, index):row(1)
    end)
  end
  described.nr, described.nz = evolution:block_shape()
  return described
end

---@param described axil.BlockTable
---@return axil.Block[]
function blocks.list(described)
  local list = {}
  for k, level in ipairs(described.level) do
    list[k] = { level = level, i = described.i[k], j = described.j[k] }
  end
  return list
end

---A name for a place in the tree.
---@param level integer
---@param i integer
---@param j integer
---@return string
function blocks.key(level, i, j)
  return ("%d %d %d"):format(level, i, j)
end

---A field as tree.write takes it. Its values are asked for as they are written.
---@param described? axil.BlockTable none for a uniform grid
---@param read fun(k: integer): axil.Array the values on the kth block
---@return function|axil.Datasets
function blocks.field_to_write(described, read)
  if not described then return function() return read(1) end end
  return tree.datasets(function(store, path)
    return store:add_stack(path, #described.level, described.nz, described.nr, read)
  end)
end

---@param values any
---@param rows integer
---@param columns integer
---@return boolean
function blocks.has_shape(values, rows, columns)
  return array.is_array(values) and values:shape() == rows and select(2, values:shape()) == columns
end

---A field of a file. It holds few blocks at a time, and is fastest if they are asked for in order.
---@param file axil.File
---@param name string
---@param contents table the rest of the file, validated
---@return fun(k: integer): axil.Array read the values on the kth block
function blocks.field_to_read(file, name, contents)
  local path, described, layers = tree.path(file, "/fields", name), contents.blocks, {}
  local shape = described or contents.parameters.grid
  return function(k)
    if layers[k] then return layers[k] end
    local count
    if described then
      layers, count = tree.layers(file, path, k)
    else
      layers = { tree.value(file, path) }
    end
    if count and count ~= #described.level
      or not blocks.has_shape(layers[k], shape.nz, shape.nr) then
      file.fail("%s must be an array of %s%d by %d floats", path,
        described and #described.level .. " by " or "", shape.nz, shape.nr)
    end
    return layers[k]
  end
end

return blocks
