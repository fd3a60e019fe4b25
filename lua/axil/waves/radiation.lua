-- The object that sim:record_waves returns: its methods, and their warnings.
local Series = require "axil.series"
local accuracy = require "axil.waves.accuracy"
local errors = require "axil.util.errors"
local extraction = require "axil.waves.extraction"
local health = require "axil.core.health"
local ignored = require "axil.util.ignored"
local manual = require "axil.util.manual"
local recording = require "axil.waves.recording"

local radiation = {}

---@class axil.Waves
---@field name string
---@field radii number[]
---@field modes integer[]
local Waves = { __name = "waves", __index = {} }

---@type table<axil.Waves, axil.WaveSource>
local sources = setmetatable({}, { __mode = "k" })

---The index of a radius, after a warning if the energy there is in doubt.
---@param source axil.WaveSource
---@param radius? number
---@return integer?
local function checked_index(source, radius)
  local index = extraction.index_of(source, radius)
  local doubt, cause, remedy = accuracy.doubt(source, index)
  if cause and not source.warned[cause] and not health.is_hushed() then
    source.warned[cause] = true
    errors.warn("%s%s: the waves are %s. Their energy may be wrong by 10%% or more; %s",
      errors.user_position(), source.owner, doubt, remedy)
  end
  return index
end

---@param name string
---@param entry table its manual entry, but for the name
---@param body function given the axil.WaveSource in place of self
local function method(name, entry, body)
  entry.name, entry.arguments = "waves:" .. name, ignored.parameters_of(body)
  Waves.__index[name] = manual.define(entry, function(self, ...)
    local source = sources[self]
    if not source then
      errors.raise("%s: call it with a colon, on what sim:record_waves returns", entry.name)
    end
    source.owner = entry.name
    return body(source, ...)
  end)
end

method("strain", {
  usage = "waves:strain(mode [, radius]) -> series",
  doc = "One mode of the gravitational wave, with its fall-off taken out, against the retarded "
    .. "time u. In four dimensions it is the part of R h_+ in the harmonic -2Y_l0. Without a "
    .. "radius it is extrapolated to infinity or, with periodic z, taken at the outermost one.",
}, function(source, mode, radius) return extraction.waveform(source, "strain", mode, radius) end)

method("psi4", {
  usage = "waves:psi4(l [, radius]) -> series",
  doc = "One multipole of R Psi4, or of its equivalent in higher dimensions, from the Weyl tensor. "
    .. "At infinity it is the second derivative of waves:strain. It is not recorded with periodic "
    .. "z.",
}, function(source, l, radius)
  if source.setting.circle then
    errors.raise("waves:psi4: there is none with periodic z; use waves:strain")
  end
  return extraction.waveform(source, "psi4", l, radius)
end)

method("scalar", {
  usage = "waves:scalar(mode [, radius]) -> re, im",
  doc = "One mode of Phi, with its fall-off taken out, as two series. A massive field is slower "
    .. "than light and cannot be extrapolated, so give a radius for one.",
}, function(source, mode, radius)
  return extraction.waveform(source, "re", mode, radius),
    extraction.waveform(source, "im", mode, radius)
end)

method("power", {
  usage = "waves:power([radius]) -> gravitational, scalar",
  doc = "The energy that leaves per unit of time, in all the recorded modes, as two series.",
}, function(source, radius)
  local index = checked_index(source, radius)
  return extraction.power(source, "gravitational", source.modes, index):named "gravitational power",
    extraction.power(source, "scalar", source.modes, index):named "scalar power"
end)

method("energy", {
  usage = "waves:energy([radius]) -> total, gravitational, scalar",
  doc = "The energy that has left so far. Compare the radii to judge its error. It warns, as "
    .. "waves:power and waves:spectrum do, if the waves are not resolved.",
}, function(source, radius)
  local gravitational, scalar =
    extraction.energies(source, source.modes, checked_index(source, radius))
  return gravitational + scalar, gravitational, scalar
end)

method("spectrum", {
  usage = "waves:spectrum([radius]) -> gravitational, scalar",
  doc = "The energy that has left in each multipole, or in each Kaluza-Klein mode of the "
    .. "Kaluza-Klein circle, as two series. For the frequencies within one, take the spectrum of "
    .. "its waveform.",
}, function(source, radius)
  local index, spectra = checked_index(source, radius), {}
  for k, field in ipairs { "gravitational", "scalar" } do
    spectra[k] = Series.new { name = field .. " energy", x_name = source.surfaces.mode_name }
    for _, mode in ipairs(source.modes) do
      if mode >= 0 then
        local pair = { mode, mode > 0 and source.modes[1] < 0 and -mode or nil }
        spectra[k]:append(mode, extraction.power(source, field, pair, index):integral())
      end
    end
  end
  return spectra[1], spectra[2]
end)

method("doubt", {
  usage = "waves:doubt([radius]) -> text | nil",
  doc = "Why waves:energy may be wrong by 10% or more, if there is a sign of that: too few samples "
    .. "in a period, too few cells in a wavelength, too few modes, or radii that disagree.",
}, function(source, radius)
  return (accuracy.doubt(source, extraction.index_of(source, radius)))
end)

---@param waves axil.Waves
---@return string
function Waves.__tostring(waves)
  local source = sources[waves]
  return ("waves '%s' at the radii %s, with %s = %s"):format(source.name,
    table.concat(source.radii, ", "), source.surfaces.mode_name, table.concat(source.modes, ", "))
end

---@param state axil.State
---@param observer axil.Observer
---@param order integer of the extrapolation
---@return axil.Waves
function radiation.new(state, observer, order)
  local surfaces, settings = recording.surfaces(state.setting), observer.settings
  local function description()
    return { name = observer.name, radii = { table.unpack(settings.radii) },
      modes = surfaces.modes(settings.highest_mode, state.setting) }
  end
  local waves, source = setmetatable(description(), Waves), description()
  source.order, source.setting, source.series, source.surfaces =
    order, state.setting, state.waves, surfaces
  source.warned = {}
  sources[waves] = source
  return waves
end

return radiation
