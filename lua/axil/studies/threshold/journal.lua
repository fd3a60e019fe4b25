-- The file of a search: lines of tab-separated text. docs/threshold.md gives the format.
local decimal = require "axil.util.decimal"
local errors = require "axil.util.errors"
local formula = require "axil.trace.formula"
local paths = require "axil.util.paths"
local replacement = require "axil.util.replacement"
local storage = require "axil.native.storage"
local symbol = require "axil.trace.symbol"
local system = require "axil.native.system"
local tables = require "axil.util.tables"

local journal = {}

local OWNER, VERSION = "axil.threshold", 1

---@class axil.Journal
---@field member? number the parameter of the simulation that is described
---@field family axil.Family
---@field runs axil.ThresholdRun[]

journal.COLUMNS = { "parameter", "outcome", "peak_curvature", "peak_time", "horizon_mass", "t",
  "seconds", "reason" }
local WORDS = { outcome = true, reason = true }
local OUTCOMES = { dispersed = true, ["black hole"] = true, ["black string"] = true,
  undecided = true, failed = true }

---Keeps other searches away from a file, until the result is closed.
---@param path string
---@return axil.Lock
function journal.lock(path)
  if (system.kind(path) or "file") ~= "file" then
    errors.raise("%s: cannot use '%s': it is not a regular file", OWNER, path)
  end
  local lock, reason = storage.lock(paths.hidden(path, "lock"))
  return lock or errors.raise("%s: cannot use '%s': %s", OWNER, path, reason)
end

---@param value number | string | nil
---@return string
local function cell(value)
  if type(value) == "string" then return (value:gsub("%c", " ")) end
  return value and value - value == 0 and decimal(value) or "-"
end

---@param path string
---@param contents axil.Journal
function journal.write(path, contents)
  local family = contents.family
  local lines = { "axil threshold " .. VERSION, "member\t" .. cell(contents.member) }
  for _, name in ipairs(tables.sorted_keys(family.options)) do
    lines[#lines + 1] = ("option\t%s\t%s"):format(name, family.options[name])
  end
  for _, name in ipairs(tables.sorted_keys(family.formulas)) do
    lines[#lines + 1] = ("formula\t%s\t%s"):format(name,
      family.formulas[name]:sub(1, -2):gsub("\n", "\t"))
  end
  for _, run in ipairs(contents.runs) do
    local cells = { "run" }
    for k, key in ipairs(journal.COLUMNS) do cells[k + 1] = cell(run[key]) end
    lines[#lines + 1] = table.concat(cells, "\t")
  end
  replacement.write(OWNER, path, table.concat(lines, "\n") .. "\nend\n")
end

---@param text string
---@return number?
local function finite(text)
  local number = tonumber(text)
  return number and number - number == 0 and number + 0.0 or nil
end

---@param cells string[]
---@return axil.ThresholdRun?
local function run_from(cells)
  if #cells ~= #journal.COLUMNS then return nil end
  local run = {}
  for k, key in ipairs(journal.COLUMNS) do
    run[key] = WORDS[key] and cells[k] or finite(cells[k])
    if not run[key] and cells[k] ~= "-" then return nil end
  end
  return run.parameter and OUTCOMES[run.outcome] and run or nil
end

---@param contents axil.Journal
---@param line string
---@return boolean understood
local function take_line(contents, line)
  local cells = {}
  for text in (line .. "\t"):gmatch("([^\t]*)\t") do cells[#cells + 1] = text end
  local kind = table.remove(cells, 1)
  if kind == "member" and #cells == 1 then
    contents.member = finite(cells[1])
    return contents.member ~= nil
  elseif kind == "option" and #cells == 2 then
    contents.family.options[cells[1]] = cells[2]
    return true
  elseif kind == "formula" and #cells > 2 then
    local text = table.concat(cells, "\n", 2) .. "\n"
    contents.family.formulas[cells[1]] = text
    return (pcall(formula.read, symbol.graph(), text))
  end
  local run, last = kind == "run" and run_from(cells), contents.runs[#contents.runs]
  if not run or last and last.parameter >= run.parameter then return false end
  table.insert(contents.runs, run)
  return true
end

---@param path string
---@return axil.Journal? # nothing, if there is no such file
function journal.read(path)
  if not system.kind(path) then return nil end
  local function fail(format, ...)
    errors.raise("%s: cannot read '%s': %s", OWNER, path, format:format(...))
  end
  local file <close>, reason = io.open(path, "rb")
  if not file then return fail("%s", reason) end
  local version = tonumber((file:read(#"axil threshold ") == "axil threshold " and file:read("l")
    or ""):match("^([1-9]%d*)%s*$") or "")
  if not version then
    fail("it is not the file of a search; choose another name")
  elseif version > VERSION then
    fail("it has format version %.0f, and this axil reads up to version %d", version, VERSION)
  end
  local contents, number = { family = { options = {}, formulas = {} }, runs = {} }, 1
  for text in file:lines() do
    local line = text:gsub("\r$", "") -- a copy may have passed through Windows
    number = number + 1
    if line == "end" and contents.member and not file:read("a"):find("%S") then return contents end
    if not take_line(contents, line) then fail("it is damaged at line %d", number) end
  end
  return fail("it is cut short")
end

return journal
