-- Least squares on plain lists. Errors assume independent residuals of one variance.
local errors = require "axil.util.errors"
local numerics = require "axil.native.numerics"
local schema = require "axil.util.schema"

local fit = {}

---The combination of basis functions nearest to y. With as many samples as coefficients nothing
---measures the scatter, and the errors are infinite.
---@param rows number[][] rows[i][k] is basis function k at sample i
---@param y number[]
---@param owner? string the caller's name, for messages
---@return number[] coefficients
---@return number[] standard_errors
---@return number rms_residual
function fit.linear(rows, y, owner)
  owner = owner or "fit"
  schema.argument(owner, "rows", schema.table, rows)
  schema.argument(owner, "y", schema.table, y)
  local coefficients, standard_errors, rms_residual = numerics.linear_fit(rows, y)
  if not coefficients then errors.raise("%s: %s", owner, standard_errors) end
  return coefficients, standard_errors, rms_residual
end

---The parameters, near a guess, that minimise the sum of squared residuals.
---@param residuals fun(parameters: number[]): number[]
---@param guess number[]
---@param owner? string the caller's name, for messages
---@return number[] parameters
---@return number[] standard_errors
---@return number rms_residual
function fit.nonlinear(residuals, guess, owner)
  local parameters, standard_errors = numerics.nonlinear_fit(residuals, guess, #residuals(guess))
  if not parameters then errors.raise("%s: %s", owner or "fit", standard_errors) end
  local squares, left = 0, residuals(parameters)
  for _, residual in ipairs(left) do squares = squares + residual ^ 2 end
  return parameters, standard_errors, math.sqrt(squares / #left)
end

return fit
