-- What initial data are to a simulation.
local errors = require "axil.util.errors"
local schema = require "axil.util.schema"

local definition = {}

---@class axil.DataShape
---@field scale number the size of the smallest feature
---@field extent { r: number, z: number } how far the data reach from the origin
---@field symmetric? boolean false if they differ from their mirror image in z
---@field mirror_plane? number a z about which such data are symmetric nonetheless
---@field features? axil.Feature[] by default, one that fills the extent
---@field focusing? boolean harmonic coordinates fail at once, so the default gauge has no ramp
---@field hides_axis? boolean the whole axis lies within a horizon from the start
---@field frequency? number of an oscillation that the time step must follow, however wide the cells
---@field creases? number[] with periodic z, each z at which the data have a kink

---@class axil.Feature a rectangle, perhaps a point, that the constraint solver must not overlook
---@field r number[] { from, to }
---@field z number[]
---@field size { r: number, z: number } over which the data vary there

---@class axil.PreparedData
---@field shape axil.DataShape
---@field parameters table
---@field fill fun(evolution: axil.Evolution, potential: axil.Formula): axil.DataReport? sets every
---built-in field and its momentum, but for those of g_ta, which follow from the gauge. It is called
---on flat space, and again each time that the first mesh is refined
---@field assess? fun(sim: axil.Simulation): axil.DataReport if that takes the finished slice
---@field horizons? axil.Surface[] first guesses, if the data hold any
---@field source? function of p; the H_t, H_r and H_z that keep exact data in their coordinates

---@class axil.DataReport
---@field mass number the ADM mass
---@field error number of the solved constraint
---@field warned? boolean whether the user has been told that they violate the constraints

---@class axil.Data
---@field name string
---@field __add? fun(a: axil.Data, b: axil.Data): axil.Data
local Data = { __name = "data", __newindex = schema.unassignable "a function in axil.data" }
Data.__tostring = function(data) return "initial data " .. data.name end

---The metatable of data; data/sum.lua gives it addition.
definition.class = Data

---@alias axil.Preparer fun(setting: axil.Setting, potential: axil.Formula): axil.PreparedData

---@type table<axil.Data, axil.Preparer>
local preparers = setmetatable({}, { __mode = "k" })

definition.type = schema.registered(preparers,
  "initial data, such as axil.data.gaussian { amplitude = 0.4 }")

---@param name string
---@param prepare axil.Preparer
---@return axil.Data
function definition.new(name, prepare)
  local data = setmetatable({ name = name }, Data)
  preparers[data] = prepare
  return data
end

---@param data axil.Data
---@param setting axil.Setting
---@param potential axil.Formula
---@return axil.PreparedData
function definition.prepare(data, setting, potential)
  return preparers[data](setting, potential)
end

---The type of an option that is a size.
definition.LENGTH = schema.number { min = 1e-9, max = 1e9 }

---@param owner string
---@param setting axil.Setting
function definition.require_line(owner, setting)
  if setting.circle then errors.raise("%s: these data need non-compact z; leave out 'circle'",
    owner) end
end

---Refuses a function that seems to expect r and z as two arguments.
---@param label string
---@param f? function
---@param reads string the fields that p has
function definition.require_one_argument(label, f, reads)
  if f and debug.getinfo(f, "u").nparams > 1 then
    errors.raise("%s takes one argument, p, and reads %s", label, reads)
  end
end

return definition
