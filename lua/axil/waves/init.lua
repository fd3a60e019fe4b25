-- sim:record_waves
local State = require "axil.core.state"
local errors = require "axil.util.errors"
local geometry = require "axil.physics.geometry"
local manual = require "axil.util.manual"
local mesh = require "axil.core.mesh"
local observers = require "axil.core.observers"
local radiation = require "axil.waves.radiation"
local recording = require "axil.waves.recording"
local schedule = require "axil.core.schedule"
local schema = require "axil.util.schema"

local NAME = "sim:record_waves"

local options = schema.options(NAME, {
  { "radii", schema.list(schema.number { min = 1e-12, max = 1e12 }, { min = 1, max = 16 }),
    default_text = "about 3, 4, 5 and 6 times the data's extent",
    doc = "Of the spheres about the origin or, with periodic z, of the cylinders about the axis." },
  { "highest_mode", schema.integer { min = 2, max = 32 }, default = 8,
    doc = "The last multipole l, or Kaluza-Klein mode, that is recorded." },
  { "order", schema.integer { min = 1, max = 4 }, default = 2,
    doc = "The highest power of 1 / radius in the extrapolation of waveforms." },
  { "every", schedule.type, default = { steps = 6 }, default_text = "{ steps = 6 }",
    doc = "How often. A period needs about 12 samples." },
  { "name", schema.string, default_text = '"waves"', doc = "For sim:cancel." },
})

---@param state axil.State
---@param given? number[]
---@return number[] in increasing order
local function radii_of(state, given)
  local extent = state.saved.extent
  local size = math.max(state.setting.scale, extent.r, state.setting.circle and 0 or extent.z)
  local radii = { table.unpack(given or {}) }
  for k = 1, given and 0 or 4 do radii[k] = tonumber(("%.2g"):format((k + 2) * size)) end
  table.sort(radii)
  for k = 2, #radii do
    if radii[k] < 1.01 * radii[k - 1] then
      errors.raise("%s: the radii %g and %g must differ by 1%% or more", NAME, radii[k - 1],
        radii[k])
    end
  end
  return radii
end

---@param state axil.State
---@param radius number
local function check_resolution(state, radius)
  -- Waves are several times as long as their source.
  local size = math.max(state.setting.scale,
    geometry.hole_radius(math.abs(state.saved.mass), state.setting))
  local dr, dz = mesh.spacing(state, { radius, 0 }, { 0, radius })
  for _, axis in ipairs(state.setting.circle and { "r" } or { "r", "z" }) do
    local places, width = state.evolution:axis(axis):row(1), axis == "r" and dr[1] or dz[2]
    if places[#places] < radius then
      errors.raise("%s: the radius %g is beyond the last cell, at %.3g", NAME, radius,
        places[#places])
    elseif width > size then
      errors.warn("%s: cells at the radius %g are %.2g wide, so waves shorter than about "
        .. "%.2g will not reach it; use more cells, a larger '%s_scale' or smaller radii", NAME,
        radius, width, 8 * width, axis)
      return
    end
  end
end

---@param state axil.State
---@param settings { radii: number[], highest_mode: integer }
---@return number? radius
local function inside_a_hole(state, settings)
  for index, reading in ipairs(recording.read(state, settings)) do
    local sum = reading.rate + reading.modes[0].re
    if sum ~= sum then return settings.radii[index] end
  end
end

local record_waves = manual.define({
  usage = NAME .. " { radii = { 8, 10, 12 } } -> waves",
  doc = "Records the gravitational and scalar waves that leave, from now on. The result gives "
    .. "their waveforms, power, energy and spectrum at any later time, and has its `name`, `radii` "
    .. "and `modes`. Checkpoints hold the record, and asking for the same one again returns it.",
  options = options,
  example = [[
local sim = axil.simulation { dimension = 4, grid = { nr = 48, nz = 48, r_scale = 5, z_scale = 5 },
  data = axil.data.teukolsky { amplitude = 1e-6 } }
local waves = sim:record_waves { radii = { 3, 3.5, 4 } }
sim:evolve { t = 8 }
print(waves:energy() / sim:mass(), waves:psi4(2):max())]],
}, function(sim, given)
  local state = State.of(sim, NAME)
  local checked = options:check(given)
  local settings = { radii = radii_of(state, checked.radii), highest_mode = checked.highest_mode }
  check_resolution(state, settings.radii[#settings.radii])
  local observer, is_new = observers.add(state, { owner = NAME, kind = "waves", stem = "waves",
    name = checked.name, every = checked.every, settings = settings })
  local swallowed = is_new and inside_a_hole(state, settings)
  if swallowed then
    sim:cancel(observer.name)
    errors.raise("%s: the radius %g is inside a black hole", NAME, swallowed)
  end
  if is_new then recording.start(sim, state, observer) end
  return radiation.new(state, observer, checked.order)
end)

return { record_waves = record_waves }
