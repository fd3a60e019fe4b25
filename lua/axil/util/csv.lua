-- Comma-separated values that read back exactly, and that no spreadsheet takes for formulas.
local decimal = require "axil.util.decimal"
local errors = require "axil.util.errors"
local replacement = require "axil.util.replacement"
local schema = require "axil.util.schema"
local system = require "axil.native.system"

local csv = {}

---The options of a function that writes CSV.
---@param owner string
---@return axil.Options
function csv.options(owner)
  return schema.options(owner, {
    { "overwrite", schema.boolean, default = false, doc = "Replaces the file if it exists." },
  })
end

---@param value number|string|boolean|nil
---@return string
local function cell(value)
  if value == nil then return "" end
  if type(value) == "string" then
    -- Quotes alone do not stop a spreadsheet from running "=...": an apostrophe does.
    local guard = (value:find("^%s*[=+%-@]") or value:find("^[\t\r\n]")) and "'" or ""
    return '"' .. guard .. value:gsub('"', '""'):gsub("%z", "") .. '"'
  end
  return math.type(value) == "float" and decimal(value --[[@as number]]) or tostring(value)
end

---Writes a table. A nil leaves its cell empty.
---@param file any the user's argument
---@param header string[]
---@param rows any[][]
---@param declared axil.Options from csv.options
---@param options? table
function csv.write(file, header, rows, declared, options)
  schema.argument(declared.owner, "file", schema.path, file)
  if not declared:check(options).overwrite and system.kind(file) == "file" then
    errors.raise("%s: '%s' exists; pass { overwrite = true } to replace it", declared.owner, file)
  end
  local lines = {}
  for i = 0, #rows do
    local row, cells = rows[i] or header, {}
    for k = 1, #header do cells[k] = cell(row[k]) end
    lines[i + 1] = table.concat(cells, ",") .. "\n"
  end
  replacement.write(declared.owner, file, table.concat(lines))
end

---@param a axil.Series
---@param b axil.Series
---@return boolean
local function same_abscissae(a, b)
  if a.x_name ~= b.x_name or #a ~= #b then return false end
  for i = 1, #a do
    if a.x[i] ~= b.x[i] then return false end
  end
  return true
end

---Series as columns. Each shares the column of x before it, unless its abscissae differ.
---@param list axil.Series[]
---@return string[] header, number[][] rows
function csv.columns(list)
  local header, rows = {}, {}
  ---@param name string
  ---@param values number[]
  local function add(name, values)
    header[#header + 1] = name
    for i, value in ipairs(values) do
      rows[i] = rows[i] or {}
      rows[i][#header] = value
    end
  end
  for k, series in ipairs(list) do
    if k == 1 or not same_abscissae(series, list[k - 1]) then add(series.x_name, series.x) end
    add(series.name, series.y)
  end
  return header, rows
end

return csv
