---@meta
-- src/parallel/tally.c
local ranks = {}

---@param separate_waiting? boolean
---@return table<string, number>[]
function ranks.tally(separate_waiting) end

---@return integer
function ranks.count() end

return ranks
