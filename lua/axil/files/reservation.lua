-- Keeps a run's scheduled files to itself while it evolves, and it away from other runs' files.
local errors = require "axil.errors"
local ledger = require "axil.files.ledger"
local observers = require "axil.simulation.observers"

---@class axil.ObserverKind
---@field target? fun(observer: axil.Observer): string, string what it writes, and that path's lock
---@field obstacle? fun(own: axil.State, observer: axil.Observer): string? why it may not write

---@class axil.Reservation
---@field own axil.State
local Reservation = {}
Reservation.__index = Reservation

---@param own axil.State
---@param observer axil.Observer
---@param kind axil.ObserverKind
local function reserve(own, observer, kind)
  local book, path, name = ledger.of(own), kind.target(observer)
  if book.muted[observer] or book.locks[name] then return end
  local reason = kind.obstacle(own, observer)
  if not reason then
    local lock
    lock, reason = ledger.lock(own, name)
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
  for _, observer in ipairs(self.own.saved.observers) do
    local kind = observers.kinds[observer.kind]
    if kind.target then reserve(self.own, observer, kind) end
  end
end

function Reservation:__close()
  local book = ledger.of(self.own)
  for _, lock in pairs(book.locks) do lock:release() end
  book.locks = {}
end

---@param own axil.State
---@return axil.Reservation reservation to be closed
return function(own)
  return setmetatable({ own = own }, Reservation)
end
