-- Watches whether a run can be trusted. docs/accuracy.md gives the signs, and how their limits were
-- calibrated. All that is kept is in own.saved.health, and the steps do not depend on it.
local errors = require "axil.errors"
local finder = require "axil.horizon.finder"
local mesh = require "axil.simulation.mesh"
local model = require "axil.simulation.model"
local point = require "axil.point"
local surface = require "axil.horizon.surface"
local symbol = require "axil.trace.symbol"
local tables = require "axil.tables"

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
---@param own axil.State
---@param sign axil.Sign
---@return number
local function limit_of(own, sign)
  return LIMITS[sign] * (sign == "constraints" and own.saved.parameters.order == 6 and 2 or 1)
end

-- A look costs about half a step. Looks come more often as the constraints near their limit, since
-- a violation can peak and pass within a few steps.
local FEWEST_STEPS, STEPS_AT_THE_LIMIT, MOST_STEPS = 5, 3, 64
-- The data show little of what is to come, and on a coarse grid it comes within a few dozen steps.
local SHARE_OF_THE_PAST = 1 / 4
-- Times the square of a cell's width. In a very weak field, the constraints hold little else.
local ROUND_OFF = 1e-12
-- Of a horizon's radius. What is wrong nearer than this mostly falls in, and shows in its mass.
local MARGIN = 1.4
-- Of its mass in the time of its radius: a horizon that grows more slowly is nearly stationary.
local QUIET_GROWTH = 1e-3

---How far the Einstein constraints are from zero.
---@param p table
---@return axil.Value
function health.violation(p)
  return math.sqrt(p.hamiltonian ^ 2 + p.momentum_r ^ 2 / p.g_rr + p.momentum_z ^ 2 / p.g_zz)
end

---The size of the terms that must cancel in the constraints.
---@param p table
---@return axil.Value
function health.size_of_terms(p)
  local sum = 8 * math.pi * p.G * math.abs(p.rho)
  for _, name in ipairs { "g_rr", "g_rz", "g_zz", "W" } do
    local g, rate = p[name], p.d_n(p[name])
    sum = sum + (math.abs(p.d_r(p.d_r(g))) + math.abs(p.d_z(p.d_z(g)))) / p.W ^ 2
      + (rate ^ 2 + math.abs(rate) / p.scale) / p.W ^ 2
  end
  return sum
end

---The physical size of those terms. Where there is none, as in a wave of pure gauge, they count.
---@param p table
---@return axil.Value
local function curvature(p)
  return math.max(math.sqrt(math.abs(p.kretschmann)) + 8 * math.pi * p.G * math.abs(p.rho),
    health.size_of_terms(p) / 4)
end

---@param p table
---@return axil.Value
local function scalar_gradient(p)
  local sum = 0
  for _, phi in ipairs { p.phi_re, p.phi_im } do
    sum = sum + p.d_n(phi) ^ 2 + p.d_r(phi) ^ 2 / p.g_rr + p.d_z(phi) ^ 2 / p.g_zz
  end
  return math.sqrt(sum)
end

---@class axil.Gauges what a look needs, made once
---@field graph axil.Graph
---@field nodes axil.Node[]
---@field far number[] the widths in r and z of the base grid's cells where the near zone ends

---@type table<axil.State, axil.Gauges>
local prepared = setmetatable({}, { __mode = "k" })

---@param own axil.State
---@return axil.Gauges
local function prepare(own)
  local graph, nodes, far = symbol.graph(), {}, {}
  -- These functions have no branches, so they need none of tracing's costly checks.
  local _ <close> = symbol.begin(graph, {})
  local p = point.new({ owner = "the health check", setting = own.setting, derived = true,
    derivatives = true }, function(name) return symbol.variable(graph, name) end)
  for k, f in ipairs { health.violation, curvature, scalar_gradient } do
    nodes[k] = symbol.of(graph, f(p)).node
  end
  local extent, scale = own.saved.extent, own.setting.scale
  local dr, dz, levels = mesh.spacing(own, { 0, extent.r + scale }, { 0, extent.z + scale })
  for k, widths in ipairs { dr, dz } do
    far[k] = math.max(4 * widths[1] * 2 ^ levels[1], 2 * widths[2] * 2 ^ levels[2])
  end
  return { graph = graph, nodes = nodes, far = far }
end

---@alias axil.Peak { value: number, r: number, z: number }

---About the curvature on the widest of some horizons, which the margin would hide.
---@param horizons axil.Surface[]
---@param n integer
---@return number
local function curvature_on(horizons, n)
  local least = math.huge
  for _, horizon in ipairs(horizons) do
    local sphere = horizon.topology == "sphere" and n + 1 or n
    least = math.min(least, (sphere / horizon.areal_radius) ^ 2)
  end
  return horizons[1] and least or 0
end

---The peaks in the near zone, outside some horizons.
---@param own axil.State
---@param horizons axil.Surface[]
---@return { violation: axil.Peak, curvature: axil.Peak, gradient: axil.Peak, roughness: axil.Peak }
local function peaks_outside(own, horizons)
  prepared[own] = prepared[own] or prepare(own)
  local with, curves = prepared[own], {}
  for k, horizon in ipairs(horizons) do
    local curve = surface.curve(horizon)
    for i, z in ipairs(curve.z) do
      curve.r[i] = MARGIN * curve.r[i]
      curve.z[i] = horizon.topology == "sphere" and horizon.z + MARGIN * (z - horizon.z) or z
    end
    curves[k] = curve
  end
  local violation, size, gradient, roughness = table.unpack(
    model.accepted(own.evolution:peaks(with.graph, with.nodes, curves, table.unpack(with.far))))
  local dr, dz = mesh.spacing(own, { violation.r }, { violation.z })
  violation.value = math.max(0, violation.value - ROUND_OFF / math.min(dr[1], dz[1]) ^ 2)
  size.value = math.max(size.value, curvature_on(horizons, own.setting.n))
  return { violation = violation, curvature = size, gradient = gradient, roughness = roughness }
end

---Adds up the changes in the horizons' mass that Einstein's equations do not allow: any loss and,
---while they are nearly stationary, any gain that no flux explains.
---@param own axil.State
---@param kept axil.Health
local function follow_horizon_mass(own, kept)
  local series, tracking = own.series, own.saved.tracking
  local mass, matter, waves = series.horizon_mass, series.horizon_flux,
    series.horizon_gravitational_flux
  if not (mass and matter and waves and tracking and own.saved.horizons) then return end
  local radius, last = own.saved.horizons[1].areal_radius, math.min(#mass, #matter, #waves)
  for k = math.max(2, kept.sample + 1), last do
    -- The masses of several holes do not add up to that of their common horizon.
    if mass.x[k - 1] >= tracking.born then
      local change = mass.y[k] / mass.y[k - 1] - 1
      local rate = (matter.y[k] + waves.y[k] + matter.y[k - 1] + waves.y[k - 1]) / (2 * mass.y[k])
      local quiet = math.abs(rate) * radius < QUIET_GROWTH
      kept.horizon = kept.horizon
        + (quiet and change - rate * (mass.x[k] - mass.x[k - 1]) or math.min(change, 0))
    end
  end
  kept.sample = last
end

---How many times its limit the worst sign has reached.
---@param own axil.State
---@return number
function health.severity(own)
  local kept, worst = own.saved.health, 0
  for sign in pairs(LIMITS) do
    local amount = kept[sign] or kept.flaw and kept.flaw.sign == sign and kept.flaw.amount or 0
    worst = math.max(worst, math.abs(amount) / limit_of(own, sign))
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
---@param own axil.State
---@return string?
function health.doubt(own)
  local flaw = own.saved.health.flaw
  return flaw and ("not resolved from t = %.4g: %s near r = %.3g, z = %.3g"):format(flaw.t,
    FINDINGS[flaw.sign](flaw.amount), flaw.r, flaw.z)
end

---@param own axil.State
---@return string
function health.summary(own)
  return health.doubt(own) or ("healthy: the constraints hold to %.0e of their terms"):format(
    math.max(own.saved.health.constraints, 1e-16))
end

---@param own axil.State
---@return string
local function remedy(own)
  local parameters, flaw = own.saved.parameters, assert(own.saved.health.flaw)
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

---@param own axil.State
---@param sign axil.Sign
---@param amount number
---@param place { r: number, z: number }
local function judge(own, sign, amount, place)
  local kept = own.saved.health
  if kept.flaw or math.abs(amount) <= limit_of(own, sign) then return end
  kept.flaw = { sign = sign, amount = amount, t = own.evolution:clock(), r = place.r, z = place.z }
  if hushes > 0 or own.saved.parameters.health == "silent" then return end
  errors.warn("%sthe run is %s. Its results may be wrong by 10%% or more. %s",
    errors.user_position(), health.doubt(own), remedy(own))
end

---@param own axil.State
local function look(own)
  local kept, horizons = own.saved.health, own.saved.horizons or {}
  local t, _, steps = own.evolution:clock()
  local peaks, searched = peaks_outside(own, horizons), false
  local limit = limit_of(own, "constraints")
  local function scale()
    -- What came before a horizon may have been inside it.
    return math.max(peaks.curvature.value, #horizons > kept.holes and 0 or kept.curvature, 1e-300)
  end
  if not kept.flaw and peaks.violation.value > limit * scale() then
    -- Nothing that happens inside a horizon matters, and there may be one that is not tracked.
    local found = finder.search(own, horizons)
    horizons, searched = table.move(horizons, 1, #horizons, #found + 1, found), true
    peaks = #horizons > 0 and peaks_outside(own, horizons) or peaks
  end
  kept.curvature, kept.holes = scale(), #(own.saved.horizons or {})
  local violation = peaks.violation.value / kept.curvature
  kept.constraints = math.max(kept.constraints, math.min(violation, 1e3))
  kept.gradient = math.max(kept.gradient, peaks.gradient.value, 1e-300)
  -- A loss counts for less once the field has faded.
  kept.scalar = kept.scalar + (t - kept.t) * peaks.gradient.value / kept.gradient
    * math.min(peaks.roughness.value / kept.gradient, 1e100)
  follow_horizon_mass(own, kept)

  judge(own, "constraints", math.min(violation, 1e3), peaks.violation)
  judge(own, "scalar", kept.scalar, peaks.roughness)
  if horizons[1] then
    judge(own, "horizon", kept.horizon, { r = horizons[1].greatest_radius, z = horizons[1].z })
  end
  local _, substeps = own.evolution:depth()
  local interval = (kept.flaw or searched) and MOST_STEPS or math.max(FEWEST_STEPS, math.min(
    MOST_STEPS, SHARE_OF_THE_PAST * steps * substeps,
    STEPS_AT_THE_LIMIT * limit / violation))
  kept.t, kept.next = t, steps + math.max(1, math.floor(interval) // substeps)
end

---Looks at the run if that is due.
---@param own axil.State
function health.keep_up(own)
  if select(3, own.evolution:clock()) >= own.saved.health.next then look(own) end
end

---The record of a run that nothing is known of yet.
---@param t number
---@param steps integer
---@return axil.Health
function health.blank(t, steps)
  return { next = steps + 1, t = t, curvature = 0.0, gradient = 0.0, holes = 0, constraints = 0.0,
    scalar = 0.0, horizon = 0.0, sample = 0 }
end

---Looks at the initial data. The cells may miss a feature altogether, and show no sign of it.
---@param own axil.State
---@param shape axil.DataShape
function health.start(own, shape)
  local whole = { r = { 0, 0 }, z = { 0, 0 }, size = { r = shape.scale, z = shape.scale } }
  for _, feature in ipairs(shape.features or { not own.saved.horizons and whole or nil }) do
    local place = { r = (feature.r[1] + feature.r[2]) / 2, z = (feature.z[1] + feature.z[2]) / 2 }
    local dr, dz = mesh.spacing(own, { place.r }, { place.z })
    judge(own, "cells", math.max(dr[1] / feature.size.r, dz[1] / feature.size.z), place)
  end
  look(own)
end

return health
