-- Writes a checkpoint: sim:save.
local State = require "axil.core.state"
local blocks = require "axil.files.blocks"
local container = require "axil.files.container"
local errors = require "axil.util.errors"
local manual = require "axil.util.manual"
local ownership = require "axil.files.ownership"
local paths = require "axil.util.paths"
local schema = require "axil.util.schema"
local signals = require "axil.util.signals"
local system = require "axil.native.system"

local checkpoint = {}

---Whether writing a checkpoint there would destroy nothing but the simulation's own past.
---@param state axil.State
---@param path string
---@return boolean
function checkpoint.may_replace(state, path)
  return system.kind(path) ~= "file"
    or ownership.of(state).fingerprints[container.fingerprint(path) or false] == true
end

---@param state axil.State
---@return table contents all but the header
local function contents_of(state)
  local exported = State.export(state)
  local contents = { state = exported.saved, series = exported.series, waves = exported.waves,
    fields = {} }
  if exported.saved.parameters.refine then
    local all, leaf = {}, {}
    for k, block in ipairs(exported.blocks) do all[k], leaf[k] = k, block.leaf and 1 or 0 end
    contents.blocks = blocks.describe(state.evolution, all)
    contents.blocks.leaf = leaf
  end
  contents.state.parameters = nil -- the header has them
  contents.state.cut = exported.excised
  for _, name in ipairs(state.evolution:fields()) do
    contents.fields[name] = blocks.field_to_write(contents.blocks, exported.field(name))
  end
  return contents
end

---@param state axil.State
---@param owner string
---@param path string
---@param options { overwrite: boolean?, stopped_by: string? }
function checkpoint.write(state, owner, path, options)
  local _ <close> = signals.defer()
  local lock <close>, reason = ownership.lock(state, paths.hidden(path, "lock"))
  if lock == nil then errors.raise("%s: cannot write '%s': %s", owner, path, reason) end
  local function refuse()
    errors.raise("%s: '%s' exists, and this simulation neither wrote it nor came from it; choose "
      .. "another name, or pass overwrite = true", owner, path)
  end
  local permitted = options.overwrite or checkpoint.may_replace(state, path)
  if not (permitted or ownership.resumable) then refuse() end

  local contents = contents_of(state)
  contents.stopped_by = options.stopped_by
  local fingerprint = container.write(owner, path, "checkpoint", state, contents,
    function(new)
      if not permitted and container.fingerprint(path) ~= new then refuse() end
      return true
    end)
  ownership.note_stored(state, path, fingerprint)
end

---Writes a checkpoint under a name that no file has.
---@param state axil.State
---@param owner string
---@param stopped_by? string
---@param directory? string
---@return string file
function checkpoint.write_unnamed(state, owner, stopped_by, directory)
  local file = paths.fresh((directory and directory .. "/" or "") .. "axil-stopped", ".h5")
  checkpoint.write(state, owner, file, { stopped_by = stopped_by })
  return file
end

checkpoint.OVERWRITE = { "overwrite", schema.boolean, default = false,
  doc = "Replaces a file that the simulation neither wrote nor was loaded from." }

local save_options = schema.options("sim:save", { checkpoint.OVERWRITE })

checkpoint.save = manual.define({
  usage = "sim:save(file [, { overwrite = true }]) -> sim",
  doc = "Writes a checkpoint, from which axil.load continues bit for bit. It holds the fields, the "
    .. "traced functions, the schedules and the recorded series. If writing fails, the file stays "
    .. "as it was.",
  options = save_options,
  example = 'sim:save("run.h5")\nlocal again = axil.load("run.h5")',
}, function(sim, file, given)
  local state = State.of(sim, "sim:save")
  schema.argument("sim:save", "file", schema.path, file)
  checkpoint.write(state, "sim:save", file, save_options:check(given))
  return sim
end)

return checkpoint
