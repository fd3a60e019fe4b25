---@meta
-- src/bind/watch.c
local watch = {}

---@param observer? fun(in_users: boolean, to_users: boolean)
---@param library string
function watch.set(observer, library) end

return watch
