---@meta
-- src/bind/constraint.c

---@class axil.Solution of the Hamiltonian constraint
local Solution = {}

---@param r axil.Array
---@param z axil.Array
---@return axil.Array
function Solution:tabulate(r, z) end

---@class axil.SolverReport
---@field status "solved"|"too strong"|"not finite"|"too narrow"|"unresolved"|"no memory"
---@field integral number
---@field error number
---@field strength number
---@field r number
---@field z number
---@field sensitivity number

local constraint = {}

---@param graph axil.Graph
---@param source axil.Node
---@param n integer
---@param half_circle number or 0
---@param scale number
---@param centre number
---@param two_sided? boolean
---@param features axil.Array
---@param creases? axil.Array
---@return axil.Solution
---@return axil.SolverReport
function constraint.solve(graph, source, n, half_circle, scale, centre, two_sided, features,
  creases) end

return constraint
