-- What Lua's table library lacks.
local tables = {}

---An order for keys of any type: by type first, so that numbers come before strings.
---@param a any
---@param b any
---@return boolean
function tables.key_order(a, b)
  if type(a) ~= type(b) then return type(a) < type(b) end
  return (type(a) == "number" or type(a) == "string") and a < b
end

---@generic K
---@param map table<K, any>
---@return K[]
function tables.sorted_keys(map)
  local keys = {}
  for key in pairs(map) do keys[#keys + 1] = key end
  table.sort(keys, tables.key_order)
  return keys
end

---A new table with the keys of all those given. Where they share a key, the last one wins.
---@param ... table
---@return table
function tables.merged(...)
  local merged = {}
  for _, map in ipairs { ... } do
    for key, value in pairs(map) do merged[key] = value end
  end
  return merged
end

---Whether two values are equal, or are tables with the same contents.
---@param a any
---@param b any
---@return boolean
function tables.same(a, b)
  if type(a) ~= "table" or type(b) ~= "table" then return a == b end
  for key, value in pairs(a) do
    if not tables.same(value, b[key]) then return false end
  end
  for key in pairs(b) do
    if a[key] == nil then return false end
  end
  return true
end

return tables
