---@meta
-- src/bind/signals.c

---@class axil.Guard holds signals back until it is closed

local signals = {}

---@param ... axil.Signal
---@return axil.Guard
function signals.defer(...) end

---@return axil.Signal?
function signals.take() end

---@param on_interrupt function
---@param f function
---@param on_error function
---@param ... any
---@return boolean ok
---@return any ...
function signals.xpcall(on_interrupt, f, on_error, ...) end

return signals
