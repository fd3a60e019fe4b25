-- Waveforms and powers, from what has been sampled, at one radius or at infinity.
local Series = require "axil.series"
local errors = require "axil.util.errors"
local fit = require "axil.series.fit"
local recording = require "axil.waves.recording"
local schema = require "axil.util.schema"

local extraction = {}

---@class axil.WaveSource
---@field name string
---@field radii number[]
---@field modes integer[]
---@field order integer
---@field setting axil.Setting
---@field series table<string, axil.Series> the simulation's
---@field surfaces table
---@field warned table<string, boolean> the kinds of doubt that have been reported
---@field thinned? boolean every second sample is left out
---@field owner? string the method that is running

local FEWEST_SAMPLES = 6

---@param series axil.Series
---@return axil.Series with the same ends
local function every_second(series)
  local x, y = {}, {}
  for k = 1, #series do
    if k % 2 == 1 or k == #series then x[#x + 1], y[#y + 1] = series.x[k], series.y[k] end
  end
  return Series.new { x = x, y = y }
end

---@param source axil.WaveSource
---@param index integer
---@param channel string
---@param mode? integer
---@return axil.Series
local function stored(source, index, channel, mode)
  local key = recording.key(source.name, index, channel, mode)
  local series = source.series[key]
    or errors.raise("%s: the series '%s' is missing", source.owner, key)
  return source.thinned and every_second(series) or series
end

---For each mode, a function that gives any channel at one radius, against the retarded time.
---@param source axil.WaveSource
---@param index integer
---@return fun(mode?: integer): fun(channel: string): axil.Series
function extraction.reader(source, index)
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
function extraction.index_of(source, radius)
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
function extraction.waveform(source, channel, mode, radius)
  local surfaces, known = source.surfaces, {}
  local lowest = (channel == "re" or channel == "im") and -math.huge
    or surfaces.lowest_gravitational
  for _, each in ipairs(source.modes) do known[#known + 1] = each >= lowest and each or nil end
  mode = schema.argument(source.owner, surfaces.mode_name, schema.choice(known), mode)

  local function at(index)
    local read = extraction.reader(source, index)(mode)
    return channel == "strain" and surfaces.strain(read) or read(channel)
  end
  -- The modes with periodic z disperse, so they have no waveform at infinity.
  local index, exponents =
    extraction.index_of(source, radius) or source.setting.circle and #source.radii, {}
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
  local reader_of = extraction.reader(source, index)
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
function extraction.power(source, field, modes, index)
  local function at(each) return power_at(source, field, modes, each) end
  if index or field == "scalar" then return at(index or #source.radii) end
  return extrapolated(source, at, { 0, 2 })
end

---@param source axil.WaveSource
---@param modes integer[]
---@param index? integer
---@return number gravitational, number scalar
function extraction.energies(source, modes, index)
  return extraction.power(source, "gravitational", modes, index):integral(),
    extraction.power(source, "scalar", modes, index):integral()
end

return extraction
