-- Plain data as HDF5 groups, attributes and datasets, and back. docs/files.md gives the rules.
local array = require "axil.native.array"
local schema = require "axil.util.schema"
local tables = require "axil.util.tables"

local tree = {}

local LONGEST_ATTRIBUTE, LONGEST_KEY = 256, 1024
local LARGE_ARRAY = 1 << 15
-- Links can make a small file look endless.
local DEEPEST, MOST_GROUPS = 24, 20000

---@class axil.File an open HDF5 file
---@field store axil.Store
---@field fail fun(format: string, ...: any) raises an error that names the file

---@class axil.Datasets what the store writes piece by piece
---@field add fun(store: axil.Store, path: string): boolean?, string?
local Datasets = {}

---@param add fun(store: axil.Store, path: string): boolean?, string?
---@return axil.Datasets for tree.write
function tree.datasets(add)
  return setmetatable({ add = add }, Datasets)
end

---@param character string
---@return string
local function escaped(character)
  return ("%%%02X"):format(character:byte())
end

---@param file axil.File
---@param key any
---@return string
local function name_of(file, key)
  if math.type(key) == "integer" then return "#" .. key end
  if type(key) ~= "string" or #key > LONGEST_KEY then
    file.fail("%s cannot be stored as a name", schema.show(key))
  end
  local name = key:gsub(utf8.len(key) and "[%%/\0-\31]" or "[%%/\0-\31\128-\255]", escaped)
  return name == "" and "%" or (name:gsub("^[#.]", escaped))
end

---@param name string
---@return string|integer
local function key_of(name)
  local index = math.tointeger(tonumber(name:match("^#(%-?%d+)$") or ""))
  if index then return index end
  if name == "%" then return "" end
  return (name:gsub("%%(%x%x)", function(hex) return string.char(tonumber(hex, 16)) end))
end

---Whether a table is a list of integers alone, or of floats alone.
---@param value table
---@return boolean
local function is_uniform(value)
  local kind, count = math.type(value[1]), 0
  for _ in pairs(value) do
    count = count + 1
    if math.type(value[count]) ~= kind then return false end
  end
  return kind ~= nil
end

---@param path string
---@param name string
---@return string
local function joined(path, name)
  return (path == "/" and path or path .. "/") .. name
end

---Adds a table's contents to a group, in a fixed order. A function stands for what it returns, so
---that large arrays need not all be in memory at once.
---@param file axil.File
---@param path string
---@param contents table
function tree.write(file, path, contents)
  local values, store = {}, file.store
  for key, value in pairs(contents) do values[name_of(file, key)] = value end
  for _, name in ipairs(tables.sorted_keys(values)) do
    local value, inner = values[name], joined(path, name)
    if type(value) == "function" then value = value() end
    local kind = type(value)
    local is_own = getmetatable(value) == Datasets
    local is_group = kind == "table" and not (is_own or is_uniform(value))
    local added, reason
    if is_own then
      added, reason = value.add(store, inner)
    elseif is_group then
      added, reason = store:add_group(inner)
    elseif kind == "string" and value:byte(-1) == 0 then
      reason = ("the text of %s ends in a zero byte"):format(inner)
    elseif kind == "number" or kind == "boolean"
      or kind == "string" and #value <= LONGEST_ATTRIBUTE and not value:find("\n") then
      added, reason = store:add_attribute(path, name, value)
    elseif kind == "table" or kind == "string" or array.is_array(value) then
      added, reason = store:add_dataset(inner, value)
    else
      reason = ("%s is %s, which cannot be stored"):format(inner, schema.show(value))
    end
    if not added then file.fail("%s", reason) end
    if is_group then tree.write(file, inner, value) end
    -- Left to its own pace, the collector lets several such arrays pile up.
    if array.is_array(value) and value:shape() * select(2, value:shape()) >= LARGE_ARRAY then
      collectgarbage()
    end
  end
end

---The kind of each member of a group, by name.
---@param file axil.File
---@param path string
---@return table<string, "attribute"|"dataset"|"group"|"other">
function tree.members(file, path)
  local members, reason = file.store:list(path)
  return members or file.fail("%s (at %s)", reason, path)
end

---A dataset, or an attribute of a group.
---@param file axil.File
---@param path string
---@param attribute? string
---@return any
function tree.value(file, path, attribute)
  local value, reason = file.store:read(path, attribute)
  if value == nil then
    file.fail("%s (at %s)", reason, attribute and joined(path, attribute) or path)
  end
  return value
end

---Some layers of a stack, from one of them on.
---@param file axil.File
---@param path string
---@param first integer
---@return table<integer, axil.Array> arrays, integer count of all the layers
function tree.layers(file, path, first)
  local layers, result = file.store:read_layers(path, first)
  return layers or file.fail("%s (at %s)", result, path), result --[[@as integer]]
end

---The contents of a group.
---@param file axil.File
---@param root string
---@param omitted? table<string, boolean> paths to leave unread
---@return table
function tree.read(file, root, omitted)
  local groups = 0
  local function read(path, depth)
    groups = groups + 1
    if depth > DEEPEST or groups > MOST_GROUPS then
      file.fail("its groups are circular, or too many")
    end
    local contents = {}
    for name, kind in pairs(tree.members(file, path)) do
      local inner = joined(path, name)
      if kind == "other" or name == "" or name == "." then
        file.fail("%s is a link or a named type, and axil follows neither", inner)
      elseif kind == "attribute" then
        contents[key_of(name)] = tree.value(file, path, name)
      elseif not (omitted and omitted[inner]) then
        contents[key_of(name)] = kind == "group" and read(inner, depth + 1)
          or tree.value(file, inner)
      end
    end
    return contents
  end
  return read(root, 1)
end

---A table's key as the path of its member in a group.
---@param file axil.File
---@param path string
---@param key string
---@return string
function tree.path(file, path, key)
  return joined(path, name_of(file, key))
end

return tree
