-- Warns of what Lua would let a user say to no effect: an argument too many, or an assignment to a
-- copy. Each place in the user's code is warned of once.
local errors = require "axil.util.errors"
local schema = require "axil.util.schema"
local sources = require "axil.util.sources"

local ignored = {}

---@type table<string, boolean>
local warned = {}

---@param format string
---@param ... any
local function warn_once(format, ...)
  local message = errors.user_position() .. format:format(...)
  if not warned[message] then errors.warn("%s", message) end
  warned[message] = true
end

---The line that the innermost caller outside the library is on.
---@return string
local function users_line()
  local info = errors.user_frame()
  return info and sources.line(info.source, info.currentline) or ""
end

---Whether the user's call of a function may end in another call, as in s:at(other:max()). Lua then
---passes on every result, and the user means only the first.
---@param name string
---@return boolean
local function may_pass_results_on(name)
  local list = users_line():match("[.:]" .. name:match("[%w_]*$") .. "%s*(%b())")
  return not list or list:find("[)}\"'.]%s*%)$") ~= nil
end

---@param name string of the function
---@param most integer
---@param ... any its arguments
local function warn_of_surplus(name, most, ...)
  for k = most + 1, select("#", ...) do
    local value = select(k, ...)
    if value ~= nil and not (type(value) == "number" and may_pass_results_on(name)) then
      local taken = most - (name:find(":") and 1 or 0)
      warn_once("%s takes %s, so %s is ignored; see help(%q)", name,
        taken == 0 and "no arguments" or taken == 1 and "one argument" or taken .. " arguments",
        type(value) == "table" and schema.show(value) or "a further " .. type(value), name)
      return
    end
  end
end

---How many arguments a function names.
---@param f function
---@return integer
function ignored.parameters_of(f)
  return debug.getinfo(f, "u").nparams
end

---The function, made to warn when it is given more than so many arguments.
---@param name string
---@param f function
---@param most integer with self
---@return function
function ignored.limit_arguments(name, f, most)
  return function(...)
    if select("#", ...) > most then warn_of_surplus(name, most, ...) end
    return f(...)
  end
end

---Warns if the user's line assigns to a part of an attribute that is being handed out as a copy.
---@param key string the attribute
---@param advice string
---@param depth? integer how many levels of tables are copies, if not all
---@return boolean warned
function ignored.check_assignment(key, advice, depth)
  local line = users_line():gsub("%-%-.*", "")
  for start in line:gmatch("%." .. key .. "()[.[]") do
    ---@cast start -string, +integer
    local path, after = line:sub(start):gsub("%b[]", "[]"):match("^([][%w_.]*)%s*(.*)")
    if (after .. " "):find("^=[^=]") and select(2, path:gsub("[.[]", "")) <= (depth or #path) then
      warn_once("sim.%s is a copy, so the assignment to sim.%s%s changes nothing; %s", key, key,
        path:gsub("%[%]", "[...]"), advice)
      return true
    end
  end
  return false
end

return ignored
