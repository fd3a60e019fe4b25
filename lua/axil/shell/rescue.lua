-- Saves the prompt's simulations when a signal ends it, and tells the next prompt where they are.
local State = require "axil.core.state"
local checkpoint = require "axil.files.checkpoint"
local errors = require "axil.util.errors"
local ownership = require "axil.files.ownership"
local paths = require "axil.util.paths"
local system = require "axil.native.system"

local rescue = {}

local HOME = os.getenv("HOME")
local NOTE = HOME and HOME .. "/.axil_rescued"

---@param sim axil.Simulation
---@return string
local function name_of(sim)
  local found
  for name, value in next, _G do
    if rawequal(value, sim) and type(name) == "string" and (found or "_") == "_" then
      found = name
    end
  end
  return found or "sim"
end

---A checkpoint of the present state, in the working directory or else at home.
---@param state axil.State
---@return string file
local function stored(state)
  local last, steps = ownership.of(state).stored, select(3, state.evolution:clock())
  if last and last.steps == steps and system.kind(last.file)
    and checkpoint.may_replace(state, last.file) then
    return last.file
  end
  local saved, result = pcall(checkpoint.write_unnamed, state, "unsaved")
  return saved and result or checkpoint.write_unnamed(state, "unsaved", nil, HOME
    or error(result, 0))
end

---@param cause string
---@return boolean any
function rescue.save(cause)
  collectgarbage()
  local lines = {}
  for sim, state in State.all() do
    local saved, file = false, nil
    if state.evolution then saved, file = pcall(stored, state) end
    if saved and file then
      lines[#lines + 1] = ("  %s = axil.load(%q)  -- t = %.6g\n"):format(name_of(sim),
        system.absolute(file), sim.t)
    elseif file then
      lines[#lines + 1] = ("  -- %s was lost: %s\n"):format(name_of(sim), file)
    end
  end
  if #lines == 0 then return false end
  table.sort(lines)
  local text = ("axil: %s ended the prompt on %s. These bring its simulations back:\n%s"):format(
    cause, os.date("%Y-%m-%d at %H:%M"), table.concat(lines))
  io.stderr:write(text)
  local note <close> = NOTE and errors.check(io.open(NOTE, "a"))
  if note then note:write(text) end
  return true
end

---Shows, once, what earlier prompts have saved.
function rescue.announce()
  -- Another prompt may be adding to it.
  local taken = NOTE and paths.hidden(NOTE, "shown")
  if not (NOTE and taken and os.rename(NOTE, taken)) then return end
  local note <close> = io.open(taken)
  io.stderr:write(note and note:read("a") or "")
  os.remove(taken)
end

return rescue
