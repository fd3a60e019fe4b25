-- Saves work before the process ends, in whatever way it can see the end coming.
local errors = require "axil.util.errors"
local signals = require "axil.util.signals"

local ending = {}

---Saves if there is need. An end is sudden unless the script or the user chose it.
---@alias axil.Saver fun(key: any, sudden: boolean): boolean

---@type table<any, axil.Saver>
local savers = {}

---Saves what nothing else does, when a signal ends the prompt.
---@type (fun(cause: string): boolean)?
local rescue

---Calls every saver. One that fails gives a warning, and does not hinder the rest.
---@param sudden boolean
---@param cause? string the signal, if one is ending the process
---@return boolean whole whether nothing failed
---@return boolean any whether anything was saved
function ending.save(sudden, cause)
  local _ <close> = signals.defer()
  local whole, any = true, false
  local function attempt(...)
    local ok, result = pcall(...)
    if not ok then errors.warn("%s", result) end
    whole, any = whole and ok, any or ok and result
  end
  for key, save in pairs(savers) do attempt(save, key, sudden) end
  if cause and rescue then
    attempt(rescue, cause)
    rescue = nil
  end
  return whole, any
end

---Saves, and ends the process as a signal asks. No pcall can prevent it.
---@param signal axil.Signal
function ending.leave(signal)
  local _ <close> = signals.defer()
  local _, any = ending.save(true, "SIG" .. signal)
  if any and signal ~= "PIPE" then os.exit(errors.EXIT.resume) end
  signals.die(signal)
end

---A script may have a loop of its own around sim:evolve, so it goes on to its next step.
---@param signal axil.Signal
local function answer(signal)
  if rescue or signal == "PIPE" or not next(savers) then ending.leave(signal) end
  ending.save(true)
  signals.postpone(signal)
end

---Has `save` called at the end, and keeps the key alive until then. Without `save`, stops that.
---@param key any
---@param save? axil.Saver
function ending.watch(key, save)
  if save and not savers[key] and not rescue then signals.catch(answer, false) end
  savers[key] = save
end

---@return function, table iterator over the keys that are watched
function ending.watched()
  return next, savers
end

---@param save fun(cause: string): boolean
function ending.watch_prompt(save)
  rescue = save
  signals.catch(answer, true)
end

---For a worker, which must leave its parent's work alone.
function ending.forget()
  savers, rescue = {}, nil
end

return ending
