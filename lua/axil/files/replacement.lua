-- Every file is written under a hidden name, and takes its own only once it is whole.
local errors = require "axil.errors"
local files = require "axil.core.files"
local paths = require "axil.files.paths"
local storage = require "axil.core.storage"

local replacement = {}

---The hidden file. Closing it removes it, unless it has been committed.
---@param path string
---@return axil.Claim?
---@return string? reason
function replacement.claim(path)
  if (files.kind(path) or "file") ~= "file" or path:find("/$") then
    return nil, "it is not a regular file"
  end
  return storage.claim(paths.hidden(path, "part"))
end

---@param owner string
---@param path string
---@param bytes string
function replacement.write(owner, path, bytes)
  local function required(result, reason)
    return result or errors.raise("%s: cannot write '%s': %s", owner, path, reason)
  end
  local claim <close> = required(replacement.claim(path))
  required(claim:write(bytes))
  required(claim:commit(path))
end

return replacement
