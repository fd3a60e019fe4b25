-- What can follow a value and a dot or a colon.
local manual = require "axil.util.manual"

local members = {}

local LONGEST_CHAIN = 16

---The catalogue's entries for a value. Strings and numbers have no identity, so they have none.
---@param value any
---@return axil.Entry[]
function members.entries_for(value)
  local found = {}
  if type(value) ~= "table" and type(value) ~= "function" then return found end
  for _, entry in ipairs(manual.entries) do
    if rawequal(entry.value, value) then found[#found + 1] = entry end
  end
  return found
end

---@param source table
---@param into table<string, any>
local function add_names(source, into)
  for name, value in next, source do
    if type(name) == "string" and name:find("^[%a_][%w_]*$") and into[name] == nil then
      into[name] = value
    end
  end
end

---What a value gets through its metatable, by name.
---@param value any
---@return table<string, any>
local function inherited(value)
  local found = {}
  for _ = 1, LONGEST_CHAIN do
    local metatable = debug.getmetatable(value)
    if not metatable then break end
    value = rawget(metatable, "__index")
    if type(value) ~= "table" then value = rawget(metatable, "methods") end
    if type(value) ~= "table" then break end
    add_names(value, found)
  end
  return found
end

---@param set table<string, any>
---@return string[]
local function sorted_names(set)
  local names = {}
  for name in pairs(set) do
    if not name:find("^__") then names[#names + 1] = name end
  end
  table.sort(names)
  return names
end

---The names of a value's methods. A class that is in the catalogue keeps the others to itself.
---@param value any
---@return string[] names
---@return table<string, function> methods
function members.methods(value)
  local all, functions, catalogued = {}, {}, {}
  if type(value) == "table" then add_names(value, all) end
  add_names(inherited(value), all)
  for name, member in pairs(all) do
    if type(member) == "function" then functions[name] = member end
    for _, entry in ipairs(members.entries_for(member)) do
      if entry.name:find(":") then catalogued[name] = member end
    end
  end
  local methods = next(catalogued) and catalogued or functions
  return sorted_names(methods), methods
end

---The names of a value's fields: the attributes that its metatable declares, or else its keys.
---@param value any
---@return string[]
function members.fields(value)
  local declared = rawget(debug.getmetatable(value) or {}, "attributes")
  local fields = {}
  if type(declared) == "table" then
    for _, name in ipairs(declared) do fields[name] = true end
  elseif type(value) == "table" then
    add_names(value, fields)
    for name, member in pairs(inherited(value)) do
      if type(member) ~= "function" then fields[name] = true end
    end
  end
  return sorted_names(fields)
end

return members
