-- Evaluates named expressions on the surfaces where waves are extracted.
local array = require "axil.native.array"
local model = require "axil.core.model"

local sampler = {}

---@alias axil.Rings table<string, number[]>[] for each surface, each expression at its nodes
---@alias axil.Sampler fun(evolution: axil.Evolution): axil.Rings

---@param expressions table<string, axil.Symbol> of one graph
---@param surfaces { r: number[], z: number[] }[] with equally many nodes
---@return axil.Sampler
function sampler.new(expressions, surfaces)
  local graph, names, nodes = nil, {}, {}
  for name, value in pairs(expressions) do
    graph, names[#names + 1], nodes[#nodes + 1] = value.graph, name, value.node
  end
  local count, rs, zs = #surfaces[1].r, {}, {}
  for _, surface in ipairs(surfaces) do
    table.move(surface.r, 1, count, #rs + 1, rs)
    table.move(surface.z, 1, count, #zs + 1, zs)
  end
  local r, z = array.new(rs), array.new(zs)

  return function(evolution)
    local rings = {}
    for k = 1, #surfaces do rings[k] = {} end
    for index, values in ipairs(model.accepted(evolution:at_points(graph, nodes, r, z, true))) do
      local all = values:row(1)
      for k, ring in ipairs(rings) do
        ring[names[index]] = table.move(all, (k - 1) * count + 1, k * count, 1, {})
      end
    end
    return rings
  end
end

---@param values number[]
---@param weights number[]
---@return number
function sampler.project(values, weights)
  local sum = 0
  for j = 1, #weights do sum = sum + weights[j] * values[j] end
  return sum
end

return sampler
