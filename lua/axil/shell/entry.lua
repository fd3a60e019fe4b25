-- Compiles what was typed at the prompt: as an expression if it is one, else as statements.
local chunks = require "axil.shell.chunks"
local context = require "axil.shell.context"
local sources = require "axil.util.sources"

local entry = {}

-- The variable prevents a tail call, after which a message could not see the entry's line.
local RETURN = "local _no_tail_call <close> = nil; return "

local STATEMENT_WORDS = {}
for word in ("break do for function goto if local repeat return while"):gmatch("%a+") do
  STATEMENT_WORDS[word] = true
end

---A pasted block is one entry, and its last line may be an expression to show.
---@param text string
---@param name string
---@return function?
local function with_last_line_returned(text, name)
  local head, last = text:match("^(.*\n)([^\n]*%S)%s*$")
  return head and (load(head .. RETURN .. last, name)) or nil
end

---@param text string
---@param name string the chunk's name
---@return function? chunk
---@return string? message the syntax error, or nil if the text is only unfinished
function entry.compile(text, name)
  -- The line end makes an unclosed quote an error, and not a reason to read on.
  local ended = text .. "\n"
  local expression, expression_error = chunks.compile(RETURN .. ended, name)
  sources.remember(name, text)
  if expression then return expression end
  local statement, statement_error = chunks.compile(ended, name)
  if statement then return statement end
  ---@cast expression_error string
  ---@cast statement_error string

  -- Lua reads `x` on a last line as the start of an assignment, so this comes first.
  local block = with_last_line_returned(text, name)
  if block then return block end
  if expression_error:find("near <eof>$") or statement_error:find("near <eof>$") then return nil end
  local is_statement = STATEMENT_WORDS[text:match("^%s*([%w_]+)")]
    or expression_error:find("<eof> expected", 1, true)
  return nil, is_statement and statement_error or expression_error
end

---The first local that an entry declares outside any block, which the next entry will not see.
---@param text string
---@return string?
function entry.fleeting_local(text)
  return context.scan(text).first_local
end

return entry
