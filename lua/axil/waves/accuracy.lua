-- Signs that the energy of recorded waves is wrong. docs/validation.md has their record.
local extraction = require "axil.waves.extraction"
local recording = require "axil.waves.recording"
local tables = require "axil.util.tables"

local accuracy = {}

local FEWEST_CELLS = 6 -- in a wavelength
local MOST_BY_THINNING, MOST_IN_LAST_MODE, MOST_BY_EXTRAPOLATION = 0.1, 0.1, 0.25 -- of the energy
-- Whoever stops below this mode wants the quadrupole alone.
local LEAST_LAST_MODE = 4

---@param source axil.WaveSource
---@param modes integer[]
---@param index? integer
---@return number
local function energy_in(source, modes, index)
  local gravitational, scalar = extraction.energies(source, modes, index)
  return gravitational + scalar
end

---How much the energy changes, as a share of it, when every second sample is left out.
---@param source axil.WaveSource
---@param index? integer
---@param energy number
---@return number
local function change_by_thinning(source, index, energy)
  local enough, thinned = pcall(energy_in, tables.merged(source, { thinned = true }), source.modes,
    index)
  return enough and math.abs(thinned / energy - 1) or math.huge
end

---The waves' mean wavelength at a radius, and the width of a cell there as their peak passed.
---@param source axil.WaveSource
---@param index integer
---@return number wavelength, number cell, number interval between samples
local function lengths_at(source, index)
  local reader_of, slopes, bends, activity = extraction.reader(source, index), 0, 0, nil
  for _, mode in ipairs(source.modes) do
    local read = reader_of(mode)
    local gravitational = mode >= source.surfaces.lowest_gravitational
      and source.surfaces.strain(read) / math.sqrt(16 * math.pi * source.setting.G) or nil
    for _, waveform in ipairs { read "re", read "im", gravitational } do
      local slope = waveform:derivative()
      activity = slope ^ 2 + (activity or 0)
      slopes, bends = slopes + (slope ^ 2):integral(), bends + (slope:derivative() ^ 2):integral()
    end
  end
  ---@cast activity axil.Series
  local peak = 1
  for k, value in ipairs(activity.y) do peak = value > activity.y[peak] and k or peak end
  -- A record from an older checkpoint lacks the first of the cells, or all.
  local cells = source.series[recording.key(source.name, index, "cell")]
  return 2 * math.pi * math.sqrt(slopes / bends), cells and cells.y[peak - #activity + #cells] or 0,
    (activity.x[#activity] - activity.x[1]) / (#activity - 1)
end

---Why the energy at a radius, or at infinity, is in doubt, if it is.
---@param source axil.WaveSource
---@param index? integer
---@return string? doubt, string? cause, string? remedy
function accuracy.doubt(source, index)
  local energy, outermost = energy_in(source, source.modes, index), index or #source.radii
  if energy == 0 then return nil end
  local wavelength, cell, interval = lengths_at(source, outermost)
  local few_cells = wavelength < FEWEST_CELLS * cell
  -- Either fault can look like the other, so the coarser of the two spacings takes the blame.
  if few_cells and cell > interval then
    return ("not resolved at the radius %g: a wavelength spans %.1f cells"):format(
      source.radii[outermost], wavelength / cell), "cells", "use more cells there, or smaller radii"
  elseif few_cells or change_by_thinning(source, index, energy) > MOST_BY_THINNING then
    return "not resolved in time: a period has too few samples", "samples",
      "record them with a smaller 'every'"
  end
  local last, within = source.modes[#source.modes], energy_in(source, source.modes, outermost)
  local share = last >= LEAST_LAST_MODE and energy_in(source, { last }, outermost) / within or 0
  if share > MOST_IN_LAST_MODE then
    return ("not resolved in angle: the last mode, %d, has %.0f%% of the energy"):format(last,
      100 * share), "modes", "record them with a larger 'highest_mode'"
  elseif math.abs(energy / within - 1) > MOST_BY_EXTRAPOLATION then
    return ("not resolved in radius: the energy is %.3g at the last, and %.3g when extrapolated")
      :format(within, energy), "radii", "compare the radii, and other resolutions"
  end
end

return accuracy
