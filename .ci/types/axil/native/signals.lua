---@meta
-- src/bind/signals.c

---@class axil.Guard holds signals back until it is closed

local signals = {}

---@param ... axil.Signal
---@return axil.Guard
function signals.defer(...) end

---@return axil.Signal?
function signals.take() end

---@param answer fun(name: axil.Signal)
---@param wakes boolean
function signals.catch(answer, wakes) end

---@param name axil.Signal
function signals.die(name) end

---@param on_interrupt function
---@param f function
---@param on_error function
---@param ... any
---@return boolean ok
---@return any ...
function signals.xpcall(on_interrupt, f, on_error, ...) end

return signals
