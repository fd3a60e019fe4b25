local definition = require "axil.physics.data"
local errors = require "axil.util.errors"
local manual = require "axil.util.manual"
local scalar = require "axil.data.scalar"
local schema = require "axil.util.schema"

local eccentricity = schema.number { min = -1, max = 1 }

local options = schema.options("axil.data.gaussian", {
  { "amplitude", schema.either(schema.number(), schema.list(schema.number(), { min = 2, max = 2 })),
    required = true, doc = "The field at the peak: a number, or { re, im }." },
  { "width", definition.LENGTH, default = 0.25, doc = "The paper's Delta." },
  scalar.omega_option,
  { "phase", schema.number(), default = 0, doc = "Turns the amplitude by this angle." },
  { "r0", schema.number { min = 0, max = 1e9 }, default = 0,
    doc = "The peak's distance from the axis." },
  { "z0", schema.number { min = -1e9, max = 1e9 }, default = 0,
    doc = "The peak's place along the axis. Reflection puts a second one at -z0; with "
      .. "reflect = false there is only one, and z0 may be negative." },
  { "er", schema.number { above = -1, below = 1 }, default = 0, doc = "Stretches the pulse in r." },
  { "ez", eccentricity, default = 0, doc = "Stretches it in z; with 1 it is uniform in periodic "
    .. "z." },
  table.unpack(scalar.slice_options),
})

-- Beyond this many widths from its peak, a pulse's energy density is lost in round-off.
local REACH = 4

---@param pulse table
---@param setting axil.Setting
---@param mirrored boolean
local function check_place(pulse, setting, mirrored)
  if not setting.circle and math.abs(pulse.ez) == 1 then
    errors.raise("axil.data.gaussian: 'ez' = %g has infinite mass unless the grid has a 'circle'",
      pulse.ez)
  elseif setting.circle and math.abs(pulse.z0) > setting.circle / 2 then
    errors.raise("axil.data.gaussian: 'z0' must be within half the period in z, %g, of 0, not %g",
      setting.circle / 2, pulse.z0)
  elseif mirrored and pulse.z0 < 0 then
    errors.raise("axil.data.gaussian: 'z0' = %g needs reflect = false. With reflection, a positive "
      .. "'z0' gives pulses at both z0 and -z0", pulse.z0)
  end
end

---@param pulse table
---@param setting axil.Setting
---@param mirrored boolean
---@return axil.DataShape
local function shape_of(pulse, setting, mirrored)
  local across = pulse.width / math.sqrt(1 - pulse.er ^ 2)
  local along = pulse.width / math.sqrt(1 - pulse.ez ^ 2)
  local half_circle, height = (setting.circle or math.huge) / 2, math.abs(pulse.z0)
  local symmetric = mirrored or height == 0 or height == half_circle or along == math.huge
  return {
    scale = math.min(across, along),
    extent = { r = pulse.r0 + across, z = math.min(height + along, half_circle) },
    symmetric = symmetric,
    mirror_plane = pulse.z0,
    features = { { r = { pulse.r0, pulse.r0 }, z = { pulse.z0, pulse.z0 },
      size = { r = across, z = math.min(along, half_circle) } } },
    creases = not mirrored and half_circle < REACH * along and along < math.huge
      and { pulse.z0 + half_circle } or nil,
  }
end

return manual.define({
  usage = "axil.data.gaussian { amplitude = { 0.4, -0.4 }, width = 0.25, omega = 20 } -> data",
  doc = "The scalar pulse of arXiv:0911.2011: "
    .. "Phi = amplitude exp(-((1 - er^2) (r - r0)^2 + (1 - ez^2) (z - z0)^2) / width^2). The "
    .. "formula holds for r, z >= 0 and is reflected, so a pulse that reaches a mirror off its "
    .. "peak has a kink there. Without reflection it holds for all z, and with periodic z z - z0 "
    .. "is measured to the nearest image. Pulses can be added with +.",
  options = options,
}, function(given)
  local pulse = options:check(given)
  local amplitude = type(pulse.amplitude) == "table" and pulse.amplitude or { pulse.amplitude, 0 }
  pulse.amplitude = { amplitude[1], amplitude[2] }
  local re = amplitude[1] * math.cos(pulse.phase) - amplitude[2] * math.sin(pulse.phase)
  local im = amplitude[1] * math.sin(pulse.phase) + amplitude[2] * math.cos(pulse.phase)

  return scalar.new("gaussian", function(setting, mirrored)
    check_place(pulse, setting, mirrored)
    local profile = scalar.trace(function(p)
      local height = p.z - pulse.z0
      if p.circle and not mirrored then
        height = height - p.circle * math.floor(height / p.circle + 0.5)
      end
      local distance2 = (1 - pulse.er ^ 2) * (p.r - pulse.r0) ^ 2 + (1 - pulse.ez ^ 2) * height ^ 2
      local envelope = math.exp(-distance2 / pulse.width ^ 2)
      return re * envelope, im * envelope
    end, setting)
    return { profile = profile, shape = shape_of(pulse, setting, mirrored), parameters = pulse }
  end)
end)
