-- A script's parameters, which key=value words on the command line override.
local errors = require "axil.util.errors"
local manual = require "axil.util.manual"
local schema = require "axil.util.schema"
local spelling = require "axil.util.spelling"
local tables = require "axil.util.tables"
local words = require "axil.shell.words"

---@class axil.Reader
---@field text string what it accepts, as in "must be <text>"
---@field read fun(text: string): any nil if the text is not of its type

local NUMBER, BOOLEANS = schema.number(), { ["true"] = true, ["false"] = false }

---@type table<string, axil.Reader> by the type of the default
local READERS = {
  string = { text = "a string", read = function(text) return text end },
  boolean = { text = "true or false", read = function(text) return BOOLEANS[text] end },
  number = { text = "a number", read = function(text)
    return NUMBER.accepts(tonumber(text)) and tonumber(text) or nil
  end },
}

---@type axil.Reader for the items of a list whose default is empty
local NUMBER_OR_STRING = { text = "a number or a string", read = function(text)
  return READERS.number.read(text) or text
end }

---@param item axil.Reader
---@return axil.Reader
local function list_reader(item)
  return { text = "a list with commas between its items, each " .. item.text, read = function(text)
    local inside, list = text:match("^%s*{(.*)}%s*$") or text, {}
    if not inside:find("%S") then return list end
    for piece in (inside .. ","):gmatch("%s*(.-)%s*,") do
      local value = item.read(piece:match('^"(.*)"$') or piece:match("^'(.*)'$") or piece)
      if value == nil then return nil end
      list[#list + 1] = value
    end
    return list
  end }
end

---How to read a value like this default; nil if a word cannot express one.
---@param default any
---@return axil.Reader?
local function reader_for(default)
  if type(default) ~= "table" then return READERS[type(default)] end
  local item = default[1] == nil and NUMBER_OR_STRING or READERS[type(default[1])]
  return item and not getmetatable(default) and list_reader(item) or nil
end

---@param value any
---@return boolean
local function is_group(value)
  return type(value) == "table" and not getmetatable(value) and type(next(value)) == "string"
end

---Copies the defaults, and notes where each is under its dotted name.
---@param defaults table
---@param prefix string
---@param slots table<string, { group: table, key: string }>
---@return table
local function copy_defaults(defaults, prefix, slots)
  if select(2, prefix:gsub("%.", "")) > 16 then
    errors.raise("axil.parameters: the defaults are nested too deeply; do they hold themselves?")
  end
  local group = {}
  for key, default in pairs(defaults) do
    if type(key) ~= "string" then
      errors.raise("axil.parameters: each default needs a name, as in { nr = 128 }")
    elseif is_group(default) then
      group[key] = copy_defaults(default, prefix .. key .. ".", slots)
    else
      group[key], slots[prefix .. key] = default, { group = group, key = key }
    end
  end
  return group
end

---@param format string
---@param ... any
local function wrong_usage(format, ...)
  errors.raise_with_status(errors.EXIT.usage, format, ...)
end

---@param name string
---@param default any
---@param text string
---@return any
local function read_value(name, default, text)
  local reader = reader_for(default)
  if not reader then
    return wrong_usage("the parameter '%s' is %s, which the command line cannot set", name,
      schema.show(default))
  end
  local value = reader.read(text)
  if value == nil then
    local with_point = reader == READERS.number and text:gsub("^([-+]?%d+),(%d+)$", "%1.%2") or text
    wrong_usage("the parameter '%s' must be %s, not '%s'%s", name, reader.text, text,
      with_point ~= text and ("; did you mean %s?"):format(with_point) or "")
  end
  return math.type(default) == "float" and value + 0.0 or value
end

---@param names string[]
---@param slots table<string, { group: table, key: string }>
local function list_parameters(names, slots)
  print("Parameters, with their defaults:")
  for _, name in ipairs(names) do
    local default = slots[name].group[slots[name].key]
    if reader_for(default) then
      local items = {}
      for i, item in ipairs(type(default) == "table" and default or { default }) do
        items[i] = tostring(item)
      end
      print(("  %s=%s"):format(name, table.concat(items, ",")))
    end
  end
end

---@param defaults table
---@return table
local function parameters(defaults)
  schema.argument("axil.parameters", "defaults", schema.table, defaults)
  local slots, given = {}, {}
  local resolved = copy_defaults(defaults, "", slots)
  local names = tables.sorted_keys(slots)
  words.take()

  for _, word in ipairs(words.list) do
    local name, text = word:match("^(.-)=(.*)$")
    local slot = slots[name]
    if word == "--help" then
      list_parameters(names, slots)
      os.exit(0, true)
    elseif not name then
      if not words.may_be_positional() then
        wrong_usage("'%s' is not of the form key=value, with no spaces%s", word,
          spelling.advice(nil, names))
      end
    elseif not slot then
      wrong_usage("unknown parameter '%s'%s", name, spelling.advice(name, names))
    elseif given[name] then
      wrong_usage("the parameter '%s' is given twice", name)
    else
      given[name], slot.group[slot.key] = true, read_value(name, slot.group[slot.key], text)
    end
  end
  return resolved
end

return manual.define({
  usage = "axil.parameters { key = default, ... } -> table",
  doc = "A copy of the defaults, overridden by the key=value words that follow the script on the "
    .. "command line. Each value is read as the type of its default: a number, true or false, a "
    .. "string, or a list (sizes=64,128). A nested key has a dotted name (grid.nr=64). An unknown "
    .. "key or a wrong type ends the script with status 2, so call it once, with every parameter.",
  example = [[
local p = axil.parameters { nr = 128, amplitude = 0.4 }
print(p.nr)  -- 256, after: axil run.lua nr=256]],
}, parameters)
