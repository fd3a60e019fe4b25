-- The observer that samples waves. What it reads goes into series, which checkpoints hold.
local Series = require "axil.analysis.series"
local cylinders = require "axil.waves.cylinders"
local mesh = require "axil.simulation.mesh"
local observers = require "axil.simulation.observers"
local spheres = require "axil.waves.spheres"

local recording = {}

---@class axil.Reading at one radius
---@field radius number the areal one
---@field rate number d/dt of the retarded time; NaN inside a hole
---@field modes table<integer, table<string, number>> by channel

---@alias axil.Probe fun(evolution: axil.Evolution): axil.Reading[]

---@param setting axil.Setting
---@return table spheres or cylinders
function recording.surfaces(setting)
  return setting.circle and cylinders or spheres
end

---The name in own.waves of one thing that is recorded.
---@param name string the observer's
---@param index integer of the radius
---@param channel string
---@param mode? integer
---@return string
function recording.key(name, index, channel, mode)
  return ("%s %d %s%s"):format(name, index, channel, mode and " " .. mode or "")
end

---@param own axil.State
---@param key string
---@param value number
local function append(own, key, value)
  own.waves[key] = own.waves[key] or Series.new { name = key, x_name = "t" }
  own.waves[key]:append(own.evolution:clock(), value)
end

---@type table<table, axil.Probe> by an observer's settings
local probes = setmetatable({}, { __mode = "k" })

---@param own axil.State
---@param settings { radii: number[], highest_mode: integer }
---@return axil.Reading[]
function recording.read(own, settings)
  local surfaces = recording.surfaces(own.setting)
  probes[settings] = probes[settings] or surfaces.probe(settings.radii,
    surfaces.modes(settings.highest_mode, own.setting), own.setting)
  return probes[settings](own.evolution)
end

---The widest cell that a wave must cross to reach a radius, and the axis along which it does so.
---@param own axil.State
---@param radius number
---@return number, "r" | "z"
function recording.cell(own, radius)
  local dr, dz = mesh.spacing(own, { radius, 0 }, { 0, radius })
  if own.setting.circle or dr[1] >= dz[2] then return dr[1], "r" end
  return dz[2], "z"
end

observers.kinds.waves = {
  act = function(_, own, observer)
    local radii = observer.settings.radii
    for index, reading in ipairs(recording.read(own, observer.settings)) do
      append(own, recording.key(observer.name, index, "cell"), recording.cell(own, radii[index]))
      append(own, recording.key(observer.name, index, "radius"), reading.radius)
      append(own, recording.key(observer.name, index, "rate"), reading.rate)
      for mode, channels in pairs(reading.modes) do
        for channel, value in pairs(channels) do
          append(own, recording.key(observer.name, index, channel, mode), value)
        end
      end
    end
  end,
}

---Takes the first sample. What each radius's clock reads now is kept under the observer's name.
---@param sim axil.Simulation
---@param own axil.State
---@param observer axil.Observer
function recording.start(sim, own, observer)
  local surfaces, radii = recording.surfaces(own.setting), observer.settings.radii
  own.waves[observer.name] = Series.new { name = observer.name, x_name = "radius", x = radii,
    y = surfaces.clocks(radii, own.setting, own.evolution) }
  observers.kinds.waves.act(sim, own, observer)
end

return recording
