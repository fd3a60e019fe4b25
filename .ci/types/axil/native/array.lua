---@meta
-- src/bind/array.c

---@class axil.Array rows of numbers
local Array = {}

---@return integer rows
---@return integer columns
function Array:shape() end

---@param j integer from 1
---@return number[]
function Array:row(j) end

---@param sign number
---@return number largest of sign * value
---@return integer column
---@return integer row
function Array:largest(sign) end

---@return number
function Array:sum() end

local array = {}

---@param list number[]
---@param rows? integer
---@return axil.Array
function array.new(list, rows) end

---@param value any
---@return boolean
function array.is_array(value) end

return array
