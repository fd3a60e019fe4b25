-- A directory of snapshots, numbered from 0.
local errors = require "axil.util.errors"
local paths = require "axil.util.paths"
local storage = require "axil.native.storage"

local directory = {}

directory.INDEX = "/index.xmf"

---@param number integer
---@return string
function directory.name(number)
  return ("%06d.h5"):format(number)
end

---@param path string
---@param number integer
---@return string
function directory.file(path, number)
  return path .. "/" .. directory.name(number)
end

---The numbers of the snapshots that are there, in order.
---@param path string
---@return integer[]?, string? reason
function directory.numbers(path)
  local names, reason = storage.list_directory(path)
  if not names then return nil, reason end
  local numbers = {}
  for _, name in ipairs(names) do
    local number = math.tointeger(tonumber(name:match("^(%d+)%.h5$") or ""))
    if number and name == directory.name(number) then numbers[#numbers + 1] = number end
  end
  table.sort(numbers)
  return numbers
end

---Makes a directory and those above it.
---@param path string
---@return boolean?, string? reason
function directory.make(path)
  for finish in path:gmatch("[^/]+()/") do storage.make_directory(path:sub(1, finish - 1)) end
  return storage.make_directory(path)
end

---Removes the snapshots and their index, and nothing else.
---@param owner string
---@param path string
function directory.clear(owner, path)
  os.remove(path .. directory.INDEX)
  for _, number in ipairs(directory.numbers(path) or {}) do
    local removed, reason = os.remove(directory.file(path, number))
    if not removed then errors.raise("%s: cannot remove %s", owner, reason) end
  end
end

---Moves the snapshots from one number on into a new directory inside theirs.
---@param owner string
---@param path string
---@param first integer
---@return string new, integer count
function directory.set_aside(owner, path, first)
  local new, count = paths.fresh(path .. "/superseded", ""), 0
  local done, reason = storage.make_directory(new)
  local numbers = directory.numbers(path) or {}
  -- The last goes first, so that a run killed here leaves no gap.
  for k = #numbers, 1, -1 do
    if done and numbers[k] >= first then
      done, reason = os.rename(directory.file(path, numbers[k]), directory.file(new, numbers[k]))
      count = count + 1
    end
  end
  if not done then errors.raise("%s: cannot move snapshots to '%s': %s", owner, new, reason) end
  return new, count
end

return directory
