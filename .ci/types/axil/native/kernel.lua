---@meta
-- src/bind/kernel.c
local kernel = {}

---@return string?
---@return string reason where there is none
function kernel.instruction_set() end

---@return { name: string, lanes: integer }[]
function kernel.available() end

---@param name string
---@return boolean
function kernel.choose(name) end

---@param count? integer
---@return integer
function kernel.threads(count) end

return kernel
