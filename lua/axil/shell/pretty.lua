-- Values as the prompt shows them: tables as constructors, cut short where they are large.
local manual = require "axil.util.manual"
local tables = require "axil.util.tables"

local pretty = {}

local WIDTH, DEEPEST, MOST_PER_TABLE, MOST_IN_ALL, LONGEST_STRING = 80, 5, 60, 400, 200

-- Beyond this many, keys are counted but not sorted.
local MOST_SORTED = 10000

---@class axil.Printing
---@field open table<table, boolean> the tables that enclose the present one
---@field left integer how many more items may be shown

---@param text string
---@return string
local function quote(text)
  local cut = #text > LONGEST_STRING
  local shown = cut and text:sub(1, LONGEST_STRING):gsub("[\xC0-\xFF][\x80-\xBF]*$", "") or text
  local quoted = ("%q"):format(shown):gsub("\\\n", "\\n")
  return cut and ("%s... (%d bytes)"):format(quoted, #text) or quoted
end

---@param f function
---@return string
local function format_function(f)
  for _, entry in ipairs(manual.entries) do
    if entry.value == f then return ("<function %s>"):format(entry.name) end
  end
  local info = debug.getinfo(f, "S")
  return info.what == "C" and "<function>"
    or ("<function at %s:%d>"):format(info.short_src, info.linedefined)
end

---@param value table
---@return integer length of the sequence that the table begins with
---@return any[] keys the others, in order
---@return integer count of all its keys
local function scan(value)
  local length, keys, count = 0, {}, 0
  while rawget(value, length + 1) ~= nil do length = length + 1 end
  for key in next, value do
    count = count + 1
    local in_sequence = math.type(key) == "integer" and key >= 1 and key <= length
    if not in_sequence and #keys < MOST_SORTED then keys[#keys + 1] = key end
  end
  table.sort(keys, tables.key_order)
  return length, keys, count
end

---Lays out items on one line if they fit, and else a line each, or filling lines if all are short.
---@param items string[]
---@param depth integer
---@param may_fill boolean
---@return string
local function lay_out(items, depth, may_fill)
  local room, line = WIDTH - 2 * depth, table.concat(items, ", ")
  if #line + 4 <= room and not line:find("\n") then return "{ " .. line .. " }" end
  local lines = {}
  for _, item in ipairs(items) do
    local last = lines[#lines]
    if may_fill and last and #last + #item + 4 <= room and not (last .. item):find("[\n{]") then
      lines[#lines] = last .. " " .. item .. ","
    else
      lines[#lines + 1] = item .. ","
    end
  end
  return "{\n  " .. table.concat(lines, "\n"):gsub("\n", "\n  ") .. "\n}"
end

local format

---@param value table
---@param depth integer
---@param printing axil.Printing
---@return string
local function format_table(value, depth, printing)
  if next(value) == nil then return "{}" end
  if printing.open[value] then return "<cycle>" end
  if depth >= DEEPEST or printing.left <= 0 then return "{...}" end
  local length, keys, count = scan(value)
  local shown = math.min(count, MOST_PER_TABLE, printing.left)
  local from_sequence = math.min(length, math.max(shown - #keys, shown // 2))
  printing.open[value], printing.left = true, printing.left - shown

  local items = {}
  for i = 1, from_sequence do items[i] = format(rawget(value, i), depth + 1, printing) end
  for i = 1, shown - from_sequence do
    local key = keys[i]
    local is_name = type(key) == "string" and key:find("^[%a_][%w_]*$") and load(key .. " = 0")
    items[#items + 1] = (is_name and key or "[" .. format(key, DEEPEST, printing) .. "]")
      .. " = " .. format(rawget(value, key), depth + 1, printing)
  end
  if shown < count then items[#items + 1] = ("... (%d more)"):format(count - shown) end
  printing.open[value] = nil
  return lay_out(items, depth, #keys == 0)
end

---@param value any
---@param depth integer
---@param printing axil.Printing
---@return string
function format(value, depth, printing)
  local kind, metatable = type(value), debug.getmetatable(value) or {}
  if kind == "string" then
    return depth == 0 and value or quote(value)
  elseif kind == "function" then
    return format_function(value)
  elseif kind == "table" and not rawget(metatable, "__tostring") then
    local class = rawget(metatable, "__name")
    return (type(class) == "string" and class .. " " or "") .. format_table(value, depth, printing)
  end
  local ok, text = pcall(tostring, value)
  return ok and text or ("<%s whose __tostring failed: %s>"):format(kind, text)
end

---@param value any
---@return string
function pretty.format(value)
  return format(value, 0, { open = {}, left = MOST_IN_ALL })
end

return pretty
