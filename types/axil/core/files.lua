---@meta
-- src/bind/files.c
local files = {}

---@param path string
---@return "file"|"directory"|"special"|nil
function files.kind(path) end

return files
