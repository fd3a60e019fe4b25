-- A snapshot that has been read back: axil.snapshot.
local Interpolator = require "axil.files.interpolator"
local Series = require "axil.series"
local State = require "axil.core.state"
local arguments = require "axil.plot.arguments"
local blocks = require "axil.files.blocks"
local container = require "axil.files.container"
local description = require "axil.horizon.description"
local errors = require "axil.util.errors"
local ignored = require "axil.util.ignored"
local manual = require "axil.util.manual"
local maps = require "axil.plot.maps"
local queries = require "axil.core.queries"
local schema = require "axil.util.schema"
local spelling = require "axil.util.spelling"
local tables = require "axil.util.tables"
local tree = require "axil.files.tree"
local validation = require "axil.files.validation"

local reading = {}

local number = schema.number()

---@class axil.Snapshot
---@field file string
---@field t number
---@field proper_time number
---@field steps integer
---@field parameters table
---@field fields string[]
local Snapshot = { __name = "snapshot", __index = {} }

---@class axil.Stored what was read from a snapshot's file, out of the user's reach
---@field contents table
---@field names string[]
---@field fields table<string, axil.StoredField>
---@field interpolator axil.Interpolator

---@type table<axil.Snapshot, axil.Stored>
local stored_of = setmetatable({}, { __mode = "k" })

---@param owner string
---@param path string
---@return axil.Snapshot
function reading.open(owner, path)
  local file <close> = container.open(owner, path, "snapshot")
  local contents = tree.read(file, "/", { ["/fields"] = true, ["/tiling"] = true })
  validation.snapshot(file, contents)
  local interpolator, names, fields = Interpolator.new(contents),
    tables.sorted_keys(contents.parities), {}
  for name, parities in pairs(contents.parities) do
    local read, arrays = blocks.field_to_read(file, name, contents), {}
    for k = 1, #interpolator.leaves do arrays[k] = read(k) end
    fields[name] = { arrays = arrays, parities = parities }
  end
  local snapshot = setmetatable({ file = path, t = contents.t, proper_time = contents.proper_time,
    steps = contents.steps, parameters = State.plain_copy(contents.parameters),
    fields = State.plain_copy(names) }, Snapshot)
  stored_of[snapshot] = { contents = contents, names = names, fields = fields,
    interpolator = interpolator }
  return snapshot
end

---@param stored axil.Stored
---@param owner string
---@param name any
---@return axil.StoredField
local function field_of(stored, owner, name)
  return stored.fields[name] or errors.raise("%s: the snapshot has no field %s%s", owner,
    schema.show(name), spelling.advice(name, stored.names))
end

---@param stored axil.Stored
---@param owner string
---@param given axil.Quantity a function is called with numbers, at each point
---@param rs number[]
---@param zs number[]
---@return number[][]
local function sample(stored, owner, given, rs, zs)
  schema.argument(owner, "quantity", queries.QUANTITY, given)
  local function sample_field(name)
    return stored.interpolator:sample(field_of(stored, owner, name), rs, zs)
  end
  if type(given) == "string" then return sample_field(given) end
  local fields, rows, i, j = {}, {}, 0, 0
  local p = setmetatable({ t = stored.contents.t }, { __index = function(_, name)
    fields[name] = fields[name] or sample_field(name)
    return fields[name][j][i]
  end })
  for row, z in ipairs(zs) do
    rows[row] = {}
    for column, r in ipairs(rs) do
      i, j, p.r, p.z = column, row, r, z
      rows[j][i] = given(p)
      if type(rows[j][i]) ~= "number" then
        errors.raise("%s: the function must return a number, not %s", owner,
          schema.show(rows[j][i]))
      end
    end
  end
  return rows
end

---@param key string
---@param entry table for the manual
---@param body fun(stored: axil.Stored, owner: string, ...: any): any ...
local function method(key, entry, body)
  entry.name, entry.arguments = "snapshot:" .. key, math.max(ignored.parameters_of(body) - 1, 1)
  Snapshot.__index[key] = manual.define(entry, function(self, ...)
    local stored = stored_of[self] or errors.raise("%s: call it on a snapshot, with a colon",
      entry.name)
    return body(stored, entry.name, ...)
  end)
end

method("value", {
  usage = "snapshot:value(quantity, r, z) -> number",
  doc = "A stored field, or a function of the stored fields, interpolated at a physical point. "
    .. "Beyond the outermost cells, and within a few cells of an excised one, it is NaN.",
}, function(stored, owner, given, r, z)
  return sample(stored, owner, given, { schema.argument(owner, "r", number, r) },
    { schema.argument(owner, "z", number, z) })[1][1]
end)

method("sample", {
  usage = "snapshot:sample(quantity, rs, zs) -> rows",
  doc = "As snapshot:value, at every r with every z: rows[j][i] is the value at (rs[i], zs[j]).",
}, function(stored, owner, given, rs, zs)
  queries.check_lattice(owner, rs, zs)
  return sample(stored, owner, given, rs, zs)
end)

method("blocks", {
  usage = "snapshot:blocks() -> { block, ... }",
  doc = "What sim:blocks gave when the snapshot was written.",
}, function(stored)
  local list, shape = {}, stored.contents.blocks or stored.contents.parameters.grid
  for k, leaf in ipairs(stored.interpolator.leaves) do
    list[k] = State.plain_copy { level = leaf.level, r = leaf.r, z = leaf.z, nr = shape.nr,
      nz = shape.nz }
  end
  return list
end)

---@param stored axil.Stored
---@param owner string
---@param block any
---@return integer
local function checked_block(stored, owner, block)
  return schema.argument(owner, "block", schema.integer { min = 1,
    max = #stored.interpolator.leaves },
    block)
end

method("cells", {
  usage = "snapshot:cells(field [, block]) -> rows",
  doc = "A field exactly as it is stored: rows[j][i] goes with snapshot:coordinates. On a refined "
    .. "mesh, give a block's index in snapshot:blocks.",
}, function(stored, owner, name, block)
  local field, rows = field_of(stored, owner, name), {}
  if block == nil and stored.contents.blocks then
    errors.raise("%s: the mesh is refined, so give a block's index in snapshot:blocks", owner)
  end
  local values = field.arrays[block == nil and 1 or checked_block(stored, owner, block)]
  for j = 1, values:shape() do rows[j] = values:row(j) end
  return rows
end)

method("coordinates", {
  usage = "snapshot:coordinates([block]) -> rs, zs",
  doc = "The physical positions of the centres of the cells: those of the base grid, or of a block "
    .. "of snapshot:blocks.",
}, function(stored, owner, block)
  local centres = block == nil and stored.contents
    or stored.interpolator.leaves[checked_block(stored, owner, block)].centres
  return State.plain_copy(centres.r), State.plain_copy(centres.z)
end)

method("horizons", {
  usage = "snapshot:horizons() -> { horizon, ... }",
  doc = "What sim:horizons gave when the snapshot was written. A map of the snapshot draws them, "
    .. "unless it is given horizons = false.",
}, function(stored)
  local horizons = State.plain_copy(stored.contents.horizons)
  for _, found in ipairs(horizons) do setmetatable(found, description.class) end
  return horizons
end)

local slice_options = queries.line_options("snapshot:slice")

method("slice", {
  usage = "snapshot:slice(quantity, { z = 0 }) -> series",
  doc = "A quantity along a line of fixed z or r, at the centres of the cells.",
  options = slice_options,
}, function(stored, owner, given, where)
  local along, at = queries.check_line(slice_options, where)
  local x, y, radial = stored.interpolator:centres_along(along, at), {}, along == "r"
  local rows = sample(stored, owner, given, radial and x or { at }, radial and { at } or x)
  for k = 1, #x do y[k] = radial and rows[1][k] or rows[k][1] end
  return Series.new { x = x, y = y, x_name = along, name = queries.name_of(given) }
end)

local plot_options = arguments.for_picture("snapshot:plot", maps.OPTIONS)

Snapshot.__index.plot = manual.define({
  usage = "snapshot:plot(quantity [, file] [, options])",
  doc = "Draws what sim:plot would have drawn. Figures and animations take a snapshot in place of "
    .. "a simulation, too.",
  options = plot_options,
}, function(self, given, file, options)
  if not stored_of[self] then errors.raise("snapshot:plot: call it on a snapshot, with a colon") end
  maps.draw(plot_options, self, given, file, options)
end)

---@return string
function Snapshot:__tostring()
  local stored = stored_of[self]
  if not stored then return "snapshot" end
  local contents = stored.contents
  local leaves = stored.interpolator.leaves
  local mesh = contents.blocks and (", refined to level %d in %d blocks"):format(
    leaves[#leaves].level, #leaves) or ""
  local lines = { ("snapshot of %s on %d x %d cells%s\n  t = %.6g, proper time %.6g, step %d")
    :format(table.concat(stored.names, ", "), #contents.r, #contents.z, mesh, contents.t,
      contents.proper_time, contents.steps) }
  for k, found in ipairs(contents.horizons) do
    lines[1 + k] = ("  a horizon of mass %.7g: a %s at z = %.6g"):format(found.mass,
      found.topology, found.z)
  end
  return table.concat(lines, "\n")
end

reading.snapshot = manual.define({
  usage = "axil.snapshot(file) -> snapshot",
  doc = "Reads one snapshot. It has the fields t, proper_time, steps, parameters, file, and "
    .. "fields, which lists what it holds.",
  example = 'sim:snapshot("one.h5")\nprint(axil.snapshot("one.h5"):value("rho", 0, 0))',
}, function(file)
  return reading.open("axil.snapshot", schema.argument("axil.snapshot", "file", schema.path, file))
end)

return reading
