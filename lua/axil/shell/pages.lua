-- The catalogue as text for a terminal.
local pretty = require "axil.shell.pretty"
local schema = require "axil.util.schema"
local topics = require "axil.shell.topics"

local pages = {}

local WIDTH = 80

---Fills lines. A blank line in the text stays.
---@param text string
---@param indent string of every line but the first
---@param first? string what the first line begins with; by default, the indent
---@return string
function pages.wrap(text, indent, first)
  local paragraphs = {}
  for paragraph in (text .. "\n\n"):gmatch("(%S.-)\n%s*\n") do
    local lines, line, empty = {}, paragraphs[1] and indent or first or indent, true
    for word in paragraph:gmatch("%S+") do
      if not empty and #line + 1 + #word > WIDTH then
        lines[#lines + 1], line, empty = line, indent, true
      end
      line, empty = line .. (empty and "" or " ") .. word, false
    end
    lines[#lines + 1] = line
    paragraphs[#paragraphs + 1] = table.concat(lines, "\n")
  end
  return paragraphs[1] and table.concat(paragraphs, "\n\n") or first or ""
end

---Names on the left, and their texts in a column.
---@param rows { [1]: string, [2]: string }[]
---@return string
function pages.columns(rows)
  local width, lines = 0, {}
  for _, row in ipairs(rows) do width = math.max(width, #row[1]) end
  for i, row in ipairs(rows) do
    lines[i] = pages.wrap(row[2], (" "):rep(width + 4),
      "  " .. row[1] .. (" "):rep(width - #row[1] + 2))
  end
  return table.concat(lines, "\n")
end

---The text with a full stop at its end.
---@param text string
---@return string
local function sentence(text)
  return (text:gsub("%s+$", ""):gsub("[^.?!]$", "%0."))
end

---An option's default, in words or as Lua; nil if it has none.
---@param option axil.Option
---@return string?
function pages.default_of(option)
  local default = option.default
  if option.default_text or default == nil then return option.default_text end
  local is_plain_table = type(default) == "table" and not getmetatable(default)
  return is_plain_table and pretty.format(default):gsub("%s+", " ") or schema.show(default)
end

---What an option means, accepts and defaults to.
---@param option axil.Option
---@return string
function pages.option(option)
  local default = pages.default_of(option)
  return ("%s (%s%s)"):format(sentence(option.doc or ""), option[2].text,
    option.required and "; required" or default and "; default: " .. default or "")
end

---The keys of a nested table of options.
---@param options axil.Options
---@return string
function pages.keys(options)
  local rows = {}
  for i, option in ipairs(options.list) do rows[i] = { option[1], pages.option(option) } end
  return pages.columns(rows)
end

---All about one entry.
---@param entry axil.Entry
---@return string
function pages.entry(entry)
  local parts, rows = { entry.usage or entry.name, pages.wrap(entry.doc, "  ") }, {}
  for i, placed in ipairs(topics.options(entry)) do
    rows[i] = { placed.path, pages.option(placed.option) }
  end
  if rows[1] then parts[#parts + 1] = "Options:\n" .. pages.columns(rows) end
  if entry.example then
    parts[#parts + 1] = "Example:\n" .. entry.example:gsub("%s+$", ""):gsub("[^\n]+", "  %0")
  end
  return table.concat(parts, "\n\n")
end

---The first sentence of each entry.
---@param entries axil.Entry[]
---@return string
function pages.summaries(entries)
  local rows = {}
  for i, entry in ipairs(entries) do
    rows[i] = { entry.name, entry.doc:match("^(.-%.)%s") or entry.doc }
  end
  return pages.columns(rows)
end

---Every name, by group.
---@return string
function pages.overview()
  local rows = {}
  for i, group in ipairs(topics.groups()) do
    local names = {}
    for j, entry in ipairs(group.entries) do names[j] = entry.name:match("[^.:]*$") end
    local separator = group.entries[1].name:match("([.:])[^.:]*$") or ""
    rows[i] = { group.name .. separator, table.concat(names, ", ") }
  end
  return pages.columns(rows) .. [[


help(axil.simulation) or help "evolve" explains a function, help(sim) lists the
methods of an object, help "nr" finds an option, and help "fields" lists the
quantities. Tab completes names, option keys and field names. Ctrl-C stops what
is running and keeps the state; Ctrl-D leaves.]]
end

---@return string
function pages.fields()
  local rows = {}
  for i, field in ipairs(topics.fields()) do rows[i] = { field.name, field.doc } end
  return pages.columns(rows)
end

return pages
