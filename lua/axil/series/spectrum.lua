-- The amplitude spectrum of a function known on an interval.
local errors = require "axil.util.errors"
local numerics = require "axil.native.numerics"

local spectrum = {}

-- Coefficients of 1, cos(2 pi s) and cos(4 pi s), with s from 0 to 1 across the record.
local WINDOWS = { hann = { 0.5, -0.5, 0 }, blackman = { 0.42, -0.5, 0.08 }, none = { 1, 0, 0 } }

-- Padding with zeros draws each line with enough points to place its top by interpolation.
local PADDING = 4

---Scaled so that a cos(omega x + phase) makes a line of height a at omega.
---@param curve axil.Interpolant
---@param window "hann"|"blackman"|"none"
---@return number[] omega, number[] amplitude
function spectrum.amplitudes(curve, window)
  local count, start, shape = #curve.x, curve.x[1], WINDOWS[window]
  local spacing = (curve.x[count] - start) / (count - 1)
  local values, weights, weight, sum = {}, {}, 0, 0
  for i = 1, count do
    local angle = 2 * math.pi * (i - 0.5) / count
    weights[i] = shape[1] + shape[2] * math.cos(angle) + shape[3] * math.cos(2 * angle)
    values[i] = curve:value(start + (i - 1) * spacing)
    weight, sum = weight + weights[i], sum + weights[i] * values[i]
  end
  if sum - sum ~= 0 then errors.raise("series:spectrum: the numbers are too large to add up") end
  local length = 2
  while length < PADDING * count do length = 2 * length end
  for i = 1, length do values[i] = i <= count and weights[i] * (values[i] - sum / weight) or 0 end

  local omega, amplitude = {}, numerics.fourier_magnitudes(values)
  for k = 1, #amplitude do
    omega[k], amplitude[k] = 2 * math.pi * (k - 1) / (length * spacing), 2 * amplitude[k] / weight
  end
  return omega, amplitude
end

return spectrum
