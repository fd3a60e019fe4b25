-- The names of files that go with another.
local system = require "axil.native.system"

local paths = {}

local LONGEST_NAME = 255 -- in bytes

---@param path string
---@return string directory with its final slash, or "", string name
function paths.split(path)
  return path:match("^(.-)([^/]*)$")
end

---The path without an ending of .h5 or .hdf5.
---@param path string
---@return string
function paths.stem(path)
  return path:match("^(.*[^/])%.h5$") or path:match("^(.*[^/])%.hdf5$") or path
end

---A hidden file beside another. Its name is always the same, so leftovers cannot pile up.
---@param path string
---@param ending string
---@return string
function paths.hidden(path, ending)
  local directory, name = paths.split(path)
  return ("%s.%s.%s"):format(directory, name:sub(1, LONGEST_NAME - 2 - #ending), ending)
end

---The first of stem-1, stem-2, ... that does not exist.
---@param stem string
---@param ending string
---@return string
function paths.fresh(stem, ending)
  local number = 0
  local path
  repeat
    number = number + 1
    path = ("%s-%d%s"):format(stem, number, ending)
  until not (system.kind(path) or system.kind(paths.hidden(path, "lock")))
  return path
end

return paths
