---@meta
-- src/bind/files.c
local files = {}

---@param path string
---@return "file"|"directory"|"special"|nil
function files.kind(path) end

---@param path string
---@return string
function files.absolute(path) end

return files
