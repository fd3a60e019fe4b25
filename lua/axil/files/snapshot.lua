-- Writes a snapshot: sim:snapshot.
local State = require "axil.core.state"
local blocks = require "axil.files.blocks"
local container = require "axil.files.container"
local errors = require "axil.util.errors"
local horizon_description = require "axil.horizon.description"
local manual = require "axil.util.manual"
local ownership = require "axil.files.ownership"
local paths = require "axil.util.paths"
local point = require "axil.physics.point"
local quantity = require "axil.core.quantity"
local replacement = require "axil.util.replacement"
local schema = require "axil.util.schema"
local signals = require "axil.util.signals"
local system = require "axil.native.system"
local tables = require "axil.util.tables"
local tree = require "axil.files.tree"
local xdmf = require "axil.files.xdmf"

local snapshot = {}

snapshot.fields_option = { "fields", schema.type("a table of names and name = function(p) pairs",
    function(value) return type(value) == "table" and next(value) ~= nil end),
  default = { "alpha", "phi_re", "phi_im", "rho" },
  default_text = '{ "alpha", "phi_re", "phi_im", "rho" }',
  doc = 'What to store, as in { "rho", weighted = function(p) return p.r * p.rho end }.' }

---Traces the `fields` option, and proves that each can be measured.
---@param state axil.State
---@param fields table
---@param owner string
---@return table<string, axil.Formula>
function snapshot.formulas(state, fields, owner)
  local formulas = {}
  for key, given in next, fields do
    if type(key) ~= "string" and type(given) == "function" then
      errors.raise("%s: a function in 'fields' needs a name, as in { mine = function(p) ... end }",
        owner)
    end
    local text = quantity.formula(state, given, owner)
    local name = schema.argument(owner, "each name in fields", point.name_type,
      math.type(key) == "integer" and given or key)
    if formulas[name] then errors.raise("%s: 'fields' has '%s' twice", owner, name) end
    quantity.at(state, quantity.read(text), { 0 }, { 0 })
    formulas[name] = text
  end
  return formulas
end

---The signs that a quantity takes under r -> -r and z -> -z, or 0 where it has none. With them, a
---reader can reach the axis and the other side.
---@param state axil.State
---@param value axil.Symbol
---@param finest integer the block with the smallest cells
---@return integer[]
local function parities_of(state, value, finest)
  local probes = {}
  for _, axis in ipairs { "r", "z" } do
    local grids = { state.evolution:axis(axis, finest):row(1), state.evolution:axis(axis):row(1) }
    local positions = {}
    for k = 1, 8 do
      local cells = grids[k % 2 + 1]
      positions[k] = cells[(2 * k - 1) * #cells // 16 + 1]
    end
    for k = 1, 8 do positions[8 + k] = -positions[k] end
    probes[axis] = positions
  end
  local values, parities = quantity.at(state, value, probes.r, probes.z), {}
  for axis, shift in ipairs { { 8, 0 }, { 0, 8 } } do
    local even, odd = 0, 0
    for j = 1, 8 do
      local row, image = values:row(j), values:row(j + shift[2])
      for i = 1, 8 do
        local a, b = row[i], image[i + shift[1]]
        if a - a == 0 then even, odd = even + math.abs(a + b), odd + math.abs(a - b) end
      end
    end
    parities[axis] = odd <= 1e-6 * even and 1 or even <= 1e-6 * odd and -1 or 0
  end
  return parities
end

---The edges of a block's cells, for a picture. One at infinity is drawn in.
---@param centres number[]
---@param ends number[]
---@return number[]
local function edges_of(centres, ends)
  local count, edges = #centres, { ends[1] }
  for k = 2, count do edges[k] = (centres[k - 1] + centres[k]) / 2 end
  edges[count + 1] = ends[2] < math.huge and ends[2] or 2 * centres[count] - edges[count]
  if ends[1] == -math.huge then edges[1] = 2 * centres[1] - edges[2] end
  return edges
end

---@param sim axil.Simulation
---@param state axil.State
---@param leaves integer[]
---@return axil.BlockTable, axil.Datasets tiling
local function describe_leaves(sim, state, leaves)
  local described, outlines, edges = blocks.describe(state.evolution, leaves), sim:blocks(), {}
  for _, axis in ipairs { "r", "z" } do
    described[axis .. "_range"] = blocks.array(outlines, function(block) return block[axis] end)
    edges[axis] = blocks.array(outlines, function(block, k)
      return edges_of(described[axis]:row(k), block[axis])
    end)
  end
  return described, tree.datasets(function(store, path)
    local added, reason = store:add_group(path)
    if not added then return nil, reason end
    return store:add_tiling(path .. "/corners", path .. "/quadrilaterals", edges.r, edges.z)
  end)
end

---@param sim axil.Simulation
---@param owner string
---@param path string
---@param formulas table<string, axil.Formula>
---@param approve fun(fingerprint: integer): boolean as for container.write
---@return integer fingerprint, axil.Description
function snapshot.write(sim, owner, path, formulas, approve)
  local state, names, leaves = State.of(sim, owner), tables.sorted_keys(formulas), {}
  local contents = { fields = {}, parities = {}, formulas = formulas,
    horizons = horizon_description.of_slice(state) }
  for k, block in ipairs(state.evolution:blocks()) do
    if block.leaf then leaves[#leaves + 1] = k end
  end
  if state.saved.parameters.refine then
    contents.blocks, contents.tiling = describe_leaves(sim, state, leaves)
  end
  for name, text in pairs(formulas) do
    local value = quantity.read(text)
    contents.fields[name] = blocks.field_to_write(contents.blocks, function(k)
      return quantity.on_cells(state, value, leaves[k])
    end)
    contents.parities[name] = parities_of(state, value, leaves[#leaves])
  end
  local shape = contents.blocks or state.saved.parameters.grid
  return container.write(owner, path, "snapshot", state, contents, approve), { fields = names,
    file = select(2, paths.split(path)), t = state.evolution:clock(), nr = shape.nr, nz = shape.nz,
    blocks = contents.blocks and #leaves }
end

local OWNER = "sim:snapshot"

local declared = schema.options(OWNER, {
  snapshot.fields_option,
  { "overwrite", schema.boolean, default = false, doc = "Replaces the files if they exist." },
})

snapshot.method = manual.define({
  name = OWNER,
  usage = "sim:snapshot(file [, { fields = ... }]) -> sim",
  doc = "Writes some quantities on the cells to an HDF5 file, with the coordinates, the time, the "
    .. "parameters and any horizons. An XDMF file for ParaView goes beside it, ending in .xmf. "
    .. "axil.snapshot reads it back.",
  options = declared,
  example = 'sim:snapshot("now.h5", { fields = { "rho", "kretschmann" } })',
}, function(sim, file, given)
  local state = State.of(sim, OWNER)
  schema.argument(OWNER, "file", schema.path, file)
  local options, companion = declared:check(given), paths.stem(file) .. ".xmf"
  local formulas = snapshot.formulas(state, options.fields, OWNER)
  local _ <close> = signals.defer()
  local _, description = snapshot.write(sim, OWNER, file, formulas, function(fingerprint)
    local existing = system.kind(file) and file or system.kind(companion) and companion
    return options.overwrite or not existing
      or ownership.resumable and container.fingerprint(file) == fingerprint
      or errors.raise("%s: '%s' exists; choose another name, or pass overwrite = true", OWNER,
        existing)
  end)
  if xdmf.can_name(description.file) then
    replacement.write(OWNER, companion, xdmf.document(xdmf.grid(description)))
  else
    errors.warn("%s: '%s' gets no XDMF file, because XDMF cannot refer to a name with a colon, a "
      .. "control character or bytes that are not UTF-8", OWNER, file)
  end
  return sim
end)

return snapshot
