-- Under -i, carries a script's locals over to the prompt, whether it returns or fails.
local errors = require "axil.util.errors"

local locals = {}

local DEEPEST_LEVEL = 250

---@type table<string, any>
local captured = {}

---Notes the locals of a function on the caller's stack, in place of any with the same names.
---@param level integer
local function capture(level)
  for i = 1, math.maxinteger do
    local name, value = debug.getlocal(level + 1, i)
    if not name then break end
    if name:find("^[%a_]") and name ~= "_" and name ~= "_ENV" then captured[name] = value end
  end
end

---Notes the locals of the user's running functions; where names clash, the outermost wins.
function locals.capture_stack()
  for level = 2, DEEPEST_LEVEL do
    local info = debug.getinfo(level, "Sl")
    if not info then break end
    if info.currentline > 0 and not errors.is_library(info.source) then capture(level) end
  end
end

-- Closed as a chunk returns, which is the last moment at which its locals exist.
locals.sentinel = setmetatable({}, { __close = function(_, raised)
  if raised == nil then capture(2) end
end })

---Compiles a chunk so that its locals are noted when it returns. Line numbers do not change.
---@param text string
---@param name string
---@return function? chunk nil if the chunk has no room for one more local
function locals.watch(text, name)
  return (load('local _ <close> = require("axil.shell.locals").sentinel; ' .. text, name))
end

---Makes globals of the locals that were noted, where the names are free, and says so.
function locals.expose()
  local exposed, hidden = {}, {}
  for name, value in pairs(captured) do
    local global = rawget(_G, name)
    if global == nil then
      rawset(_G, name, value)
      exposed[#exposed + 1] = name
    elseif not rawequal(global, value) then
      hidden[#hidden + 1] = name
    end
  end
  captured = {}
  for _, group in ipairs {
    { names = exposed, text = "The script's locals are globals here: %s.\n" },
    { names = hidden, text = "Locals of the script that a global of the same name hides: %s.\n" },
  } do
    table.sort(group.names)
    if group.names[1] then io.stderr:write(group.text:format(table.concat(group.names, ", "))) end
  end
end

return locals
