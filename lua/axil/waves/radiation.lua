-- The object that sim:record_waves returns: waveforms and energies, from what has been sampled.
local Series = require "axil.analysis.series"
local errors = require "axil.errors"
local fit = require "axil.analysis.fit"
local ignored = require "axil.ignored"
local manual = require "axil.manual"
local recording = require "axil.waves.recording"
local schema = require "axil.schema"

local radiation = {}

---@class axil.Waves
---@field name string
---@field radii number[]
---@field modes integer[]
local Waves = { __name = "waves", __index = {} }

---@class axil.WaveSource
---@field name string
---@field radii number[]
---@field modes integer[]
---@field order integer
---@field setting axil.Setting
---@field series table<string, axil.Series> the simulation's
---@field surfaces table
---@field owner? string the method that is running

---@type table<axil.Waves, axil.WaveSource>
local sources = setmetatable({}, { __mode = "k" })

local FEWEST_SAMPLES = 6

---@param source axil.WaveSource
---@param index integer
---@param channel string
---@param mode? integer
---@return axil.Series
local function stored(source, index, channel, mode)
  local key = recording.key(source.name, index, channel, mode)
  return source.series[key] or errors.raise("%s: the series '%s' is missing", source.owner, key)
end

---For each mode, a function that gives any channel at one radius, against the retarded time.
---@param source axil.WaveSource
---@param index integer
---@return fun(mode?: integer): fun(channel: string): axil.Series
local function reader(source, index)
  local rate = stored(source, index, "rate")
  if #rate < FEWEST_SAMPLES then
    errors.raise("%s: too little has been recorded; evolve the simulation first", source.owner)
  end
  for k, value in ipairs(rate.y) do
    if value ~= value then
      errors.raise("%s: the radius %g was inside a black hole at t = %.6g", source.owner,
        source.radii[index], rate.x[k])
    end
  end
  local clock = rate:antiderivative() + source.series[source.name].y[index]
  return function(mode)
    return function(channel)
      local series = channel == "rate" and rate or stored(source, index, channel, mode)
      return Series.new { x = clock.y, y = series.y, x_name = "u" }
    end
  end
end

---Series at infinity, by a fit in powers of 1 / radius at each retarded time.
---@param source axil.WaveSource
---@param at fun(index: integer): axil.Series
---@param exponents integer[] the first is 0
---@return axil.Series
local function extrapolated(source, at, exponents)
  local count, rows, sum = #source.radii, {}, 0
  for index = 1, count do
    local nearness = source.radii[1] / stored(source, index, "radius"):mean()
    rows[index] = {}
    for term = 1, math.min(#exponents, count) do rows[index][term] = nearness ^ exponents[term] end
  end
  local all, first, last = {}, -math.huge, math.huge
  for index = 1, count do
    all[index] = at(index)
    first, last = math.max(first, all[index].x[1]), math.min(last, all[index].x[#all[index]])
  end
  if last <= first or #all[1]:window(first, last) < FEWEST_SAMPLES then
    errors.raise("%s: light has not yet gone from the first radius to the last; evolve further, "
      .. "or give one radius", source.owner)
  end
  for index = 1, count do
    local unit = {}
    for k = 1, count do unit[k] = k == index and 1 or 0 end
    sum = sum + fit.linear(rows, unit, source.owner)[1] * all[index]
  end
  return sum
end

---Which radius is meant; nothing, for infinity.
---@param source axil.WaveSource
---@param radius? number
---@return integer?
local function index_of(source, radius)
  if radius == nil then return nil end
  schema.argument(source.owner, "radius", schema.choice(source.radii), radius)
  for index, known in ipairs(source.radii) do
    if known == radius then return index end
  end
end

---@param source axil.WaveSource
---@param channel string
---@param mode any
---@param radius? number
---@return axil.Series
local function waveform(source, channel, mode, radius)
  local surfaces, known = source.surfaces, {}
  local lowest = (channel == "re" or channel == "im") and -math.huge
    or surfaces.lowest_gravitational
  for _, each in ipairs(source.modes) do known[#known + 1] = each >= lowest and each or nil end
  mode = schema.argument(source.owner, surfaces.mode_name, schema.choice(known), mode)

  local function at(index)
    local read = reader(source, index)(mode)
    return channel == "strain" and surfaces.strain(read) or read(channel)
  end
  -- The modes on a circle disperse, so they have no waveform at infinity.
  local index, exponents = index_of(source, radius) or source.setting.circle and #source.radii, {}
  for k = 0, source.order do exponents[k + 1] = k end
  return (index and at(index) or extrapolated(source, at, exponents))
    :named(("%s, %s = %d"):format(channel, surfaces.mode_name, mode))
end

---The power in some modes at one radius.
---@param source axil.WaveSource
---@param field "gravitational" | "scalar"
---@param modes integer[]
---@param index integer
---@return axil.Series
local function power_at(source, field, modes, index)
  local reader_of = reader(source, index)
  local sum = 0 * reader_of() "rate"
  for _, mode in ipairs(modes) do
    local read = reader_of(mode)
    if field == "scalar" then
      sum = sum + read "scalar_power" / read "rate"
    elseif mode >= source.surfaces.lowest_gravitational then
      sum = sum + source.surfaces.gravitational_power(read) / (16 * math.pi * source.setting.G)
    end
  end
  return sum
end

---The scalar's flux is conserved, and needs no extrapolation. The terms in 1 / radius of the
---gravitational one are time derivatives, which add up to nothing.
---@param source axil.WaveSource
---@param field "gravitational" | "scalar"
---@param modes integer[]
---@param index? integer
---@return axil.Series
local function power(source, field, modes, index)
  local function at(each) return power_at(source, field, modes, each) end
  if index or field == "scalar" then return at(index or #source.radii) end
  return extrapolated(source, at, { 0, 2 })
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
    .. "radius it is extrapolated to infinity or, on the circle, taken at the outermost one.",
}, function(source, mode, radius) return waveform(source, "strain", mode, radius) end)

method("psi4", {
  usage = "waves:psi4(l [, radius]) -> series",
  doc = "One multipole of R Psi4, or of its equivalent in higher dimensions, from the Weyl tensor. "
    .. "At infinity it is the second derivative of waves:strain. It is not recorded on the circle.",
}, function(source, l, radius)
  if source.setting.circle then
    errors.raise("waves:psi4: there is none on the circle; use waves:strain")
  end
  return waveform(source, "psi4", l, radius)
end)

method("scalar", {
  usage = "waves:scalar(mode [, radius]) -> re, im",
  doc = "One mode of Phi, with its fall-off taken out, as two series. A massive field is slower "
    .. "than light and cannot be extrapolated, so give a radius for one.",
}, function(source, mode, radius)
  return waveform(source, "re", mode, radius), waveform(source, "im", mode, radius)
end)

method("power", {
  usage = "waves:power([radius]) -> gravitational, scalar",
  doc = "The energy that leaves per unit of time, in all the recorded modes, as two series.",
}, function(source, radius)
  local index = index_of(source, radius)
  return power(source, "gravitational", source.modes, index):named "gravitational power",
    power(source, "scalar", source.modes, index):named "scalar power"
end)

method("energy", {
  usage = "waves:energy([radius]) -> total, gravitational, scalar",
  doc = "The energy that has left so far. Compare the radii to judge its error.",
}, function(source, radius)
  local index = index_of(source, radius)
  local gravitational = power(source, "gravitational", source.modes, index):integral()
  local scalar = power(source, "scalar", source.modes, index):integral()
  return gravitational + scalar, gravitational, scalar
end)

method("spectrum", {
  usage = "waves:spectrum([radius]) -> gravitational, scalar",
  doc = "The energy that has left in each multipole, or in each Kaluza-Klein mode of the circle, "
    .. "as two series. For the frequencies within one, take the spectrum of its waveform.",
}, function(source, radius)
  local index, spectra = index_of(source, radius), {}
  for k, field in ipairs { "gravitational", "scalar" } do
    spectra[k] = Series.new { name = field .. " energy", x_name = source.surfaces.mode_name }
    for _, mode in ipairs(source.modes) do
      if mode >= 0 then
        local pair = { mode, mode > 0 and source.modes[1] < 0 and -mode or nil }
        spectra[k]:append(mode, power(source, field, pair, index):integral())
      end
    end
  end
  return spectra[1], spectra[2]
end)

---@param waves axil.Waves
---@return string
function Waves.__tostring(waves)
  local source = sources[waves]
  return ("waves '%s' at the radii %s, with %s = %s"):format(source.name,
    table.concat(source.radii, ", "), source.surfaces.mode_name, table.concat(source.modes, ", "))
end

---@param own axil.State
---@param observer axil.Observer
---@param order integer of the extrapolation
---@return axil.Waves
function radiation.new(own, observer, order)
  local surfaces, settings = recording.surfaces(own.setting), observer.settings
  local function description()
    return { name = observer.name, radii = { table.unpack(settings.radii) },
      modes = surfaces.modes(settings.highest_mode, own.setting) }
  end
  local waves, source = setmetatable(description(), Waves), description()
  source.order, source.setting, source.series, source.surfaces =
    order, own.setting, own.waves, surfaces
  sources[waves] = source
  return waves
end

return radiation
