-- Watches a function as it is traced, for the two mistakes that no metamethod sees: `x == 0`,
-- which on a traced value is simply false, and math.random, which would be drawn once.
local core = require "axil.native.watch"
local equality = require "axil.trace.equality"
local errors = require "axil.util.errors"
local sources = require "axil.util.sources"
local symbol = require "axil.trace.symbol"

local watch = {}

local getinfo, random = debug.getinfo, math.random

---@type table<string, boolean> by source and line
local warned = {}

---@type table<thread, function> a traced function may trace another
local observers = setmetatable({}, { __mode = "k" })

---@param observer? function
local function install(observer)
  observers[coroutine.running()] = observer
  core.set(observer, errors.LIBRARY)
end

---The locals, upvalues and globals of the function at a level of the caller's stack.
---@param level integer
---@return fun(name: string): any
local function scope_at(level)
  local values, f = {}, getinfo(level + 1, "f").func
  for k = 1, math.maxinteger do
    local name, value = debug.getupvalue(f, k)
    if not name then break end
    values[name] = { value }
  end
  for k = 1, math.maxinteger do
    local name, value = debug.getlocal(level + 1, k)
    if not name then break end
    values[name] = { value }
  end
  local globals = values._ENV and values._ENV[1]
  return function(name)
    if values[name] then return values[name][1] end
    return type(globals) == "table" and rawget(globals, name) or nil
  end
end

---The value of a path, found without running any of the user's code.
---@param path string as in axil.Compared
---@param scope fun(name: string): any
---@return any value, boolean traced
local function look_up(path, scope)
  local value = scope(path:match("^[^.]*"))
  for mark, key in path:gmatch("%.(@?)([^.]+)") do
    if type(value) ~= "table" or symbol.is(value) then return nil, false end
    if mark == "@" then key = tonumber(key) or scope(key) end
    local class = getmetatable(value)
    if type(class) == "table" and rawget(class, "is_traced") then
      return nil, key ~= nil and class.is_traced(key)
    end
    value = rawget(value, key)
  end
  return value, symbol.is(value)
end

---@param compared axil.Compared
---@param scope fun(name: string): any
---@param callee? table the getinfo of a function that is returning a traced value to this line
---@return boolean
local function compares_traced(compared, scope, callee)
  for _, path in ipairs(compared.values) do
    if select(2, look_up(path, scope)) then return true end
  end
  if not callee then return false end
  for _, path in ipairs(compared.calls) do
    -- A tail call loses the name of the function that the line called.
    if path:match("[^.]*$") == callee.name or look_up(path, scope) == callee.func
      or callee.istailcall and not errors.is_library(callee.source) then
      return true
    end
  end
  return false
end

---Starts watching, until the result is closed.
---@param run axil.Run
---@return table
function watch.start(run)
  local compared_at = {}

  ---@param level integer in the caller's stack
  ---@param callee? table
  local function inspect(level, callee)
    local info = getinfo(level + 1, "Sl")
    local key = info.currentline .. info.source
    if compared_at[key] == nil then
      compared_at[key] = not warned[key]
        and equality.compared(sources.line(info.source, info.currentline) or "") or false
    end
    if compared_at[key] and compares_traced(compared_at[key], scope_at(level + 1), callee) then
      compared_at[key], warned[key] = false, true
      errors.warn("%s:%d: '==' on a traced value is always false, and '~=' always true; "
        .. "write math.abs(x - y) < 1e-12 instead", info.short_src, info.currentline)
    end
  end

  ---Returns are watched too, for a local that is declared and compared on one line.
  ---@param in_users boolean
  ---@param to_users boolean
  local function observe(in_users, to_users)
    if in_users then inspect(2) end
    if not to_users then return end
    local callee = getinfo(2, "Sfnrt")
    if callee.func == random then
      run.refusal = run.refusal or errors.user_position() .. "math.random cannot be traced: every "
        .. "point would get the same number. Draw the numbers outside the function, and use them "
        .. "in it as the amplitudes or phases of a sum"
    end
    local _, result = debug.getlocal(2, callee.ftransfer)
    inspect(3, callee.ntransfer > 0 and symbol.is(result) and callee or nil)
  end

  local outer = observers[coroutine.running()]
  install(observe)
  return setmetatable({}, { __close = function() install(outer) end })
end

return watch
