-- What the word at the cursor may become. It looks values up, but calls nothing that was typed.
local context = require "axil.shell.context"
local editor = require "axil.native.editor"
local manual = require "axil.util.manual"
local members = require "axil.shell.members"
local topics = require "axil.shell.topics"

local completion = {}

local KEYWORDS = { "and", "break", "do", "else", "elseif", "end", "false", "for", "function",
  "goto", "if", "in", "local", "nil", "not", "or", "repeat", "return", "then", "true", "until",
  "while" }

local TAKES_A_FILE = { dofile = true, loadfile = true, ["axil.load"] = true, ["io.open"] = true }

-- Options of the studies that hold the options of another function.
local HANDED_TO = { evolve = "sim:evolve", simulation = "axil.simulation" }

---The value of a path such as "axil.gauge" or "runs[1]:evolve", if it has one.
---@param path string
---@return any
local function resolve(path)
  local lookup = not path:find("[(){}]") and load("return " .. path:gsub(":", "."))
  if not lookup then return nil end
  local ok, value = pcall(lookup)
  if ok then return value end
  return nil
end

---The options of a function. An object that does not exist yet is known by its method's name.
---@param callee string
---@return axil.Options?
local function options_of_callee(callee)
  local value, method = resolve(callee), callee:match(":[%w_]+$")
  if value ~= nil then
    local entry = members.entries_for(value)[1]
    return entry and entry.options
  end
  local options
  for _, entry in ipairs(method and manual.entries or {}) do
    if entry.name == callee then return entry.options end
    if entry.name:sub(-#method) == method then options = options or entry.options end
  end
  return options
end

---The options that an open table constructor holds, or that each of its items does.
---@param scope? axil.Bracketing
---@return axil.Options? own
---@return axil.Options? of_items
local function options_of(scope)
  if not scope or scope.opener ~= "{" then return nil end
  if scope.callee then return options_of_callee(scope.callee) end
  local parent = scope.parent
  if parent and parent.opener == "(" then
    return parent.callee and options_of_callee(parent.callee)
  end
  local outer, of_items = options_of(parent)
  if not (outer and parent and parent.key) then return of_items or outer end
  local option = outer.by_key[parent.key]
  if option and HANDED_TO[parent.key] then return options_of_callee(HANDED_TO[parent.key]) end
  return option and option[2].options, option and option[2].item_options
end

---@param names string[]
---@param prefix string
---@return string[]
local function starting_with(names, prefix)
  local found, seen = {}, {}
  for _, name in ipairs(names) do
    if type(name) == "string" and name:sub(1, #prefix) == prefix and not seen[name] then
      found[#found + 1], seen[name] = name, true
    end
  end
  table.sort(found)
  return found
end

---@param prefix string
---@return string[]
local function files(prefix)
  local paths = editor.files(prefix)
  for i, path in ipairs(paths) do
    local directory <close> = io.open(path .. "/.")
    if directory then paths[i] = path .. "/" end
  end
  return starting_with(paths, prefix)
end

---The whole strings that the open one may become.
---@param at axil.Context
---@param typed string
---@return string[]
local function strings(at, typed)
  local scope = at.scope or {}
  local callee = at.path ~= "" and at.path or scope.opener == "(" and scope.callee
  local options = options_of(at.scope)
  local option = options and options.by_key[scope.key]
  if option and option[2].choices then return starting_with(option[2].choices, typed) end
  if callee == "help" or callee == "axil.help" then return starting_with(topics.names(), typed) end
  if TAKES_A_FILE[callee] then return files(typed) end
  local known, object = topics.field_names(), resolve((callee or ""):match("^(.+):") or "nil")
  local own_names = rawget(debug.getmetatable(object) or {}, "own_names")
  for _, name in ipairs(own_names and own_names(object) or {}) do known[#known + 1] = name end
  local fields = starting_with(known, typed)
  return fields[1] and fields or files(typed)
end

---@param at axil.Context
---@param word string
---@return string[]
local function names(at, word)
  local owner, separator = at.path:match("^(.*)([.:])$")
  if owner then
    local value = resolve(owner)
    return starting_with(separator == ":" and members.methods(value) or members.fields(value), word)
  end
  local at_key = at.previous == "{" or at.previous == "," or at.previous == ";"
  local options = at_key and options_of(at.scope)
  local keys = options and starting_with(options.keys, word) or {}
  if #keys == 1 then return { keys[1] .. " = " } end
  if #keys > 1 then return keys end
  local globals = members.fields(_G)
  return starting_with(table.move(KEYWORDS, 1, #KEYWORDS, #globals + 1, globals), word)
end

---@param before string the entry up to the word, earlier lines included
---@param word string the letters, digits and underscores just before the cursor
---@return string[] replacements for the word
function completion.candidates(before, word)
  local at = context.scan(before)
  if at.in_comment then return {} end
  if at.quoted then
    local candidates = strings(at, at.quoted .. word)
    for i, whole in ipairs(candidates) do candidates[i] = whole:sub(#at.quoted + 1) end
    return candidates
  end
  if before:find("%f[%w_]%d+%.$") then return {} end
  local indenting = word == "" and ("\n" .. before):find("\n[ \t]*$") and not options_of(at.scope)
  return indenting and { "  " } or names(at, word)
end

return completion
