-- Judges whether a run can be trusted. docs/accuracy.md gives the signs and their limits.
-- All that is kept is in state.saved.health, and the steps do not depend on it.
local errors = require "axil.util.errors"
local tables = require "axil.util.tables"

local health = {}

---@alias axil.Sign "cells" | "constraints" | "scalar" | "horizon"

---@class axil.Flaw a sign that has passed its limit
---@field sign axil.Sign
---@field amount number
---@field t number
---@field r number
---@field z number

---@class axil.Health
---@field next integer the step of the next look
---@field t number of the last look
---@field curvature number the largest so far, or since the last horizon formed
---@field gradient number the scalar's largest so far
---@field holes integer how many horizons the last look knew
---@field constraints number the worst violation so far, over `curvature`
---@field scalar number the share of the scalar's amplitude that the grid may have lost
---@field horizon number the share of the horizons' mass that changed without a cause
---@field sample integer the last one of the series horizon_mass that was read
---@field flaw? axil.Flaw the first

local LIMITS = { cells = 0.8, constraints = 0.008, scalar = 0.025, horizon = 0.03 }
health.SIGNS = tables.sorted_keys(LIMITS)

---At order 6 the error lies at shorter wavelengths, where the constraints magnify it more.
---@param state axil.State
---@param sign axil.Sign
---@return number
function health.limit_of(state, sign)
  return LIMITS[sign] * (sign == "constraints" and state.saved.parameters.order == 6 and 2 or 1)
end

---How many times its limit the worst sign has reached.
---@param state axil.State
---@return number
function health.severity(state)
  local kept, worst = state.saved.health, 0
  for sign in pairs(LIMITS) do
    local amount = kept[sign] or kept.flaw and kept.flaw.sign == sign and kept.flaw.amount or 0
    worst = math.max(worst, math.abs(amount) / health.limit_of(state, sign))
  end
  return worst
end

local FINDINGS = {
  cells = function(amount) return ("a cell is %.2g times as wide as the data"):format(amount) end,
  constraints = function(amount)
    return ("the constraints are violated by %.2g%% of their terms"):format(100 * amount)
  end,
  scalar = function() return "the scalar field varies on too few cells" end,
  horizon = function(amount)
    return ("the horizon has %s %.2g%% of its mass without a cause"):format(
      amount < 0 and "lost" or "gained", 100 * math.abs(amount))
  end,
}

---Why a run cannot be trusted, if so.
---@param state axil.State
---@return string?
function health.doubt(state)
  local flaw = state.saved.health.flaw
  return flaw and ("not resolved from t = %.4g: %s near r = %.3g, z = %.3g"):format(flaw.t,
    FINDINGS[flaw.sign](flaw.amount), flaw.r, flaw.z)
end

---@param state axil.State
---@return string
function health.summary(state)
  return health.doubt(state) or ("healthy: the constraints hold to %.0e of their terms"):format(
    math.max(state.saved.health.constraints, 1e-16))
end

---@param state axil.State
---@return string
local function remedy(state)
  local parameters, flaw = state.saved.parameters, assert(state.saved.health.flaw)
  local grid, refine = parameters.grid, parameters.refine
  local doubled = ("nr = %d and nz = %d"):format(2 * grid.nr, 2 * grid.nz)
  if flaw.sign == "cells" then
    return "Use more cells, or 'r_scale' and 'z_scale' nearer the data's size"
  elseif flaw.t == 0 then
    return ("If that does not fall with %s, the data are no solution: a perturbation must be weak")
      :format(doubled)
  elseif refine and flaw.sign == "horizon" then
    return "Double 'refine.horizon_cells', and compare"
  elseif refine and refine.tolerance > 0 then
    return ("Run again with %s and 'refine.tolerance' = %.0e, and compare"):format(doubled,
      refine.tolerance / 2 ^ parameters.order)
  end
  return ("Run again with %s, and compare"):format(doubled)
end

local hushes = 0

---Holds the warning back until the result is closed, for a study that reports on its runs itself.
---@return table
function health.hush()
  hushes = hushes + 1
  return setmetatable({}, { __close = function() hushes = hushes - 1 end })
end

---@return boolean
function health.is_hushed()
  return hushes > 0
end

---@param state axil.State
---@param sign axil.Sign
---@param amount number
---@param place { r: number, z: number }
function health.judge(state, sign, amount, place)
  local kept = state.saved.health
  if kept.flaw or math.abs(amount) <= health.limit_of(state, sign) then return end
  kept.flaw = { sign = sign, amount = amount, t = state.evolution:clock(), r = place.r,
    z = place.z }
  if hushes > 0 or state.saved.parameters.health == "silent" then return end
  errors.warn("%sthe run is %s. Its results may be wrong by 10%% or more. %s",
    errors.user_position(), health.doubt(state), remedy(state))
end

---The record of a run that nothing is known of yet.
---@param t number
---@param steps integer
---@return axil.Health
function health.blank(t, steps)
  return { next = steps + 1, t = t, curvature = 0.0, gradient = 0.0, holes = 0, constraints = 0.0,
    scalar = 0.0, horizon = 0.0, sample = 0 }
end

return health
