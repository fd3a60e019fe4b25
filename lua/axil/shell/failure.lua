-- What the user is told about an error that nothing caught.
local errors = require "axil.util.errors"
local manual = require "axil.util.manual"
local pretty = require "axil.shell.pretty"
local spelling = require "axil.util.spelling"

local failure = {}

---@class axil.Problem
---@field message string
---@field status integer
---@field frames string[] the calls that led to it, innermost first

local SHELL = debug.getinfo(1, "S").source:match("^(.*/)[^/]*$")
local MOST_FRAMES, DEEPEST_LEVEL = 12, 250

---@param info table from debug.getinfo
---@return string
local function position(info)
  return ("%s:%d:"):format(info.short_src, info.currentline)
end

---@param text string
---@param prefix string
---@return boolean
local function starts_with(text, prefix)
  return text:sub(1, #prefix) == prefix
end

---The user's calls. The library's are shown too only when it tripped over a Lua error itself.
---@param message string
---@return string[]
local function frames_of(message)
  local frames, library_at_fault = {}, false
  for level = 1, DEEPEST_LEVEL do
    local info = debug.getinfo(level, "Sln")
    if not info then break end
    if info.currentline > 0 and not starts_with(info.source, SHELL) then
      local in_library = errors.is_library(info.source)
      library_at_fault = library_at_fault or in_library and starts_with(message, position(info))
      if #frames == MOST_FRAMES then
        frames[#frames + 1] = "..."
        break
      elseif library_at_fault or not in_library then
        frames[#frames + 1] = position(info) .. (info.what == "main" and " in the main chunk"
          or info.name and (" in function '%s'"):format(info.name)
          or (" in the function at line %d"):format(info.linedefined))
      end
    end
  end
  return frames
end

---The names that a global, a field or a method could have been meant to be.
---@param kind string
---@return string[]
local function known_names(kind)
  local names = {}
  if kind == "global" then
    for name in next, _G do names[#names + 1] = type(name) == "string" and name or nil end
  else
    for _, entry in ipairs(manual.entries) do
      names[#names + 1] = entry.name:match(kind == "method" and ":([%w_]+)$" or "%.([%w_]+)$")
    end
  end
  table.sort(names)
  return names
end

---The full name of a function that was called without its table, as log for math.log.
---@param name string
---@return string?
local function qualified(name)
  for _, library in ipairs { "axil", "math" } do
    if package.loaded[library][name] then return library .. "." .. name end
  end
  return nil
end

---@param message string
---@return string
local function spelling_hint(message)
  local kind, name = message:match("attempt to call a nil value %((%a+) '([%w_]+)'%)$")
  if not kind then kind, name = message:match("index a nil value %((field) '([%w_]+)'%)$") end
  if kind ~= "global" and kind ~= "field" and kind ~= "method" then return "" end
  local nearest = kind == "global" and qualified(name) or spelling.nearest(name, known_names(kind))
  if kind == "method" and nearest == name then return "; help(x) lists the methods of x" end
  if #name <= 2 or not nearest or nearest == name then return "" end
  return ("; did you mean '%s'?"):format(nearest)
end

---A message handler for xpcall.
---@param value any what was raised
---@return axil.Problem
function failure.describe(value)
  local status = errors.exit_status(value)
  local message = type(value) == "string" and value or pretty.format(value)
  return {
    message = message .. spelling_hint(message),
    status = status,
    frames = status == errors.EXIT.script and frames_of(message) or {},
  }
end

---Writes a failure to stderr.
---@param problem axil.Problem|string a string where Lua ran no handler, as when memory ran out
---@param prefix string
---@return integer status
function failure.report(problem, prefix)
  if type(problem) ~= "table" then
    problem = { message = tostring(problem), status = errors.exit_status(problem), frames = {} }
  end
  io.stdout:flush()
  io.stderr:write(prefix, problem.message, "\n")
  local frames = problem.frames
  local said_already = #frames == 1 and starts_with(problem.message, frames[1]:match("^.*:%d+:"))
  for _, frame in ipairs(said_already and {} or frames) do io.stderr:write("    ", frame, "\n") end
  return problem.status
end

return failure
