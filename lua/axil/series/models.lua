-- The models that a series can be fitted to, and the result of a fit.
local errors = require "axil.util.errors"
local fit = require "axil.series.fit"
local ringdown = require "axil.series.ringdown"
local schema = require "axil.util.schema"
local tables = require "axil.util.tables"

local models = {}

local OWNER = "series:fit"

---@class axil.Fit called with x, it gives the model's value
---@field model string the formula
---@field parameters table<string|integer, number>
---@field errors table<string|integer, number> standard errors, under the same keys
---@field residual number the rms of data minus model
---@field curve axil.Series the model over the range of the data

---@alias axil.Model fun(x: number, parameters: table): number

local NAMES = { "line", "polynomial", "power", "exponential", "ringdown" }

models.type = schema.either(schema.choice(NAMES), schema.func("function(x, p)"))
models.type.choices = NAMES

models.options = schema.options(OWNER, {
  { "degree", schema.integer { min = 0, max = 20 }, doc = "The degree of a polynomial." },
  { "about", schema.number(), default_text = "0",
    doc = "A named model is written in x - about: a critical point, say." },
  { "guess", schema.type("a table of numbers, as { a = 1, omega = 20 }", function(guess)
    if type(guess) ~= "table" then return false end
    for key, value in pairs(guess) do
      if type(key) ~= "string" and math.type(key) ~= "integer" then return false end
      if not schema.number().accepts(value) then return false end
    end
    return next(guess) ~= nil
  end), doc = "Starting values for the parameters p of your own model." },
})

---@param keys (string|integer)[]
---@param values number[]
---@return table
local function keyed(keys, values)
  local result = {}
  for k, key in ipairs(keys) do result[key] = values[k] end
  return result
end

---@param x number[]
---@param y number[]
---@param keys string[] one for each power of x, from the constant up
---@return table parameters, table errors, axil.Model
local function fit_polynomial(x, y, keys)
  local rows = {}
  for i = 1, #x do
    rows[i] = {}
    for k = 1, #keys do rows[i][k] = x[i] ^ (k - 1) end
  end
  local coefficients, standard_errors = fit.linear(rows, y, OWNER)
  return keyed(keys, coefficients), keyed(keys, standard_errors), function(position, p)
    local value = 0
    for k = #keys, 1, -1 do value = value * position + p[keys[k]] end
    return value
  end
end

---Fits y = amplitude exp(slope stretch(x)) as a line through log |y|, so each decade counts alike.
---@param x number[]
---@param y number[]
---@param slope string that parameter's name
---@param stretch fun(x: number): number
---@return table parameters, table errors, axil.Model
local function fit_logarithm(x, y, slope, stretch)
  local sign, stretched, logarithms = y[1] < 0 and -1 or 1, {}, {}
  for i = 1, #x do
    if sign * y[i] <= 0 then
      errors.raise("%s: this model needs values of one sign, but the series reaches or crosses "
        .. "zero; fit a window of it, or the peaks of its absolute value", OWNER)
    end
    stretched[i], logarithms[i] = stretch(x[i]), math.log(sign * y[i])
  end
  local parameters, standard_errors = fit_polynomial(stretched, logarithms, { "amplitude", slope })
  parameters.amplitude = sign * math.exp(parameters.amplitude)
  if parameters.amplitude == 0 or math.abs(parameters.amplitude) == math.huge then
    errors.raise("%s: the amplitude is beyond the range of numbers; set 'about' near the data",
      OWNER)
  end
  standard_errors.amplitude = math.abs(parameters.amplitude) * standard_errors.amplitude
  return parameters, standard_errors, function(position, p)
    return p.amplitude * math.exp(p[slope] * stretch(position))
  end
end

---Each takes x, y, the variable's name and the degree. It returns the formula, the parameters,
---their errors and the model.
---@type table<string, fun(x: number[], y: number[], variable: string, degree: integer): ...>
local named = {
  line = function(x, y, variable)
    return "intercept + slope " .. variable, fit_polynomial(x, y, { "intercept", "slope" })
  end,
  polynomial = function(x, y, variable, degree)
    local keys, terms = {}, {}
    for k = 0, degree do
      keys[k + 1] = "c" .. k
      terms[k + 1] = "c" .. k .. (k > 0 and " " .. variable or "") .. (k > 1 and "^" .. k or "")
    end
    return table.concat(terms, " + "), fit_polynomial(x, y, keys)
  end,
  power = function(x, y, variable)
    for i = 1, #x do
      if x[i] == 0 or (x[i] < 0) ~= (x[1] < 0) then
        errors.raise("%s: a power law needs %s of one sign and never zero; fit a window of the "
          .. "series", OWNER, variable)
      end
    end
    return ("amplitude %s^exponent"):format(x[1] < 0 and "|" .. variable .. "|" or variable),
      fit_logarithm(x, y, "exponent", function(position) return math.log(math.abs(position)) end)
  end,
  exponential = function(x, y, variable)
    return ("amplitude exp(rate %s)"):format(variable),
      fit_logarithm(x, y, "rate", function(position) return position end)
  end,
  ringdown = function(x, y, variable)
    return ("offset + amplitude exp(rate %s) cos(omega %s + phase)"):format(variable, variable),
      ringdown.fit(x, y, OWNER)
  end,
}

---@param x number[]
---@param y number[]
---@param model axil.Model
---@param guess table
---@return table parameters, table errors
local function fit_function(x, y, model, guess)
  local keys, start = tables.sorted_keys(guess), {}
  for k, key in ipairs(keys) do start[k] = guess[key] end
  local strict = { __index = function(_, key)
    errors.raise("%s: the model reads the parameter %s, which 'guess' lacks", OWNER,
      schema.show(key))
  end }
  local parameters, standard_errors = fit.nonlinear(function(values)
    local p, residuals = setmetatable(keyed(keys, values), strict), {}
    for i = 1, #x do
      local value = model(x[i], p)
      if type(value) ~= "number" then
        errors.raise("%s: the model must return a number, not %s", OWNER, schema.show(value))
      end
      residuals[i] = value - y[i]
    end
    return residuals
  end, start, OWNER)
  return keyed(keys, parameters), keyed(keys, standard_errors)
end

---@param result axil.Fit
---@return string
local function describe(result)
  local lines = { "fit of " .. result.model }
  for _, key in ipairs(tables.sorted_keys(result.parameters)) do
    lines[#lines + 1] = ("  %-12s %.8g +- %.2g"):format(key, result.parameters[key],
      result.errors[key])
  end
  lines[#lines + 1] = ("  rms residual %.2g"):format(result.residual)
  return table.concat(lines, "\n")
end

---@param options table
---@param key string
---@param belongs boolean whether the model takes this option; if so, it needs it
---@param model string the model that takes it
local function check_belongs(options, key, belongs, model)
  if belongs and options[key] == nil then
    errors.raise("%s: %s needs '%s': %s", OWNER, model, key, models.options.by_key[key][2].text)
  elseif not belongs and options[key] ~= nil then
    errors.raise("%s: '%s' is only for %s", OWNER, key, model)
  end
end

---Fits a series of finite samples. The result has all but its curve.
---@param series axil.Series
---@param model string|axil.Model
---@param options? table
---@return axil.Fit
function models.fit(series, model, options)
  schema.argument(OWNER, "model", models.type, model)
  options = models.options:check(options)
  check_belongs(options, "degree", model == "polynomial", "a polynomial")
  check_belongs(options, "guess", not named[model], "your own model")

  local result, about, x, y = {}, options.about or 0, {}, series.y
  for i = 1, #series do x[i] = series.x[i] - about end
  if named[model] then
    local variable = about == 0 and series.x_name
      or ("(%s %s %.10g)"):format(series.x_name, about > 0 and "-" or "+", math.abs(about))
    result.model, result.parameters, result.errors, model =
      named[model](x, y, variable, options.degree)
  else
    check_belongs(options, "about", false, "the named models")
    ---@cast model -string
    result.model = ("a function of %s"):format(series.x_name)
    result.parameters, result.errors = fit_function(x, y, model, options.guess)
  end
  local squares = 0
  for i = 1, #x do squares = squares + (model(x[i], result.parameters) - y[i]) ^ 2 end
  result.residual = math.sqrt(squares / #x)
  return setmetatable(result, {
    __name = "fit",
    __tostring = describe,
    __call = function(_, position)
      return model(schema.argument("fit", "x", schema.number(), position) - about,
        result.parameters)
    end,
  })
end

return models
