-- Checkpoints that a run takes by itself: on a schedule, when told to stop, and when it fails.
local checkpoint = require "axil.files.checkpoint"
local errors = require "axil.errors"
local files = require "axil.core.files"
local ledger = require "axil.files.ledger"
local manual = require "axil.manual"
local observers = require "axil.simulation.observers"
local paths = require "axil.files.paths"
local schedule = require "axil.simulation.schedule"
local schema = require "axil.schema"
local signals = require "axil.signals"
local state = require "axil.simulation.state"
local system = require "axil.core.system"

local safeguard = {}

local OWNER = "sim:checkpoint"
local STARTED = system.clock()
local UNNAMED = "axil-stopped"
local NEVER = { steps = 1 << 40 }

---@param own axil.State
---@return axil.Observer?
local function find(own)
  for _, observer in ipairs(own.saved.observers) do
    if observer.kind == "checkpoint" then return observer end
  end
end

---The settings of the scheduled checkpoint, if there is one to write.
---@param own axil.State
---@return { file: string, seconds: number?, wall_limit: number? }?
local function in_force(own)
  local observer = find(own)
  return observer and not ledger.of(own).muted[observer] and observer.settings or nil
end

---@param own axil.State
---@param file string
---@return string?
local function obstacle(own, file)
  if (files.kind(file) or "file") ~= "file" then return "it is not a regular file" end
  if ledger.of(own).overwrite ~= file and not checkpoint.may_replace(own, file) then
    return "it exists, and this simulation neither wrote it nor came from it"
  end
end

observers.kinds.checkpoint = {
  writes_files = true,
  -- The file is written once every observer has had its turn.
  act = function(_, own) ledger.of(own).checkpoint_due = true end,
  target = function(observer)
    return observer.settings.file, paths.hidden(observer.settings.file, "lock")
  end,
  obstacle = function(own, observer) return obstacle(own, observer.settings.file) end,
}

---@param own axil.State
---@param file string
---@param stopped_by? string
local function write_scheduled(own, file, stopped_by)
  local book = ledger.of(own)
  checkpoint.write(own, OWNER, file,
    { overwrite = book.overwrite == file, stopped_by = stopped_by })
  book.overwrite, book.checkpoint_due, book.saved_at = nil, nil, system.clock()
end

---Counts a loaded simulation's wall time from now.
---@param own axil.State
function safeguard.start_clocks(own)
  local book, settings = ledger.of(own), in_force(own)
  book.saved_at = system.clock()
  book.deadline = settings and settings.wall_limit and book.saved_at + settings.wall_limit
end

---Writes the first checkpoint, so that a run can be resumed from its very start.
---@param own axil.State
function safeguard.before_steps(own)
  local book, settings = ledger.of(own), in_force(own)
  if not settings then
    book.guard = book.guard and book.guard:release()
  elseif book.overwrite or not files.kind(settings.file) then
    write_scheduled(own, settings.file)
  end
end

---Saves the state, under a fresh name if need be, and raises the error that means "run me again".
---@param own axil.State
---@param cause string
---@param stopped_by? string
local function stop(own, cause, stopped_by)
  local settings, t = in_force(own), own.evolution:clock()
  if settings then
    local saved, problem = pcall(write_scheduled, own, settings.file, stopped_by)
    if saved then
      errors.raise_with_status(errors.EXIT.resume, "stopped by %s at t = %.6g; the checkpoint is "
        .. "'%s', and axil.resume continues from it", cause, t, settings.file)
    end
    errors.warn("%s", problem)
  end
  local file = paths.fresh(UNNAMED, ".h5")
  checkpoint.write(own, ("stopped by %s, and unsaved"):format(cause), file,
    { stopped_by = stopped_by })
  errors.raise_with_status(errors.EXIT.resume, 'stopped by %s at t = %.6g; %s, so the state is in '
    .. '\'%s\'. Continue with axil.load("%s")', cause, t,
    settings and "the checkpoint failed" or "no checkpoint file was named", file, file)
end

---Takes a checkpoint if one is due, and stops the run if a signal or the wall clock says so.
---@param own axil.State
---@param signal? axil.Signal
---@param stopped_by? string what an observer is about to make sim:evolve return
function safeguard.after_turn(own, signal, stopped_by)
  if signal == "TERM" or signal == "USR1" then stop(own, "SIG" .. signal, stopped_by) end
  local book, settings, now = ledger.of(own), in_force(own), system.clock()
  if not settings then return end
  if now >= (book.deadline or math.huge) then
    book.deadline = nil
    stop(own, ("the wall-time limit of %g s"):format(settings.wall_limit), stopped_by)
  elseif book.checkpoint_due or now - book.saved_at >= (settings.seconds or math.huge) then
    write_scheduled(own, settings.file, stopped_by)
  end
end

---Words that say where a state was saved. If it was not, there are none, but a warning.
---@param file string
---@param saved boolean
---@param problem? string
---@return string
local function report_saving(file, saved, problem)
  if not saved then errors.warn("%s", problem) end
  return saved and (", and saved in '%s'"):format(file) or ""
end

---Keeps the last good state of a failed run beside its checkpoint.
---@param own axil.State
---@return string words to follow "the last good state is kept"
function safeguard.after_failure(own)
  local settings = in_force(own)
  if not settings then return "" end
  local file = paths.fresh(paths.stem(settings.file) .. "-failed", ".h5")
  return report_saving(file, pcall(checkpoint.write, own, OWNER, file, {}))
end

---Saves a run that a limit has stopped, in its checkpoint or under a fresh name.
---@param own axil.State
---@return string words to follow "the state is whole"
function safeguard.at_limit(own)
  local settings = in_force(own)
  local file = settings and settings.file or paths.fresh(UNNAMED, ".h5")
  return report_saving(file, pcall(write_scheduled, own, file))
end

-- A signal that was held back ends the process as the guard closes, so output is flushed first.
local Guard = {}
Guard.__index = Guard

function Guard:release()
  io.stdout:flush()
  local _ <close> = self.held
end
Guard.__gc = Guard.release

local seconds = schema.number { above = 0 }
local clocks = { table.unpack(schedule.type.options.list) }
clocks[#clocks + 1] = { "seconds", seconds,
  doc = "Every so many seconds of wall time. It may go with one of the others." }

local declared = schema.options(OWNER, {
  { "file", schema.path, required = true, doc = "Each checkpoint replaces the one before it." },
  { "every", schema.nested(clocks), default = { seconds = 600 }, default_text = "{ seconds = 600 }",
    doc = "How often." },
  { "wall_limit", seconds, default_text = "none",
    doc = "Saves and stops with status 75, this many seconds after axil started." },
  checkpoint.OVERWRITE,
})

safeguard.checkpoint = manual.define({
  name = "sim:checkpoint",
  usage = 'sim:checkpoint { file = "run.h5", every = { seconds = 600 } } -> name',
  doc = "Keeps a checkpoint up to date while the simulation evolves. On SIGTERM, on SIGUSR1 and at "
    .. "the wall-time limit it saves, and axil exits with status 75; see axil.resume. If the "
    .. "evolution fails, the last good state is saved beside the checkpoint. Calling it again "
    .. "changes the settings.",
  options = declared,
}, function(sim, given)
  local own = state.of(sim, OWNER)
  local options, book = declared:check(given), ledger.of(own)
  local every = state.plain_copy(options.every)
  local settings = { file = options.file, seconds = every.seconds, wall_limit = options.wall_limit }
  every.seconds = nil
  if settings.seconds and not next(every) then every = NEVER end
  local plan = schedule.new(every, schedule.now(own.evolution), OWNER)
  if not (options.overwrite or checkpoint.may_replace(own, options.file)) then
    errors.raise("%s: '%s' exists, and this simulation neither wrote it nor came from it. Continue "
      .. "that run with axil.resume, choose another name, or pass overwrite = true", OWNER,
      options.file)
  end

  local observer = find(own) or observers.add(own, { owner = OWNER, kind = "checkpoint",
    stem = "checkpoint", every = every, settings = settings })
  observer.schedule, observer.settings = plan, settings
  book.declared[observer], book.muted[observer] = true, nil
  book.overwrite = not checkpoint.may_replace(own, options.file) and options.file or nil
  book.saved_at = book.saved_at or system.clock()
  book.deadline = options.wall_limit and STARTED + options.wall_limit
  -- A script with its own loop spends time between evolutions, and a signal then must wait.
  book.guard = book.guard or setmetatable({ held = signals.defer { "TERM", "USR1" } }, Guard)
  return observer.name
end)

return safeguard
