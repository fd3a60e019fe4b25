-- The catalogue of everything public. help, completion and the reference are made from it.
local ignored = require "axil.util.ignored"

local manual = {}

---@class axil.Entry
---@field name string as typed, such as "sim:evolve"; by default the start of the usage
---@field usage string such as 'sim:value(quantity, r, z) -> number'
---@field doc string one sentence of summary, then any detail
---@field options? axil.Options
---@field example? string Lua code
---@field arguments? integer the most that a function with `...` reads, self included
---@field value? any the function or table itself

---@type axil.Entry[] in the order declared
manual.entries = {}

---Adds an entry, and returns its value. A function then warns of arguments that it would ignore.
---@generic T
---@param entry table an axil.Entry, perhaps without its name
---@param value? T nothing, for a topic that is not a Lua value
---@return T
function manual.define(entry, value)
  entry.name = entry.name or entry.usage:match("^[%w_.:]+")
  if type(value) == "function" then
    value = ignored.limit_arguments(entry.name, value,
      entry.arguments or ignored.parameters_of(value))
  end
  entry.value = value
  manual.entries[#manual.entries + 1] = entry
  return value
end

return manual
