-- help(anything): finds what the catalogue says about a value or a name.
local errors = require "axil.util.errors"
local manual = require "axil.util.manual"
local members = require "axil.shell.members"
local pages = require "axil.shell.pages"
local schema = require "axil.util.schema"
local sources = require "axil.util.sources"
local spelling = require "axil.util.spelling"
local topics = require "axil.shell.topics"

local MOST_MENTIONS = 12

---Whether a full name, such as "axil.gauge.new", is or ends in a shorter one.
---@param full string
---@param name string
---@return boolean
local function answers_to(full, name)
  return full == name or full:sub(-#name) == name and full:find("^[.:]", -#name - 1) ~= nil
end

---@param name string
---@param found string[] the pages so far
local function add_entries(name, found)
  for _, group in ipairs(topics.groups()) do
    for _, entry in ipairs(group.entries) do
      if entry.value == name or answers_to(entry.name:gsub(":", "."), (name:gsub(":", "."))) then
        found[#found + 1] = pages.entry(entry)
      end
    end
    if answers_to(group.name, name) then found[#found + 1] = pages.summaries(group.entries) end
  end
end

---Functions that share an option are named together.
---@param name string
---@param found string[] the pages so far
local function add_options(name, found)
  local meanings, by_text = {}, {}
  for _, entry in ipairs(manual.entries) do
    for _, placed in ipairs(topics.options(entry)) do
      if answers_to(placed.path, name) then
        local text = pages.option(placed.option)
        if not by_text[text] then
          by_text[text] = { path = placed.path, text = text, keys = placed.option[2].options }
          meanings[#meanings + 1] = by_text[text]
        end
        table.insert(by_text[text], entry.name)
      end
    end
  end
  local listed = {}
  for k = #meanings, 1, -1 do -- several functions may take the same keys, which follow the last
    local keys = meanings[k].keys and table.concat(meanings[k].keys.keys, " ") or ""
    if listed[keys] then meanings[k].keys = nil end
    listed[keys] = true
  end
  for _, meaning in ipairs(meanings) do
    found[#found + 1] = pages.wrap(("%s, an option of %s"):format(meaning.path,
      table.concat(meaning, ", ")), "") .. "\n" .. pages.wrap(meaning.text, "  ")
    if meaning.keys then found[#found + 1] = "Its keys:\n" .. pages.keys(meaning.keys) end
  end
end

---The entries and options whose descriptions hold a word.
---@param word string
---@return string[]
local function mentions(word)
  local names, listed = {}, {}
  ---@param name string
  ---@param doc? string
  local function search(name, doc)
    for held in (doc or ""):lower():gmatch("[%w_]+") do
      if held == word:lower() and not listed[name] then
        names[#names + 1], listed[name] = name, true
      end
    end
  end
  for _, group in ipairs(topics.groups()) do
    for _, entry in ipairs(group.entries) do
      search(entry.name, entry.doc)
      for _, placed in ipairs(topics.options(entry)) do search(placed.path, placed.option.doc) end
    end
  end
  return names
end

---@param name string
---@return string[]
local function about_name(name)
  local found = { name == "fields" and pages.fields() or nil }
  add_entries(name, found)
  for _, field in ipairs(topics.fields()) do
    if field.name == name then
      found[#found + 1] = name .. ", a field\n" .. pages.wrap(field.doc, "  ")
    end
  end
  add_options(name, found)
  if not found[1] then
    local nearest, places = spelling.nearest(name, topics.names()), mentions(name)
    errors.raise("help: nothing is called %s; %s%s", schema.show(name),
      nearest and ("did you mean '%s'?"):format(nearest) or "help() lists the functions.",
      places[1] and " The word occurs under "
        .. table.concat(places, ", ", 1, math.min(#places, MOST_MENTIONS))
        .. (#places > MOST_MENTIONS and ", and more." or ".") or "")
  end
  return found
end

---A function outside the catalogue: its name in Lua's library, or its comment and first line.
---@param f function
---@return string
local function about_function(f)
  for _, library in ipairs { "_G", "coroutine", "debug", "io", "math", "os", "string", "table",
                             "utf8" } do
    for name, value in next, package.loaded[library] do
      local info = value == f and debug.getinfo(f, "S")
      if info and (info.what == "C" or errors.is_library(info.source)) then
        return ("%s%s is part of Lua: see https://www.lua.org/manual/5.4/")
          :format(library == "_G" and "" or library .. ".", name)
      end
    end
  end
  local info = debug.getinfo(f, "S")
  if info.what == "C" then return "A function written in C, with no entry in the manual." end
  local lines = { sources.line(info.source, info.linedefined) }
  for n = info.linedefined - 1, 1, -1 do
    local line = sources.line(info.source, n)
    if not (line and line:find("^%s*%-%-")) then break end
    table.insert(lines, 1, line)
  end
  table.insert(lines, 1, ("A function defined at %s:%d"):format(info.short_src, info.linedefined))
  return table.concat(lines, "\n  ")
end

---A namespace or an object: what it holds.
---@param value table|userdata
---@return string[]
local function about_members(value)
  local entries, others = {}, {}
  local method_names, methods = members.methods(value)
  local fields = members.fields(value)
  for _, name in ipairs(fields) do
    local entry = type(value) == "table" and members.entries_for(rawget(value, name))[1]
    if entry and not getmetatable(value) then
      entries[#entries + 1] = entry
    else
      others[#others + 1] = name
    end
  end
  local found = {}
  if others[1] then found[1] = pages.wrap(table.concat(others, ", "), "  ", "Fields: ") end
  if getmetatable(value) then
    local plain = {}
    for _, name in ipairs(method_names) do
      local entry = members.entries_for(methods[name])[1]
      if entry then entries[#entries + 1] = entry else plain[#plain + 1] = name end
    end
    found[#found + 1] = plain[1] and pages.wrap(table.concat(plain, ", "), "  ", "Methods: ")
  end
  if entries[1] then found[#found + 1] = pages.summaries(entries) end
  return found
end

---The entry of what made an object such as a gauge, which knows its class and its name.
---@param value any
---@return axil.Entry?
local function maker_of(value)
  local class = type(value) == "table" and rawget(debug.getmetatable(value) or {}, "__name")
  local name = type(class) == "string" and rawget(value, "name")
  if type(name) ~= "string" then return nil end
  for _, entry in ipairs(manual.entries) do
    if entry.name == ("axil.%s.%s"):format(class, name) then return entry end
  end
  return nil
end

---@param value any
---@return string[]
local function about_value(value)
  if rawequal(value, package.loaded.axil) then return { pages.overview() } end
  local maker = maker_of(value)
  if maker then return { pages.entry(maker) } end
  local found = {}
  for i, entry in ipairs(members.entries_for(value)) do found[i] = pages.entry(entry) end
  if type(value) == "function" then
    found[1] = found[1] or about_function(value)
  elseif type(value) == "table" or type(value) == "userdata" then
    local held = about_members(value)
    if not found[1] and (getmetatable(value) or not held[1]) then
      found[1] = schema.show(value):gsub("^a", "A") .. "."
    end
    table.move(held, 1, #held, #found + 1, found)
  else
    found[1] = ("%s is a %s."):format(schema.show(value), type(value))
  end
  return found
end

---@param ... any
local function help(...)
  local subject = ...
  if subject == nil and select("#", ...) > 0 then
    errors.raise('help: that is nil; to search by name, quote it, as in help "evolve"')
  end
  local found = (subject == nil or subject == "") and { pages.overview() }
    or type(subject) == "string" and about_name(subject) or about_value(subject)
  io.stdout:write(table.concat(found, "\n\n"), "\n")
end

return manual.define({
  name = "axil.help",
  arguments = 1,
  usage = "help(anything)",
  doc = "Explains a function, an object, a namespace, an option or a field. Give the value "
    .. "itself or its name as a string; with nothing, it lists every function. It is also the "
    .. "global help.",
  example = [[
help(axil.simulation)
help "evolve"
help "rho"]],
}, help)
