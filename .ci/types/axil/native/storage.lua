---@meta
-- src/bind/storage.c

---@class axil.Lock on a file name, until it is released or closed
local Lock = {}

---@param text string
---@return true?
---@return string? reason
function Lock:write(text) end

---@param target string
---@return true?
---@return string? reason
function Lock:commit(target) end

function Lock:release() end

---@class axil.Store an open HDF5 file
local Store = {}

---@param path string
---@return true?
---@return string? reason
function Store:add_group(path) end

---@param path string
---@param name string
---@param value number|boolean|string
---@return true?
---@return string? reason
function Store:add_attribute(path, name, value) end

---@param path string
---@param value axil.Array|number[]|string
---@return true?
---@return string? reason
function Store:add_dataset(path, value) end

---@param path string
---@param layers integer
---@param rows integer
---@param columns integer
---@param layer fun(k: integer): axil.Array
---@return true?
---@return string? reason
function Store:add_stack(path, layers, rows, columns, layer) end

---@param corners string
---@param quadrilaterals string
---@param x_edges axil.Array
---@param y_edges axil.Array
---@return true?
---@return string? reason
function Store:add_tiling(corners, quadrilaterals, x_edges, y_edges) end

---@return integer
function Store:fingerprint() end

---@param path string
---@return table<string, "attribute"|"dataset"|"group"|"other">?
---@return string? reason
function Store:list(path) end

---@param path string
---@param attribute? string
---@return any value a scalar, a list or an array
---@return string? reason
function Store:read(path, attribute) end

---@param path string
---@param first integer
---@return table<integer, axil.Array>?
---@return integer|string count_or_reason
function Store:read_layers(path, first) end

---@return true?
---@return string? reason
function Store:close() end

local storage = {}

---@param path string
---@return axil.Lock?
---@return string? reason
---@return boolean? busy whether another holds it
function storage.lock(path) end

---@param lock axil.Lock
---@return axil.Store?
---@return string? reason
function storage.create(lock) end

---@param path string
---@return axil.Store?
---@return string? reason
function storage.open(path) end

---@param path string
---@return true?
---@return string? reason
function storage.make_directory(path) end

---@param path string
---@return string[]?
---@return string? reason
function storage.list_directory(path) end

return storage
