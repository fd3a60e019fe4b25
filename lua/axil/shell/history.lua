-- The prompt's history file: an entry a line, each appended as it is typed, so that a crash or a
-- second prompt loses none.
local errors = require "axil.util.errors"

local history = {}

local KEPT = 2000
local MARK, VERSION = "axil history ", 1

---@class axil.History
---@field path? string nil when nothing is saved
---@field entries string[] oldest first
local History = {}
History.__index = History

---@param entry string
---@return string
local function to_line(entry)
  return entry:gsub("[\\\n]", { ["\\"] = "\\\\", ["\n"] = "\\n" }) .. "\n"
end

---@param line string
---@return string
local function from_line(line)
  return (line:gsub("\\(.)", { ["\\"] = "\\", n = "\n" }))
end

---@param mode "a"|"w"
---@param entries string[]
function History:write(mode, entries)
  if not self.path then return end
  local file, message = io.open(self.path, mode)
  if file then
    if file:seek("end") == 0 then file:write(MARK, VERSION, "\n") end
    for _, entry in ipairs(entries) do file:write(to_line(entry)) end
    message = select(2, file:close())
  end
  if message then
    errors.warn("the history will not be saved: %s", message)
    self.path = nil
  end
end

---Adds an entry, unless it is blank or repeats the last.
---@param entry string
---@return boolean added
function History:add(entry)
  if not entry:find("%S") or entry == self.entries[#self.entries] then return false end
  table.insert(self.entries, entry)
  self:write("a", { entry })
  return true
end

---$AXIL_HISTORY, or ~/.axil_history; nil if the former is empty or there is no home.
---@return string?
function history.default_path()
  local home = os.getenv("HOME")
  local path = os.getenv("AXIL_HISTORY") or home and home .. "/.axil_history"
  return path ~= "" and path or nil
end

---@param path? string
---@return axil.History
function history.open(path)
  local self = setmetatable({ path = path, entries = {} }, History)
  local file <close> = path and io.open(path)
  local text = file and file:read("a") or ""
  local version, rest = text:match("^" .. MARK .. "(%d+)\n(.*)")
  if version and tonumber(version) > VERSION then
    errors.warn("the history will not be saved: '%s' is from a later axil", path)
    self.path = nil
    return self
  end
  for line in (rest or text):gmatch("[^\n]+") do
    table.insert(self.entries, from_line(line))
  end
  local count = #self.entries
  if count > 2 * KEPT then
    self.entries = table.move(self.entries, count - KEPT + 1, count, 1, {})
    self:write("w", self.entries)
  end
  return self
end

return history
