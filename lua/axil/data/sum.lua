local conformal = require "axil.data.conformal"
local definition = require "axil.physics.data"
local errors = require "axil.util.errors"
local manual = require "axil.util.manual"
local probe = require "axil.data.probe"
local scalar = require "axil.data.scalar"
local schema = require "axil.util.schema"

local MOST_PULSES = 16

-- Each feature is searched for momentum at this many positions a side, out to so many sizes.
local SAMPLES, REACH = 40, 4

---@param list any[]
---@param more? any[]
local function append(list, more)
  for _, item in ipairs(more or {}) do list[#list + 1] = item end
end

---@param pulses axil.Pulse[]
---@return axil.DataShape
local function shape_of(pulses)
  local shape = { scale = math.huge, extent = { r = 0, z = 0 }, symmetric = true, features = {},
    creases = {} }
  for _, pulse in ipairs(pulses) do
    local of_pulse = pulse.shape
    shape.scale = math.min(shape.scale, of_pulse.scale)
    shape.symmetric = shape.symmetric and of_pulse.symmetric ~= false
    for axis, reach in pairs(of_pulse.extent) do
      shape.extent[axis] = math.max(shape.extent[axis], reach)
    end
    append(shape.features, of_pulse.features)
    append(shape.creases, of_pulse.creases)
  end
  return shape
end

---The momentum constraint holds trivially or not at all, since the slice is time-symmetric.
---@param pulses axil.Pulse[]
---@param shape axil.DataShape
---@param circle number | false
local function check_momentum(pulses, shape, circle)
  local half = (circle or math.huge) / 2
  local lattice, limits = { r = {}, z = { 0 } }, { r = { 0, math.huge }, z = { -half, half } }
  for _, feature in ipairs(shape.features) do
    for axis, size in pairs(feature.size) do
      for _, shift in ipairs(axis == "z" and circle and { -circle, 0, circle } or { 0 }) do
        probe.add_positions(lattice[axis], feature[axis][1] - REACH * size + shift,
          feature[axis][2] + REACH * size + shift, SAMPLES, limits[axis])
      end
    end
  end
  local ratio, r, z = probe.momentum(pulses, lattice)
  if ratio > conformal.WANTED_ERROR then
    errors.raise("axil.data.sum: pulses of different phase overlap near r = %.3g, z = %.3g, so "
      .. "with 'omega' ~= 0 the field has momentum (%.1e of its energy density), which these "
      .. "time-symmetric data cannot hold. Give them equal or opposite phases, or move them apart",
      r, z, ratio)
  end
end

---@param pulses axil.Pulse[]
---@return axil.SliceOptions
local function common_options(pulses)
  local common = {}
  for _, option in ipairs(scalar.slice_options) do
    local key = option[1]
    for _, pulse in ipairs(pulses) do
      local of_pulse = pulse.parameters[key]
      if common[key] == nil then
        common[key] = of_pulse
      elseif of_pulse ~= nil and of_pulse ~= common[key] then
        errors.raise("axil.data.sum: the pulses share one slice, so give '%s' to one pulse only",
          key)
      end
    end
  end
  return common
end

---@param makers axil.PulseMaker[]
---@param setting axil.Setting
---@return axil.PreparedData
local function prepare(makers, setting)
  local pulses, parameters = {}, {}
  for k, make in ipairs(makers) do
    pulses[k] = make(setting, setting.reflect == true)
    parameters[k] = pulses[k].parameters
  end
  local shape = shape_of(pulses)
  check_momentum(pulses, shape, setting.circle)
  return { shape = shape, parameters = { pulses = parameters },
    fill = scalar.filler(pulses, common_options(pulses), setting, shape) }
end

local sum = manual.define({
  usage = "axil.data.sum { data, data, ... } -> data, or data + data",
  doc = "Several scalar pulses on one slice, each with its own amplitude, size, place and omega. "
    .. "Their fields are added, and the constraint is solved for the total. Unless reflect = true "
    .. "is given, a pulse off z = 0 has no mirror image, and the run has no reflection. Where "
    .. "pulses with omega ~= 0 overlap, their phases must be equal or opposite.",
  example = [[
local pair = axil.data.gaussian { amplitude = 0.8, z0 = -0.6, omega = 20 }
  + axil.data.gaussian { amplitude = 0.6, z0 = 0.7, width = 0.2, omega = 20 }]],
}, function(terms)
  schema.argument("axil.data.sum", "terms", schema.list(schema.type("initial data",
    function(term) return term ~= nil end), { min = 1 }), terms)
  local makers = {}
  for _, term in ipairs(terms) do
    if not scalar.makers[term] then
      errors.raise("axil.data.sum: only gaussian and profile data, and their sums, can be added, "
        .. "not %s", definition.type.accepts(term) and term.name or schema.show(term))
    end
    append(makers, scalar.makers[term])
  end
  if #makers > MOST_PULSES then
    errors.raise("axil.data.sum: %d pulses are too many; the limit is %d", #makers, MOST_PULSES)
  end
  local data = definition.new("sum", function(setting) return prepare(makers, setting) end)
  scalar.makers[data] = makers
  return data
end)

definition.class.__add = function(a, b) return sum { a, b } end

return sum
