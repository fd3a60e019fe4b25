-- The law that the peak curvature obeys below a threshold, in x = log(distance):
-- log(peak) = c - 2 gamma x + a wiggle of period Delta / (2 gamma).
local Series = require "axil.series"
local fit = require "axil.series.fit"

local scaling = {}

scaling.FEWEST_RUNS = 4
local FEWEST_FOR_WIGGLE = 9
-- Fewer cycles than this could be a bend in the line, and fewer runs in each an alias.
local LEAST_CYCLES, RUNS_PER_CYCLE = 1.5, 3
-- The share of the line's scatter that a wiggle may leave, and still be believed.
local LEFT_BY_WIGGLE = 0.6
local TRIED_PERIODS, CURVE_SAMPLES = 60, 200

---@class axil.Scaling
---@field gamma number
---@field gamma_error number
---@field period? number the echoing period, Delta
---@field period_error? number
---@field wiggle? number its amplitude in log(peak)
---@field residual number the rms in log(peak)
---@field decades number
---@field points axil.Series
---@field curve axil.Series
local Scaling = { __name = "scaling law" }

---@return string
function Scaling:__tostring()
  return ("gamma = %.4f +- %.4f, from %d runs over %.1f decades; %s"):format(self.gamma,
    self.gamma_error, #self.points, self.decades,
    self.period and ("echoing period %.2f +- %.2f"):format(self.period, self.period_error)
      or "no wiggle is resolved, and one would bias gamma")
end

---@param runs axil.ThresholdRun[]
---@param threshold number
---@return axil.Series # the peaks against their relative distance, in order
function scaling.points(runs, threshold)
  local points = Series.new { name = "peak curvature", x_name = "distance" }
  for _, run in ipairs(runs) do
    points:append(math.abs(run.parameter / threshold - 1), run.peak_curvature)
  end
  return points:sorted()
end

---@param points axil.Series
---@return number[] x, number[] y
local function logarithms(points)
  local x, y = {}, {}
  for k = 1, #points do x[k], y[k] = math.log(points.x[k]), math.log(points.y[k]) end
  return x, y
end

---@param law number[] c and gamma; with a wiggle, also its cosine and sine parts and Delta
---@param x number
---@return number
local function predicted(law, x)
  local line = law[1] - 2 * law[2] * x
  if #law == 2 then return line end
  local phase = 4 * math.pi * law[2] / law[5] * x
  return line + law[3] * math.cos(phase) + law[4] * math.sin(phase)
end

---@param points axil.Series
---@param wavelength? number of a wiggle, in x
---@return number[] law, number[] errors, number rms
local function linear_fit(points, wavelength)
  local rows, xs, ys = {}, logarithms(points)
  for k, x in ipairs(xs) do
    local phase = wavelength and 2 * math.pi * x / wavelength
    rows[k] = { 1, -2 * x, phase and math.cos(phase), phase and math.sin(phase) }
  end
  return fit.linear(rows, ys, "search:fit")
end

---@param points axil.Series
---@param guess number[]
---@return number[] law, number[] errors, number rms
local function refit(points, guess)
  if #guess == 2 then return linear_fit(points) end
  local xs, ys = logarithms(points)
  return fit.nonlinear(function(law)
    local residuals = {}
    for k, x in ipairs(xs) do residuals[k] = predicted(law, x) - ys[k] end
    return residuals
  end, guess, "search:fit")
end

---The best line, with a wiggle if the points show one whose period they can fix.
---@param points axil.Series
---@return number[]
local function first_guess(points)
  local line, _, scatter = linear_fit(points)
  if #points < FEWEST_FOR_WIGGLE or scatter < 1e-9 then return line end
  local span = math.log(points.x[#points] / points.x[1])
  local longest, shortest = span / LEAST_CYCLES, RUNS_PER_CYCLE * span / (#points - 1)
  local best, least = line, LEFT_BY_WIGGLE * scatter * math.sqrt((#points - 5) / (#points - 2))
  for k = 0, TRIED_PERIODS do
    local wavelength = shortest * (longest / shortest) ^ (k / TRIED_PERIODS)
    local law, _, rms = linear_fit(points, wavelength)
    if rms < least then
      law[5] = 2 * law[2] * wavelength
      best, least = k > 0 and k < TRIED_PERIODS and law or line, rms
    end
  end
  return best
end

---Each error is the standard one, plus the most that the value moves when the threshold is put at
---an end of its bracket.
---@param runs axil.ThresholdRun[] dispersed, and outside the bracket
---@param bracket { lower: number, upper: number, value: number }
---@return axil.Scaling
function scaling.fit(runs, bracket)
  local points = scaling.points(runs, bracket.value)
  local law, standard, rms = refit(points, first_guess(points))
  local low = refit(scaling.points(runs, bracket.lower), law)
  local high = refit(scaling.points(runs, bracket.upper), law)
  local function error_of(k)
    return standard[k] + math.max(math.abs(low[k] - law[k]), math.abs(high[k] - law[k]))
  end

  local nearest, ratio = points.x[1], points.x[#points] / points.x[1]
  local curve = Series.new { name = ("γ = %.3f"):format(law[2]), x_name = points.x_name }
  for k = 0, CURVE_SAMPLES do
    local distance = nearest * ratio ^ (k / CURVE_SAMPLES)
    curve:append(distance, math.exp(predicted(law, math.log(distance))))
  end
  return setmetatable({ gamma = law[2], gamma_error = error_of(2), period = law[5],
    period_error = law[5] and error_of(5), wiggle = law[5] and math.sqrt(law[3] ^ 2 + law[4] ^ 2),
    residual = rms, decades = math.log(ratio, 10), points = points, curve = curve }, Scaling)
end

return scaling
