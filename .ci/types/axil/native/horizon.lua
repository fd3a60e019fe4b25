---@meta
-- src/bind/horizon.c

---@class axil.Measures of a surface that the flow settled on
---@field modes number[]
---@field warp? number[]
---@field z number
---@field area number
---@field polar_length number
---@field equatorial_radius number
---@field least_radius number
---@field greatest_radius number
---@field theta_squared number
---@field matter_growth number
---@field shear_growth number
---@field area_error? number

local horizon = {}

---@param evolution axil.Evolution
---@param graph axil.Graph
---@param nodes axil.Node[]
---@param topology axil.Topology
---@param z number
---@param modes number[]
---@param rough_modes integer
---@param warp? number[]
---@param assess? boolean
---@return axil.Measures|false|nil
---@return string? unknown_variable
function horizon.flow(evolution, graph, nodes, topology, z, modes, rough_modes, warp, assess) end

return horizon
