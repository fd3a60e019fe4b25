-- Lets long work stop at a point of its own choosing when a signal arrives.
local core = require "axil.native.signals"
local errors = require "axil.util.errors"

local signals = {}

---@alias axil.Signal "HUP" | "XCPU" | "TERM" | "USR1" | "PIPE" | "INT"

local TERMINATING = { HUP = true, XCPU = true, TERM = true }

---@type axil.Signal?, axil.Signal?
local terminating, postponed

---Makes the named signals, or all of them, wait for `take` while the guard lives:
---`local guard <close> = signals.defer { "INT" }`. Guards nest. A signal that was never taken is
---delivered when its last guard closes.
---@param names? axil.Signal[]
---@return axil.Guard
function signals.defer(names)
  return core.defer(table.unpack(names or {}))
end

---A signal that is waiting, which then waits no longer.
---@return axil.Signal?
function signals.take()
  local name = postponed or core.take()
  postponed, terminating = nil, terminating or TERMINATING[name] and name or nil
  return name
end

---Has a caught signal wait for `take` after all.
---@param name axil.Signal
function signals.postpone(name)
  postponed = postponed or name
end

---A signal that was taken, and after which even a prompt should end.
---@return axil.Signal?
function signals.terminating()
  return terminating
end

signals.catch, signals.die = core.catch, core.die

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
