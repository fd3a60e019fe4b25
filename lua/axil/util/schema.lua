-- Options are declared once, here; checking, help and the reference all read the declaration.
local errors = require "axil.util.errors"
local spelling = require "axil.util.spelling"
local tables = require "axil.util.tables"

local schema = {}

---@class axil.Type
---@field text string what it accepts, as in "must be <text>"
---@field accepts fun(value: any): boolean
---@field choices? any[] the only values accepted, where they can be listed
---@field convert? fun(value: any): any brings an accepted value to its usual form
---@field options? axil.Options set for a nested table of options
---@field item_options? axil.Options set for a list of such tables
---@field advice? string ends the message about a value that is refused

---@class axil.Option
---@field [1] string the key
---@field [2] axil.Type
---@field doc string
---@field required? boolean
---@field default? any
---@field derive? fun(resolved: table, context: any): any a default that depends on other things
---@field default_text? string describes the default, where its value does not

---@class axil.Options
---@field owner string the function that takes them, for messages
---@field list axil.Option[] in the order declared
---@field by_key table<string, axil.Option>
---@field keys string[]
local Options = {}
Options.__index = Options

---A value as a message should quote it.
---@param value any
---@return string
function schema.show(value)
  local kind = type(value)
  if kind == "string" then
    return ("%q"):format(#value > 60 and value:sub(1, 57) .. "..." or value)
  elseif value ~= value then
    return "nan"
  elseif kind == "number" or kind == "boolean" or kind == "nil" then
    return tostring(value)
  end
  local metatable = getmetatable(value)
  local name = tostring(type(metatable) == "table" and rawget(metatable, "__name") or kind)
  return (name:find("^[aeio]") and "an " or "a ") .. name
end

---A type from a description and a test.
---@param text string
---@param accepts fun(value: any): boolean
---@return axil.Type
function schema.type(text, accepts)
  return { text = text, accepts = accepts }
end

---@alias axil.Range { min?: number, max?: number, above?: number, below?: number }

---@param bound number
---@return string
local function bound_text(bound)
  local short = ("%g"):format(bound)
  return math.type(bound) == "float" and tonumber(short) == bound and short or tostring(bound)
end

---@param noun string
---@param range axil.Range
---@return string
local function range_text(noun, range)
  if range.min and range.max then
    return ("%s from %s to %s"):format(noun, bound_text(range.min), bound_text(range.max))
  end
  local bounds = {}
  for _, bound in ipairs { { "min", ">=" }, { "above", ">" }, { "max", "<=" }, { "below", "<" } } do
    if range[bound[1]] then bounds[#bounds + 1] = bound[2] .. " " .. bound_text(range[bound[1]]) end
  end
  return #bounds > 0 and noun .. " " .. table.concat(bounds, " and ") or noun
end

---A finite number, within a range if one is given.
---@param range? axil.Range
---@return axil.Type
function schema.number(range)
  range = range or {}
  return schema.type(range_text(next(range) and "a number" or "a finite number", range),
    function(value)
      return type(value) == "number"
        and value > (range.above or -math.huge) and value < (range.below or math.huge)
        and value >= (range.min or -math.huge) and value <= (range.max or math.huge)
    end)
end

---A whole number. 64.0 is accepted, and resolved to 64.
---@param range? axil.Range
---@return axil.Type
function schema.integer(range)
  local number = schema.number(range)
  local integer = schema.type(range_text("an integer", range or {}), function(value)
    return number.accepts(value) and math.tointeger(value) ~= nil
  end)
  integer.convert = math.tointeger
  return integer
end

---One of the listed values.
---@param choices any[]
---@return axil.Type
function schema.choice(choices)
  local shown, canonical = {}, {}
  for i, choice in ipairs(choices) do
    shown[i], canonical[choice] = schema.show(choice), choice
  end
  local last = table.remove(shown)
  local choice = schema.type(#shown > 0 and table.concat(shown, ", ") .. " or " .. last or last,
    function(value) return canonical[value] ~= nil end)
  choice.choices = choices
  choice.convert = function(value) return canonical[value] end
  return choice
end

---Any of the given types.
---@param ... axil.Type
---@return axil.Type
function schema.either(...)
  local types, texts = { ... }, {}
  for i, one in ipairs(types) do texts[i] = one.text end
  return schema.type(table.concat(texts, ", or "), function(value)
    for _, one in ipairs(types) do
      if one.accepts(value) then return true end
    end
    return false
  end)
end

---A sequence, with no other keys, whose items all have one type.
---@param item axil.Type
---@param length? axil.Range
---@return axil.Type
function schema.list(item, length)
  local count = schema.number(length)
  local text = length and length.min and length.min == length.max
    and ("a list of %d items"):format(length.min)
    or length and range_text("a list of length", length) or "a list"
  return schema.type(("%s, each %s"):format(text, item.text), function(value)
    if type(value) ~= "table" then return false end
    local keys = 0
    for _ in next, value do keys = keys + 1 end
    for i = 1, keys do
      if not item.accepts(rawget(value, i)) then return false end
    end
    return count.accepts(keys)
  end)
end

---A table whose metatable is the given class.
---@param class table
---@param text string
---@return axil.Type
function schema.instance(class, text)
  return schema.type(text, function(value) return getmetatable(value) == class end)
end

---An object whose workings are kept out of the user's reach, in a table whose keys are the objects.
---@param registry table
---@param text string
---@return axil.Type
function schema.registered(registry, text)
  return schema.type(text, function(value) return registry[value] ~= nil end)
end

---A __newindex for such an object, on which an assignment would silently do nothing.
---@param maker string the function that takes its options
---@return fun(object: table, key: any)
function schema.unassignable(maker)
  return function(_, key)
    errors.raise("%s cannot be assigned, for options are fixed once given; give it to %s",
      schema.show(key), maker)
  end
end

---A function; the signature is for the reader.
---@param signature string such as "function(t, R)"
---@return axil.Type
function schema.func(signature)
  return schema.type("a " .. signature, function(value) return type(value) == "function" end)
end

---NaN and the infinities too.
schema.any_number = schema.type("a number", function(value) return type(value) == "number" end)
schema.boolean = schema.type("true or false", function(value) return type(value) == "boolean" end)
schema.string = schema.type("a string", function(value) return type(value) == "string" end)
schema.table = schema.type("a table", function(value) return type(value) == "table" end)
schema.path = schema.type("a file name", function(value)
  return type(value) == "string" and value ~= "" and not value:find("%z")
end)

---Declares the keys of a table of options.
---@param owner string
---@param list axil.Option[]
---@return axil.Options
function schema.options(owner, list)
  local options = setmetatable({ owner = owner, list = list, by_key = {}, keys = {} }, Options)
  for i, option in ipairs(list) do
    options.by_key[option[1]], options.keys[i] = option, option[1]
  end
  return options
end

---A table of options as the value of an option.
---@param list axil.Option[]
---@return axil.Type
function schema.nested(list)
  local nested = schema.type("a table", schema.table.accepts)
  nested.options = schema.options("", list)
  return nested
end

---Checks one value, such as a positional argument, and returns it.
---@generic T
---@param owner string
---@param name string
---@param expected axil.Type
---@param value T
---@return T
function schema.argument(owner, name, expected, value)
  if not expected.accepts(value) then
    local nearest = type(value) == "string" and expected.choices
      and spelling.nearest(value, expected.choices)
    errors.raise("%s: '%s' must be %s, not %s%s", owner, name, expected.text, schema.show(value),
      nearest and ("; did you mean '%s'?"):format(nearest)
      or expected.advice and "; " .. expected.advice or "")
  end
  return expected.convert and expected.convert(value) or value
end

---@param options axil.Options
---@param given table
---@param owner string
---@param prefix string the path to a nested table, as "grid."
---@return table
local function check_table(options, given, owner, prefix)
  for key in next, given do
    if not options.by_key[key] then
      for _, option in ipairs(options.list) do
        if option[2].options and option[2].options.by_key[key] then
          errors.raise("%s: unknown option '%s%s'; did you mean %s = { %s = ... }?", owner, prefix,
            key, option[1], key)
        end
      end
      errors.raise("%s: unknown option %s%s", owner,
        type(key) == "string" and "'" .. prefix .. key .. "'" or "[" .. schema.show(key) .. "]",
        spelling.advice(key, options.keys))
    end
  end
  local checked = {}
  for _, option in ipairs(options.list) do
    local key, expected = option[1], option[2]
    local value = rawget(given, key)
    if value ~= nil then
      value = schema.argument(owner, prefix .. key, expected, value)
      if expected.options then
        value = check_table(expected.options, value, owner, prefix .. key .. ".")
      end
    elseif option.required then
      errors.raise("%s: '%s' is required: %s", owner, prefix .. key, expected.text)
    else
      value = option.default
    end
    checked[key] = value
  end
  return checked
end

---A checked copy of the user's table, with constant defaults filled in.
---@param given? table
---@return table
function Options:check(given)
  if given ~= nil and type(given) ~= "table" then
    errors.raise("%s: expected a table of options, as in %s { ... }, not %s", self.owner,
      self.owner, schema.show(given))
  end
  return check_table(self, given or {}, self.owner, "")
end

---A copy of a checked table with the derived defaults filled in too, in the order declared.
---@param checked table
---@param context? any passed to each `derive`
---@return table
function Options:complete(checked, context)
  local resolved = tables.merged(checked)
  for _, option in ipairs(self.list) do
    local key, nested = option[1], option[2].options
    if resolved[key] == nil and option.derive then
      resolved[key] = option.derive(resolved, context)
    elseif resolved[key] ~= nil and nested then
      resolved[key] = nested:complete(resolved[key], context)
    end
  end
  return resolved
end

return schema
