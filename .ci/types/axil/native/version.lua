---@meta
-- src/shell/main.c

---@type string
local version

return version
