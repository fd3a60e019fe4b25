-- Lets long work stop at a point of its own choosing when a signal arrives.
local core = require "axil.core.signals"
local errors = require "axil.errors"

local signals = {}

---@alias axil.Signal "INT" | "TERM" | "USR1"

local terminating = false

---Makes the named signals wait for `take`, while the guard lives:
---`local guard <close> = signals.defer { "INT" }`. Guards nest. A signal that was never taken is
---delivered when its last guard closes.
---@param names axil.Signal[]
---@return axil.Guard
function signals.defer(names)
  return core.defer(table.unpack(names))
end

---A signal that is waiting, which then waits no longer.
---@return axil.Signal?
function signals.take()
  local name = core.take()
  terminating = terminating or name == "TERM"
  return name
end

---Whether a TERM was taken, in which case even a prompt should end.
---@return boolean
function signals.terminating()
  return terminating
end

---Raises the error that Ctrl-C raises.
---@param message? string
function signals.interrupt(message)
  errors.raise_with_status(errors.EXIT.interrupted, "%s", message or "interrupted by Ctrl-C")
end

---As xpcall, and Ctrl-C outside a guard is an error in the function called.
---@param f function
---@param on_error function
---@param ... any
---@return boolean ok, any ...
function signals.xpcall(f, on_error, ...)
  return core.xpcall(signals.interrupt, f, on_error, ...)
end

return signals
