-- Writes docs/reference.md from the catalogue that help reads: build/axil docs/reference.lua
local pages = require "axil.shell.pages"
local topics = require "axil.shell.topics"

local root = (arg[0]:match("^(.*)/") or ".") .. "/.."
local output = axil.parameters { output = root .. "/docs/reference.md" }.output

local lines = {}

---@param format string
---@param ... any
local function add(format, ...)
  lines[#lines + 1] = format:format(...)
end

---Keeps Markdown from reading a formula as emphasis or as a tag.
---@param text string
---@return string
local function escaped(text)
  return (text:gsub("([^`]*)(`?[^`]*`?)", function(prose, code)
    return prose:gsub("[*<]", "\\%0") .. code
  end))
end

---@param text string
---@return string
local function cell(text)
  return (escaped(text):gsub("%s+", " "):gsub("|", "\\|"))
end

---@param entry axil.Entry
local function add_entry(entry)
  add("### %s\n", entry.name)
  if entry.usage then add("```lua fragment\n%s\n```\n", entry.usage) end
  add("%s\n", pages.wrap(escaped(entry.doc), ""))
  local options = topics.options(entry)
  if options[1] then
    add("| Option | Accepts | Default | Meaning |\n|---|---|---|---|")
    for _, placed in ipairs(options) do
      local option = placed.option
      add("| `%s` | %s | %s | %s |", placed.path, cell(option[2].text),
        option.required and "required" or cell(pages.default_of(option) or ""),
        cell(option.doc or ""))
    end
    add("")
  end
  if entry.example then add("```lua\n%s\n```\n", (entry.example:gsub("%s+$", ""))) end
end

add("# Reference\n")
add("Every public function, option and field. `help` shows the same text at the prompt.")
add("`build/axil docs/reference.lua` writes this page from the declarations in `lua/axil`.\n")
add("Only the names that are documented are public, and later versions keep those working. The")
add("modules under `lua/axil`, and any other key of an object, are internal and may change.\n")
add("| Group | Entries |\n|---|---|")
for _, group in ipairs(topics.groups()) do
  local links = {}
  for i, entry in ipairs(group.entries) do
    links[i] = ("[%s](#%s)"):format(entry.name:match("[^.:]*$"),
      (entry.name:lower():gsub("[.:]", ""):gsub(" ", "-")))
  end
  add("| `%s` | %s |", group.name, table.concat(links, ", "))
end
add("| [Fields](#fields) | %s |\n", table.concat(topics.field_names(), ", "))

for _, group in ipairs(topics.groups()) do
  add("## %s\n", group.name)
  for _, entry in ipairs(group.entries) do add_entry(entry) end
end

add("## Fields\n\n| Name | Meaning |\n|---|---|")
for _, field in ipairs(topics.fields()) do add("| `%s` | %s |", field.name, cell(field.doc)) end

local file <close> = assert(io.open(output, "w"))
assert(file:write(table.concat(lines, "\n"), "\n"))
