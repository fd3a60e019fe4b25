-- The words that follow the script on the command line, and whether anything has read them.
-- A key=value that nothing reads would leave the user with a run they did not ask for.
local errors = require "axil.util.errors"

local words = {}

---@type string[]
words.list = {}

local read_directly, taken = false, false
local mentions = { arg = false, reader = false }

---@return string[]
local function settings()
  local found = {}
  for _, word in ipairs(words.list) do
    if word:find("=", 1, true) then found[#found + 1] = word end
  end
  return found
end

---Empties arg from index 1, until the first look at that part of it.
---@param arg table<integer, string>
local function watch(arg)
  ---@return table<integer, string>
  local function restore()
    read_directly = true
    return table.move(words.list, 1, #words.list, 1, setmetatable(arg, nil))
  end
  for i in ipairs(words.list) do arg[i] = nil end
  setmetatable(arg, {
    __index = function(_, key)
      return type(key) == "number" and key > 0 and restore()[key] or nil
    end,
    __newindex = function(_, key, value) restore()[key] = value end,
    __len = function() return #restore() end,
    __pairs = function() return pairs(restore()) end,
  })
end

---Takes the words, and returns the table to be the global arg.
---@param list string[]
---@param arg table<integer, string>
---@return table<integer, string>
function words.start(list, arg)
  words.list = list
  if settings()[1] then watch(arg) end
  return arg
end

---Looks at code that is about to run for the ways it might read the words.
---@param text string
---@param is_script? boolean whether it gets the words as `...`
function words.note_code(text, is_script)
  if not words.list[1] then return end
  -- A chunk uses its `...` if it cannot be the body of a function that has none.
  if is_script and not load("return function() " .. text .. "\nend") then read_directly = true end
  mentions.arg = mentions.arg or text:find("%f[%w_]arg%f[^%w_]") ~= nil
  for _, name in ipairs { "parameters", "require", "dofile", "loadfile" } do
    mentions.reader = mentions.reader or text:find(name, 1, true) ~= nil
  end
end

---Whether the script might take words that are not key=value.
---@return boolean
function words.may_be_positional()
  return read_directly or mentions.arg
end

---Notes that axil.parameters has taken the words.
function words.take()
  taken = true
end

---The message for key=value words that nothing has read, if there are any.
---@return string?
function words.unused()
  if read_directly or taken or not settings()[1] then return nil end
  return ("nothing uses '%s': the script does not call axil.parameters or read its arguments")
    :format(table.concat(settings(), " "))
end

---Raises a usage error if there are key=value words that nothing has read.
function words.require_used()
  local message = words.unused()
  if message then errors.raise_with_status(errors.EXIT.usage, "%s", message) end
end

---Raises that error before a run, and not hours later, where the code plainly cannot read them.
function words.require_reader()
  if not (mentions.arg or mentions.reader) then words.require_used() end
end

return words
