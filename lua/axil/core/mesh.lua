-- Questions about the cells of an evolution, whose answers span its blocks.
local array = require "axil.native.array"
local model = require "axil.core.model"

local mesh = {}

---@class axil.Summary what an expression amounts to on one leaf
---@field block integer
---@field level integer
---@field total number
---@field cells number that are not excised
---@field largest number NaN if there is one
---@field i integer the largest value's cell, from 1, in the grid of its level
---@field j integer
---@field r number
---@field z number
---@field dr number
---@field dz number

---@param evolution axil.Evolution
---@param value axil.Symbol
---@param excised number the value on excised cells
---@param ... axil.Array factors for a block's cells in r and in z, to make each total an integral
---@return axil.Summary[]
function mesh.summarize(evolution, value, excised, ...)
  return model.accepted(evolution:summarize(value.graph, { value.node }, excised, ...))
end

---The summary with the largest value, or with NaN.
---@param summaries axil.Summary[]
---@return axil.Summary
function mesh.highest(summaries)
  local best = summaries[1]
  for _, summary in ipairs(summaries) do
    if summary.largest ~= summary.largest then return summary end
    if summary.largest > best.largest then best = summary end
  end
  return best
end

---The sizes and levels of the cells at the points (rs[k], zs[k]).
---@param state axil.State
---@param rs number[]
---@param zs number[]
---@return number[] dr, number[] dz, number[] levels
function mesh.spacing(state, rs, zs)
  local dr, dz, levels = state.evolution:spacing(array.new(rs), array.new(zs))
  return dr:row(1), dz:row(1), levels:row(1)
end

---@class axil.Leaf
---@field level integer
---@field r number[] { from, to }
---@field z number[]

---@param evolution axil.Evolution
---@return axil.Leaf[] leaves, integer[] blocks their numbers
function mesh.leaves(evolution)
  local leaves, numbers = {}, {}
  for k, block in ipairs(evolution:blocks()) do
    if block.leaf then
      leaves[#leaves + 1] = { level = block.level, r = { select(3, evolution:axis("r", k)) },
        z = { select(3, evolution:axis("z", k)) } }
      numbers[#leaves] = k
    end
  end
  return leaves, numbers
end

---The centres of the cells that a line crosses, along it.
---@param state axil.State
---@param along "r" | "z"
---@param fixed number the other coordinate
---@return number[] positions, integer level the finest among them
function mesh.line(state, along, fixed)
  local circle, across = along == "r" and state.setting.circle, along == "r" and "z" or "r"
  if circle then fixed = (fixed + circle / 2) % circle - circle / 2 end
  if along == "z" or state.setting.reflect then fixed = math.abs(fixed) end
  local last = select(4, state.evolution:axis(across))
  local positions, level, leaves, numbers = {}, 0, mesh.leaves(state.evolution)
  for k, leaf in ipairs(leaves) do
    local from, to = table.unpack(leaf[across])
    if from <= fixed and (fixed < to or to == last) then
      local cells = state.evolution:axis(along, numbers[k]):row(1)
      table.move(cells, 1, #cells, #positions + 1, positions)
      level = leaf.level
    end
  end
  table.sort(positions)
  return positions, level
end

return mesh
