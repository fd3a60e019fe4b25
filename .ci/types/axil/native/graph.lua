---@meta
-- src/bind/graph.c

---@alias axil.Node integer

---@class axil.Graph whose constructors return nil once it is full
local Graph = {}

---@param value number
---@return axil.Node?
function Graph:constant(value) end

---@param name string
---@return axil.Node?
function Graph:variable(name) end

---@param operation string
---@param ... axil.Node
---@return axil.Node?
function Graph:apply(operation, ...) end

---@param node axil.Node
---@param variable axil.Node
---@return axil.Node?
function Graph:partial(node, variable) end

---@param node axil.Node
---@return string operation
---@return any ... a constant's value, a variable's name, or the operands
function Graph:describe(node) end

---@return integer count
---@return integer limit
function Graph:size() end

---@param nodes axil.Node[]
---@return axil.Node[]
function Graph:needed(nodes) end

---@param node axil.Node
---@param variables table<string, number>
---@param r axil.Array
---@param z axil.Array
---@return axil.Array
function Graph:tabulate(node, variables, r, z) end

local graph = {}

---@type table<string, integer>
graph.arities = {}

---@param limit integer
---@return axil.Graph
function graph.new(limit) end

---@param plain function
---@param class table
---@param special function
---@return function
function graph.overload(plain, class, special) end

return graph
