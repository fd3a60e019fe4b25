-- Keeps a run's scheduled files to itself while it evolves, and it away from other runs' files.
local errors = require "axil.util.errors"
local observers = require "axil.core.observers"
local ownership = require "axil.files.ownership"

---@class axil.ObserverKind
---@field target? fun(observer: axil.Observer): string, string what it writes, and that path's lock
---@field obstacle? fun(state: axil.State, observer: axil.Observer): string? why it may not write

---@class axil.Reservation
---@field state axil.State
local Reservation = {}
Reservation.__index = Reservation

---@param state axil.State
---@param observer axil.Observer
---@param kind axil.ObserverKind
local function reserve(state, observer, kind)
  local book, path, name = ownership.of(state), kind.target(observer)
  if book.muted[observer] or book.locks[name] then return end
  local reason = kind.obstacle(state, observer)
  if not reason then
    local lock
    lock, reason = ownership.lock(state, name)
    book.locks[name] = lock or nil
  end
  if not reason then return end
  if book.declared[observer] then
    errors.raise("sim:%s: cannot write '%s': %s", observer.kind, path, reason)
  end
  -- Its schedule still runs, so that the steps stay those of the unbroken run.
  book.muted[observer] = true
  errors.warn("this simulation will not write '%s': %s. Call sim:%s to name another place", path,
    reason, observer.kind)
end

---Reserves whatever is scheduled and not yet reserved.
function Reservation:update()
  for _, observer in ipairs(self.state.saved.observers) do
    local kind = observers.kinds[observer.kind]
    if kind.target then reserve(self.state, observer, kind) end
  end
end

function Reservation:__close()
  local book = ownership.of(self.state)
  for _, lock in pairs(book.locks) do lock:release() end
  book.locks = {}
end

---@param state axil.State
---@return axil.Reservation reservation to be closed
return function(state)
  return setmetatable({ state = state }, Reservation)
end
