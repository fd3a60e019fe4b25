---@meta
-- src/bind/system.c
local system = {}

---@return number seconds
function system.clock() end

---@param stream "stdin"|"stdout"|"stderr"
---@return boolean
function system.is_terminal(stream) end

---@return integer? columns
---@return integer? rows
function system.terminal_size() end

---@param path string
---@return "file"|"directory"|"special"|nil
function system.kind(path) end

---@param path string
---@return string
function system.absolute(path) end

return system
