-- Samples of one quantity against another: histories, slices and spectra. The methods here hand
-- a series on to other modules.
local base = require "axil.series.base"
local csv = require "axil.util.csv"
local models = require "axil.series.models"
local schema = require "axil.util.schema"
local spectrum = require "axil.series.spectrum"

require "axil.series.samples"
require "axil.series.arithmetic"
require "axil.series.extrema"
require "axil.series.calculus"

---@class axil.Series
local methods = base.methods

local FIT_CURVE_SAMPLES = 200

methods.fit = base.method("fit", {
  usage = "series:fit(model [, options]) -> fit",
  doc = 'Fits a model by least squares. The model is "line" (intercept, slope), "polynomial" '
    .. '(c0, c1, ...), "power" (amplitude, exponent), "exponential" (amplitude, rate), '
    .. '"ringdown" (amplitude, rate, omega, phase, offset), or your '
    .. "own function(x, p) with a guess for p. Powers and exponentials are fitted to log |y|. The "
    .. "result has parameters, their standard errors, the rms residual and a curve to plot; "
    .. "called with x, it gives the model's value.",
  options = models.options,
  example = "local s = axil.series { x = { 1, 2, 3, 4 }, y = { 3.1, 0.74, 0.34, 0.19 } }\n"
    .. 'local fit = s:fit("power")\nprint(fit.parameters.exponent, fit.errors.exponent, fit(5))',
},
---@param self axil.Series
---@param model string|axil.Model
---@param options? table
---@return axil.Fit
function(self, model, options)
  base.need_samples(self, "series:fit", 1)
  base.need_finite(self, "series:fit")
  local result, x = models.fit(self, model, options), self:sorted().x
  result.curve = base.adopt({}, {}, type(model) == "string" and model .. " fit" or "fit",
    self.x_name)
  -- Spaced like the samples, so that the curve is as smooth on a logarithmic axis.
  local parts = math.ceil(FIT_CURVE_SAMPLES / #x)
  for i = 1, #x do
    for part = 0, (i == #x and 0 or x[i + 1] == x[i] and -1 or parts - 1) do
      local position = part == 0 and x[i] or x[i] + (x[i + 1] - x[i]) * part / parts
      result.curve:append(position, result(position))
    end
  end
  return result
end)

local spectrum_options = schema.options("series:spectrum", {
  { "window", schema.choice { "hann", "blackman", "none" }, default = "hann",
    doc = "The taper. Blackman's shows weaker lines; none makes the narrowest." },
  { "frequency", schema.choice { "angular", "cyclic" }, default = "angular",
    doc = "Radians, or cycles, per unit of x." },
})

methods.spectrum = base.method("spectrum", {
  usage = "series:spectrum([options]) -> series",
  doc = "The amplitude against frequency: a cos(omega x) makes a line of height a at omega. The "
    .. "mean is removed, and uneven samples are first interpolated to even ones.",
  options = spectrum_options,
},
---@param self axil.Series
---@param options? table
---@return axil.Series
function(self, options)
  options = spectrum_options:check(options)
  base.need_samples(self, "series:spectrum", 4)
  base.need_finite(self, "series:spectrum")
  local x, y = spectrum.amplitudes(base.interpolant(self, "series:spectrum"), options.window)
  local cyclic = options.frequency == "cyclic"
  for k = 1, cyclic and #x or 0 do x[k] = x[k] / (2 * math.pi) end
  return base.adopt(x, y, "spectrum of " .. self.name, cyclic and "frequency" or "omega")
end)

local csv_options = csv.options("series:write_csv")

methods.write_csv = base.method("write_csv", {
  usage = "series:write_csv(file [, options])",
  doc = "Writes x and y as CSV, under a header of their names. axil.write_csv takes several.",
  options = csv_options,
},
---@param self axil.Series
---@param file string
---@param options? table
function(self, file, options)
  local header, rows = csv.columns { self }
  csv.write(file, header, rows, csv_options, options)
end)

return base.Series
