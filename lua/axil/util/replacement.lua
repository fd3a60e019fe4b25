-- Every file is written under a hidden name, and takes its own only once it is whole.
local errors = require "axil.util.errors"
local paths = require "axil.util.paths"
local storage = require "axil.native.storage"
local system = require "axil.native.system"

local replacement = {}

local MOST_WRITERS = 1000

---The hidden file. Closing it removes it, unless it has been committed.
---@param path string
---@param writer? integer sets it apart from that of another who is writing the same file
---@return axil.Lock?
---@return string? reason
---@return boolean? busy whether another holds it
function replacement.lock(path, writer)
  if (system.kind(path) or "file") ~= "file" or path:find("/$") then
    return nil, "it is not a regular file"
  end
  return storage.lock(paths.hidden(path, "part" .. (writer or "")))
end

---Of several who write at once, as the workers of a sweep may, the last to finish wins.
---@param owner string
---@param path string
---@param bytes string
function replacement.write(owner, path, bytes)
  local function required(result, problem)
    return result or errors.raise("%s: cannot write '%s': %s", owner, path, problem)
  end
  local writer, held, reason, busy = 1, replacement.lock(path)
  while busy and writer < MOST_WRITERS do
    writer = writer + 1
    held, reason, busy = replacement.lock(path, writer)
  end
  local lock <close> = required(held, reason)
  required(lock:write(bytes))
  required(lock:commit(path))
end

return replacement
