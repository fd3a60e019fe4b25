-- The methods of a simulation that tell where its cells are.
local State = require "axil.core.state"
local manual = require "axil.util.manual"
local mesh = require "axil.core.mesh"
local schema = require "axil.util.schema"

local methods = {}

methods.coordinates = manual.define({
  usage = "sim:coordinates() -> rs, zs",
  doc = "The physical positions of the centres of the cells, before any refinement.",
}, function(sim)
  local evolution = State.of(sim, "sim:coordinates").evolution
  return evolution:axis("r"):row(1), evolution:axis("z"):row(1)
end)

methods.blocks = manual.define({
  usage = "sim:blocks() -> { block, ... }",
  doc = "The blocks that cover the stored part of space, the finest last. Each has its `level`, "
    .. "its ends `r` and `z`, as { from, to }, and its cells, `nr` and `nz`. A grid that is not "
    .. "refined is one block.",
}, function(sim)
  local evolution = State.of(sim, "sim:blocks").evolution
  local blocks, nr, nz = {}, evolution:block_shape()
  for k, leaf in ipairs((mesh.leaves(evolution))) do
    blocks[k] = { level = leaf.level, r = leaf.r, z = leaf.z, nr = nr, nz = nz }
  end
  return blocks
end)

methods.spacing = manual.define({
  usage = "sim:spacing(r, z) -> dr, dz, level",
  doc = "The size of the cells at a point, and their level of refinement.",
}, function(sim, r, z)
  local state, number = State.of(sim, "sim:spacing"), schema.number { min = -1e300, max = 1e300 }
  local dr, dz, levels = mesh.spacing(state, { schema.argument("sim:spacing", "r", number, r) },
    { schema.argument("sim:spacing", "z", number, z) })
  return dr[1], dz[1], math.floor(levels[1])
end)

return methods
