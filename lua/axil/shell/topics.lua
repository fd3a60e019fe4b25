-- The catalogue, arranged for help, completion and the reference.
local field_list = require("axil.physics.names").list
local manual = require "axil.util.manual"

local topics = {}

---@class axil.PlacedOption
---@field path string such as "grid.nr"
---@field option axil.Option

---The quantities that a simulation knows by name.
---@return { name: string, doc: string }[]
function topics.fields()
  return field_list
end

---@return string[]
function topics.field_names()
  local names = {}
  for i, field in ipairs(topics.fields()) do names[i] = field.name end
  return names
end

---Every option of an entry, with nested ones after their table.
---@param entry axil.Entry
---@return axil.PlacedOption[]
function topics.options(entry)
  local placed = {}
  ---@param options? axil.Options
  ---@param prefix string
  local function add(options, prefix)
    for _, option in ipairs(options and options.list or {}) do
      placed[#placed + 1] = { path = prefix .. option[1], option = option }
      add(option[2].options, prefix .. option[1] .. ".")
      add(option[2].item_options, prefix .. option[1] .. "[k].")
    end
  end
  add(entry.options, "")
  return placed
end

---What an entry belongs to: "axil.gauge" for "axil.gauge.new", "sim" for "sim:evolve".
---@param entry axil.Entry
---@return string
local function group_of(entry)
  return entry.name:match("^(.*)[.:]") or "topics"
end

---The entries by group. The order is alphabetical, and so independent of the order of loading.
---@return { name: string, entries: axil.Entry[] }[]
function topics.groups()
  local groups, by_name = {}, {}
  for _, entry in ipairs(manual.entries) do
    local name = group_of(entry)
    if not by_name[name] then
      by_name[name] = { name = name, entries = {} }
      groups[#groups + 1] = by_name[name]
    end
    table.insert(by_name[name].entries, entry)
  end
  ---@param a { name: string }
  ---@param b { name: string }
  ---@return boolean
  local function by_name_order(a, b) return a.name < b.name end
  table.sort(groups, by_name_order)
  for _, group in ipairs(groups) do table.sort(group.entries, by_name_order) end
  return groups
end

---Every string that help knows, with repeats; the fuller names come first.
---@return string[]
function topics.names()
  local names = { "fields" }
  for _, group in ipairs(topics.groups()) do
    names[#names + 1] = group.name
    for _, entry in ipairs(group.entries) do names[#names + 1] = entry.name end
  end
  for _, entry in ipairs(manual.entries) do names[#names + 1] = entry.name:match("[^.:]*$") end
  for _, field in ipairs(topics.fields()) do names[#names + 1] = field.name end
  for _, entry in ipairs(manual.entries) do
    for _, placed in ipairs(topics.options(entry)) do names[#names + 1] = placed.option[1] end
  end
  return names
end

return topics
