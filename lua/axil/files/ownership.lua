-- Which files a simulation may replace. None of this is saved, and a clone starts with nothing.
local storage = require "axil.native.storage"

local ownership = {}

---@class axil.Ownership
---@field fingerprints table<integer, boolean> of the checkpoints that it wrote or was loaded from
---@field locks table<string, axil.Lock> held while it evolves, by the name of the lock
---@field declared table<axil.Observer, boolean> asked for in this process, and not just inherited
---@field muted table<axil.Observer, boolean> inherited, but their files are another run's
---@field overwrite? string a checkpoint file that it may replace once, whatever is there
---@field checkpoint_due? boolean
---@field saved_at? number the wall time of the last scheduled checkpoint
---@field deadline? number the wall time at which to stop
---@field stored? { file: string, steps: integer } the checkpoint that it last wrote or came from
---@field steps_in table<string, integer> likewise, the step that it left in each file
---@field failed_steps? integer a step that went to another file, after a failure
---@field looked_after? boolean it has had a checkpoint in force
---@field last_reason? string what an observer made the last sim:evolve return
---@field stopped_by? string an observer's reason that the interrupted sim:evolve never returned

---Whether axil.resume was called. The script may then have run before, so a file with the very
---contents that it is about to write is its own.
ownership.resumable = false

---@type table<axil.State, axil.Ownership>
local records = setmetatable({}, { __mode = "k" })

---@param state axil.State
---@return axil.Ownership
function ownership.of(state)
  records[state] = records[state]
    or { fingerprints = {}, steps_in = {}, locks = {}, declared = {}, muted = {} }
  return records[state]
end

---Notes that a checkpoint holds the present state.
---@param state axil.State
---@param file string
---@param fingerprint integer
function ownership.note_stored(state, file, fingerprint)
  local book, steps = ownership.of(state), select(3, state.evolution:clock())
  book.fingerprints[fingerprint], book.steps_in[file] = true, steps
  book.stored = { file = file, steps = steps }
end

---Keeps other runs away from a file or a directory, until the result is closed.
---@param state axil.State
---@param name string of the lock
---@return axil.Lock|false|nil lock false if the simulation holds it already, string? reason
function ownership.lock(state, name)
  if ownership.of(state).locks[name] then return false end
  return storage.lock(name)
end

return ownership
