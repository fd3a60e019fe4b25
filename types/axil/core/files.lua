---@meta
-- src/bind/files.c
local files = {}

---@param path string
---@return "file"|"directory"|"special"|nil
function files.kind(path) end

---@param path string
---@param contents string
---@return true?
---@return string? reason
function files.replace(path, contents) end

return files
