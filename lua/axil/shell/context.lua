-- Works out, from unfinished Lua, what the cursor at its end is inside of.
local context = {}

---@class axil.Bracketing an open bracket or block
---@field opener string "(", "[", "{" or "block"
---@field callee? string the path just before the bracket, such as "sim:evolve"
---@field key? string in a table, the key whose value is being written
---@field parent? axil.Bracketing

---@class axil.Context
---@field scope? axil.Bracketing the innermost
---@field path string the chain that the text ends in, such as "axil.gauge." or "runs[1]:"
---@field previous? string the last token
---@field quoted? string the contents so far, if the text ends inside a quoted string
---@field in_comment? boolean whether it ends inside a comment or a long string
---@field first_local? string the first local declared outside any scope

local OPENERS = { ["("] = "(", ["["] = "[", ["{"] = "{", ["function"] = "block", ["do"] = "block",
                  ["if"] = "block", ["repeat"] = "block" }
local CLOSERS = { [")"] = true, ["]"] = true, ["}"] = true, ["end"] = true, ["until"] = true }

---@param text string
---@param start integer at the opening quote
---@return integer? finish at the closing quote
local function end_of_quoted(text, start)
  ---@type string, integer?
  local quote, at = text:sub(start, start), start
  repeat
    at = text:find("[\\" .. quote .. "]", at + 1)
    if not at or text:sub(at, at) == quote then return at end
    at = at + 1
  until false
end

---@param text string
---@param start integer at a character that is not a space
---@return "comment"|"quoted"|"long"|"name"|"other" kind
---@return integer? finish nil if the text ends first
local function next_token(text, start)
  local comment = text:find("^%-%-", start)
  local level = text:match("^%[(=*)%[", comment and start + 2 or start)
  if level then
    return comment and "comment" or "long", select(2, text:find("]" .. level .. "]", start, true))
  elseif comment then
    return "comment", (text:find("\n", start))
  elseif text:find("^[\"']", start) then
    return "quoted", end_of_quoted(text, start)
  elseif text:find("^[%a_]", start) then
    return "name", select(2, text:find("^[%w_]+", start))
  end
  for _, pattern in ipairs { "^%d[%w.]*", "^%.%.%.?", "^[=~<>]=", "^." } do
    local _, finish = text:find(pattern, start)
    if finish then return "other", finish end
  end
  return "other", start
end

---Follows the brackets, the blocks and the key in a table.
---@param state axil.Context
---@param token string
local function follow_scope(state, token)
  local scope = state.scope
  if OPENERS[token] then
    state.scope = { opener = OPENERS[token], parent = scope,
                    callee = state.path ~= "" and state.path or nil }
  elseif CLOSERS[token] then
    state.scope = scope and scope.parent
  elseif scope and scope.opener == "{" and token == "=" then
    scope.key = state.previous
  elseif scope and (token == "," or token == ";") then
    scope.key = nil
  end
end

---The path once a token is added; call it before follow_scope.
---@param state axil.Context
---@param kind string
---@param token string
---@return string
local function extended_path(state, kind, token)
  local scope = state.scope
  if token == "." or token == ":" then
    return state.path .. token
  elseif token == "]" and scope and scope.callee then
    return ("%s[%s]"):format(scope.callee, state.previous)
  elseif kind == "name" then
    return state.path:find("[.:]$") and state.path .. token or token
  end
  return ""
end

---@param text string
---@return axil.Context
function context.scan(text)
  local state, declaring = { path = "" }, false
  local start = text:find("%S")
  while start do
    local kind, finish = next_token(text, start)
    if not finish then
      if kind == "quoted" then state.quoted = text:sub(start + 1) else state.in_comment = true end
      break
    end
    if kind ~= "comment" then
      local token = text:sub(start, finish)
      if declaring and token ~= "function" then
        state.first_local, declaring = state.first_local or token, false
      end
      declaring = declaring or token == "local" and not state.scope
      local path = extended_path(state, kind, token)
      follow_scope(state, token)
      state.path, state.previous = path, token
    end
    start = text:find("%S", finish + 1)
  end
  return state
end

return context
