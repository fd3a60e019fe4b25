-- Fits one damped oscillation about a constant, with no first guess.
local Interpolant = require "axil.series.interpolant"
local errors = require "axil.util.errors"
local fit = require "axil.series.fit"

local ringdown = {}

local FEWEST_SAMPLES = 8
local SAMPLES_FOR_GUESS = 400
local GOLDEN = (math.sqrt(5) - 1) / 2

---@type axil.Model
local function model(x, p)
  return p.offset + p.amplitude * math.exp(p.rate * x) * math.cos(p.omega * x + p.phase)
end

---Prony's method: such a signal obeys y(x + 2 lag) = a y(x + lag) + b y(x) + c.
---@param curve axil.Interpolant on 0 <= x <= 1
---@param lag number
---@param count integer of the equations
---@return number? rate, number? omega
local function prony(curve, lag, count)
  local rows, later = {}, {}
  for k = 1, count do
    local x = (1 - 2 * lag) * (k - 1) / (count - 1)
    rows[k], later[k] = { curve:value(x + lag), curve:value(x), 1 }, curve:value(x + 2 * lag)
  end
  local solved, terms = pcall(fit.linear, rows, later)
  if not solved or terms[1] ^ 2 + 4 * terms[2] >= 0 then return nil end
  return math.log(-terms[2]) / (2 * lag), math.acos(terms[1] / (2 * math.sqrt(-terms[2]))) / lag
end

---One sample from each of so many stretches, at irregular places, so that no frequency aliases.
---@param x number[]
---@param y number[]
---@param count integer
---@return number[] x, number[] y
local function thinned(x, y, count)
  if count >= #x then return x, y end
  local few_x, few_y = {}, {}
  for k = 1, count do
    local index = 1 + math.floor((k - 1 + k * GOLDEN % 1) * #x / count)
    few_x[k], few_y[k] = x[index], y[index]
  end
  return few_x, few_y
end

---The best of Prony's answers, with the amplitudes that go with it. A short lag is swamped by
---noise, and a long one aliases.
---@param curve axil.Interpolant on 0 <= x <= 1
---@param x number[] some of its samples
---@param y number[]
---@return number[]? guess rate, omega, amplitude, phase, offset
local function first_guess(curve, x, y)
  local lag, best, least = 1 / 4, nil, math.huge
  while lag > 0.5 / #curve.x do
    local rate, omega = prony(curve, lag, #x)
    local rows = {}
    for k, position in ipairs(rate and x or {}) do
      local envelope = math.exp(rate * position)
      rows[k] = { envelope * math.cos(omega * position), envelope * math.sin(omega * position), 1 }
    end
    local solved, terms, _, residual = pcall(fit.linear, rows, y)
    if solved and residual < least then
      best = { rate, omega, math.sqrt(terms[1] ^ 2 + terms[2] ^ 2), math.atan(-terms[2], terms[1]),
        terms[3] }
      least = residual
    end
    lag = lag / 2
  end
  return best
end

---@param x number[] from 0 to 1
---@param y number[] at most 1 in size
---@param guess number[]
---@param owner string
---@return number[] values, number[] deviations, number residual
local function descend(x, y, guess, owner)
  -- A guess sets the scale of its parameter, and one that is 0 but for round-off would mislead.
  for k, value in ipairs(guess) do guess[k] = k ~= 3 and math.abs(value) < 1e-6 and 0 or value end
  local exp, cos, residuals = math.exp, math.cos, {}
  return fit.nonlinear(function(values)
    local rate, omega, amplitude, phase, offset = table.unpack(values)
    for k = 1, #x do
      residuals[k] = offset + amplitude * exp(rate * x[k]) * cos(omega * x[k] + phase) - y[k]
    end
    return residuals
  end, guess, owner)
end

---A guess from a few samples of a long series, if it explains most of the variance.
---@param curve axil.Interpolant
---@param x number[]
---@param y number[]
---@return number[]?
local function quick_guess(curve, x, y)
  local few_x, few_y = thinned(x, y, SAMPLES_FOR_GUESS)
  local guess = #few_x < #x / 2 and first_guess(curve, few_x, few_y)
  if not guess then return nil end
  local settled, values, _, residual = pcall(descend, few_x, few_y, guess, "")
  local squares = 0
  for _, value in ipairs(settled and few_y or {}) do squares = squares + (value - values[5]) ^ 2 end
  return settled and residual ^ 2 < 0.25 * squares / #few_y and values or nil
end

---@param x number[]
---@param y number[]
---@param owner string
---@return table parameters, table errors, axil.Model
function ringdown.fit(x, y, owner)
  local start, span, size, s, unit_y = x[1], x[#x] - x[1], 0, {}, {}
  for k = 1, #x do
    if #x < FEWEST_SAMPLES or k > 1 and x[k] <= x[k - 1] then
      errors.raise("%s: a ringdown needs %d samples or more, in order", owner, FEWEST_SAMPLES)
    end
    size = math.max(size, math.abs(y[k]))
  end
  for k = 1, #x do s[k], unit_y[k] = (x[k] - start) / span, size > 0 and y[k] / size or 0 end
  local curve = Interpolant.new(s, unit_y)
  local guess = quick_guess(curve, s, unit_y) or first_guess(curve, s, unit_y)
  if not guess then errors.raise("%s: the series does not oscillate", owner) end
  local values, deviations = descend(s, unit_y, guess, owner)

  local function named(v)
    return { rate = v[1], omega = v[2], amplitude = v[3], phase = v[4], offset = v[5] }
  end
  local p, spread = named(values), named(deviations)
  local growth = math.exp(-p.rate * start / span)
  for key, factor in pairs { rate = 1 / span, omega = 1 / span, amplitude = size * growth,
    offset = size } do
    p[key], spread[key] = factor * p[key], factor * spread[key]
  end
  if p.amplitude == 0 or math.abs(p.amplitude) == math.huge then
    errors.raise("%s: the amplitude is beyond the range of numbers; set 'about' near the data",
      owner)
  end
  p.phase = (p.phase - p.omega * start + math.pi) % (2 * math.pi) - math.pi
  -- Away from the data, these two also carry the errors of the rate and the frequency.
  spread.amplitude = spread.amplitude + math.abs(p.amplitude * start) * spread.rate
  spread.phase = spread.phase + math.abs(start) * spread.omega
  return p, spread, model
end

return ringdown
