---@meta
-- src/shell/editor.c
local editor = {}

---@param prompt string
---@param completer fun(before: string, word: string): string[]
---@return string? line
---@return "interrupt"|"end"|nil
function editor.read(prompt, completer) end

---@param entry string
function editor.remember(entry) end

---@param prefix string
---@return string[]
function editor.files(prefix) end

return editor
