---@meta
-- src/bind/process.c

---@class axil.Child a process, which is killed when this is closed
local Child = {}

---@return "exit"|"signal"|nil ending
---@return integer|string|nil detail the status, or the signal's description
function Child:poll() end

function Child:kill() end

local process = {}

---@param work function
---@return axil.Child?
---@return string? reason
function process.fork(work) end

---@param stdin file*
---@param stdout file*
---@param stderr file*
---@param program string
---@param ... string
---@return axil.Child?
---@return string? reason
---@return integer? errno
function process.spawn(stdin, stdout, stderr, program, ...) end

function process.pause() end

---@return integer
function process.cores() end

return process
