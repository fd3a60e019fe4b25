-- The snapshots of a run, read back as they are needed: axil.snapshots.
local Series = require "axil.series"
local animation = require "axil.plot.animation"
local arguments = require "axil.plot.arguments"
local container = require "axil.files.container"
local directory = require "axil.files.directory"
local errors = require "axil.util.errors"
local ignored = require "axil.util.ignored"
local manual = require "axil.util.manual"
local maps = require "axil.plot.maps"
local queries = require "axil.core.queries"
local reading = require "axil.files.reading"
local schema = require "axil.util.schema"
local tree = require "axil.files.tree"

local OWNER = "axil.snapshots"
local number = schema.number()

---@class axil.Snapshots
local Snapshots = { __name = "snapshots", methods = {} }

---@type table<axil.Snapshots, { directory: string, files: string[], times: number[] }>
local listings = setmetatable({}, { __mode = "k" })

---@param key any
---@return any
function Snapshots:__index(key)
  local file = listings[self] and listings[self].files[key]
  return file and reading.open(OWNER, file) or Snapshots.methods[key]
end

---@return integer
function Snapshots:__len()
  return listings[self] and #listings[self].files or 0
end

---@return string
function Snapshots:__tostring()
  local listing = listings[self]
  if not listing then return "snapshots" end
  return ("%d snapshot%s in '%s', from t = %.6g to %.6g, of %s"):format(#self,
    #self == 1 and "" or "s", listing.directory, listing.times[1], listing.times[#self],
    table.concat(self[#self].fields, ", "))
end

---@param key string
---@param entry table for the manual
---@param body fun(self: axil.Snapshots, ...: any): any
local function method(key, entry, body)
  entry.name, entry.arguments = "snapshots:" .. key, ignored.parameters_of(body)
  Snapshots.methods[key] = manual.define(entry, function(self, ...)
    if not listings[self] then
      errors.raise("%s: call it on what axil.snapshots returns, with a colon", entry.name)
    end
    return body(self, ...)
  end)
end

method("times", {
  usage = "snapshots:times() -> list",
  doc = "The coordinate time of each snapshot.",
}, function(self) return table.move(listings[self].times, 1, #self, 1, {}) end)

method("nearest", {
  usage = "snapshots:nearest(t) -> snapshot",
  doc = "The snapshot whose time is closest to t.",
}, function(self, t)
  schema.argument("snapshots:nearest", "t", number, t)
  local times, best = listings[self].times, 1
  t = math.min(t, times[#times]) -- far beyond it, all distances round to the same number
  for k, time in ipairs(times) do
    if math.abs(time - t) < math.abs(times[best] - t) then best = k end
  end
  return self[best]
end)

local history_options = schema.options("snapshots:history", { queries.AT, queries.AGAINST })

method("history", {
  usage = "snapshots:history(quantity, { at = { 0, 0 } }) -> series",
  doc = "A quantity at one point, through all the snapshots.",
  options = history_options,
}, function(self, given, given_options)
  local options, x, y = history_options:check(given_options), {}, {}
  local r, z = table.unpack(options.at or { 0, 0 })
  for k, snapshot in ipairs(self) do
    x[k], y[k] = snapshot[options.against], snapshot:value(given, r, z)
  end
  return Series.new { x = x, y = y, x_name = options.against, name = queries.name_of(given) }
end)

local animate_options = schema.options("snapshots:animate", {
  arguments.FPS,
  arguments.SIZE,
  { "stride", schema.integer { min = 1 }, default = 1, doc = "Takes one snapshot in so many." },
  table.unpack(maps.OPTIONS),
})

method("animate", {
  usage = "snapshots:animate(quantity, file [, options])",
  doc = "Writes an animated GIF with a frame for each snapshot, drawn as sim:plot would.",
  options = animate_options,
}, function(self, given, file, given_options)
  schema.argument("snapshots:animate", "file", schema.path, file)
  local options = animate_options:check(given_options)
  local movie, stride, size = animation { fps = options.fps }, options.stride, options.size
  options.fps, options.stride, options.size = nil, nil, nil
  for k = 1, #self, stride do movie:add(self[k], given, options) end
  movie:plot(file, { size = size })
end)

---@param path string
---@return number
local function time_of(path)
  local file <close> = container.open(OWNER, path, "snapshot")
  local t = tree.value(file, "/", "t")
  return number.accepts(t) and t or file.fail("/t must be a finite number")
end

return manual.define({
  name = OWNER,
  usage = "axil.snapshots(directory) -> snapshots",
  doc = "The snapshots that sim:output has written so far, in order. #run counts them, and run[k] "
    .. "reads one, as axil.snapshot does.",
  example = [[
sim:output { directory = "pulse", every = { steps = 2 } }
sim:evolve { steps = 4 }
local run = axil.snapshots("pulse")
print(#run, run[#run].t, run:history("rho"))]],
}, function(path)
  local numbers, reason = directory.numbers(schema.argument(OWNER, "directory", schema.path, path))
  if not numbers then
    errors.raise("%s: cannot read '%s': %s%s", OWNER, path, reason,
      container.fingerprint(path) and "; axil.snapshot reads a single file" or "")
  elseif #numbers == 0 then
    errors.raise("%s: '%s' holds no snapshots", OWNER, path)
  end
  local snapshots = setmetatable({}, Snapshots)
  local listing = { directory = path, files = {}, times = {} }
  for k, found in ipairs(numbers) do
    listing.files[k] = directory.file(path, found)
    listing.times[k] = time_of(listing.files[k])
  end
  listings[snapshots] = listing
  return snapshots
end)
