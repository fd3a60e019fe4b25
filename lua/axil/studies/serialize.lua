-- Plain data and series as bytes, to bring a worker's result home. Numbers keep every bit.
local Series = require "axil.series"
local schema = require "axil.util.schema"

local transfer = {}

local MAX_DEPTH = 50

---Whether a table is an object with no fields, such as a simulation, and so would arrive empty.
---@param value table
---@return boolean
local function is_opaque(value)
  local class = getmetatable(value)
  return next(value) == nil and type(class) == "table" and rawget(class, "__name") ~= nil
end

---@param value any
---@param parts string[]
---@param path any[] the keys that lead to the value
local function encode(value, parts, path)
  local kind = math.type(value) or type(value)
  if kind == "integer" then
    parts[#parts + 1] = string.pack("c1j", "i", value)
  elseif kind == "float" then
    parts[#parts + 1] = string.pack("c1n", "n", value)
  elseif kind == "string" then
    parts[#parts + 1] = string.pack("c1s", "s", value)
  elseif kind == "boolean" or kind == "nil" then
    parts[#parts + 1] = value and "t" or value == false and "f" or "."
  elseif kind ~= "table" or is_opaque(value) then
    local where = "result"
    for _, key in ipairs(path) do
      where = where .. (type(key) == "string" and "." .. key or "[" .. schema.show(key) .. "]")
    end
    error(("%s is %s; a worker can return numbers, strings, booleans, series and tables of those")
      :format(where, schema.show(value)), 0)
  elseif #path == MAX_DEPTH then
    error(("the result contains itself, or is nested more than %d deep"):format(MAX_DEPTH), 0)
  else
    parts[#parts + 1] = getmetatable(value) == Series and "S" or "T"
    for key, item in next, value do
      path[#path + 1] = key
      encode(key, parts, path)
      encode(item, parts, path)
      path[#path] = nil
    end
    encode(nil, parts, path)
  end
end

---Tables lose their metatables, except that series stay series.
---@param value any
---@return string
function transfer.encode(value)
  local parts = {}
  encode(value, parts, {})
  return table.concat(parts)
end

local FORMATS = { i = "j", n = "n", s = "s" }
local CONSTANTS = { t = true, f = false }

---@param bytes string from transfer.encode
---@param position? integer
---@return any value, integer next_position
function transfer.decode(bytes, position)
  local tag
  tag, position = string.unpack("c1", bytes, position)
  if FORMATS[tag] then return string.unpack(FORMATS[tag], bytes, position) end
  if tag ~= "T" and tag ~= "S" then return CONSTANTS[tag], position end
  local result = {}
  while true do
    local key
    key, position = transfer.decode(bytes, position)
    if key == nil then return setmetatable(result, tag == "S" and Series or nil), position end
    result[key], position = transfer.decode(bytes, position)
  end
end

return transfer
