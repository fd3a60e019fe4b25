-- Runs are kept on disk under a name that their settings determine. So figures share them, a
-- picture can be restyled at once, and work that was stopped resumes with the unfinished runs.
local evolve = require "evolve"

local cache = {}

---Lua source for plain data and series. Equal values give equal text.
---@param value any
---@return string
local function source_of(value)
  if type(value) ~= "table" then return ("%q"):format(value) end
  if getmetatable(value) then
    return "series" .. source_of { x = value.x, y = value.y, name = value.name,
      x_name = value.x_name }
  end
  local items, fields = {}, {}
  for k, item in ipairs(value) do items[k] = source_of(item) end
  for key, item in pairs(value) do
    if not items[key] then fields[#fields + 1] = ("[%q]=%s"):format(key, source_of(item)) end
  end
  table.sort(fields)
  return "{" .. table.concat(table.move(fields, 1, #fields, #items + 1, items), ",") .. "}"
end

---@param directory string
---@param settings paper.Settings
---@return string path without an ending, from the FNV-1a hash of the settings
local function stem_of(directory, settings)
  local hash = 0xcbf29ce484222325
  for character in (axil.version .. source_of(settings)):gmatch(".") do
    hash = (hash ~ character:byte()) * 0x100000001b3
  end
  return ("%s/%016x"):format(directory, hash)
end

---@param directory string
---@param settings paper.Settings
---@return paper.Run
function cache.read(directory, settings)
  local stem = stem_of(directory, settings)
  local run = assert(loadfile(stem .. ".lua", "t", { series = axil.series }))()
  for k, ending in ipairs(run.frames) do run.frames[k] = axil.snapshot(stem .. ending) end
  return run
end

---The file gets its name last, so that a run is either all there or still to do.
---@param stem string
---@param run paper.Run
local function write(stem, run)
  local file = assert(io.open(stem .. ".part", "w"))
  assert(file:write("return ", source_of(run), "\n"))
  assert(file:close())
  assert(os.rename(stem .. ".part", stem .. ".lua"))
end

---@param settings paper.Settings
---@return number roughly in proportion to its time
local function cost_of(settings)
  local nr, nz = evolve.cells(settings)
  return nr ^ 2 * nz * settings.t / (settings.zoom or 1) * (settings.scheme and 3 or 1)
end

---Does those of the runs that are not on disk yet, on all cores and the longest first.
---@param directory string
---@param wanted paper.Settings[]
function cache.fill(directory, wanted)
  local missing, seen = {}, {}
  for _, settings in ipairs(wanted) do
    local stem = stem_of(directory, settings)
    local file <close> = io.open(stem .. ".lua")
    if not file and not seen[stem] then missing[#missing + 1], seen[stem] = settings, true end
  end
  if #missing == 0 then return end
  table.sort(missing, function(a, b) return cost_of(a) > cost_of(b) end)

  local sweep = axil.sweep { over = missing, run = function(settings)
    local stem = stem_of(directory, settings)
    write(stem, evolve.run(settings, stem))
  end }
  for _, member in ipairs(sweep) do
    if member.error then
      error(("%s\nin the run %s"):format(member.error, source_of(member.parameters)), 0)
    end
  end
end

return cache
