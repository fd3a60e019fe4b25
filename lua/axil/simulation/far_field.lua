-- The leading term of a quantity far from the centre, with an estimate of its error.
local fit = require "axil.series.fit"
local quantity = require "axil.core.quantity"

local far_field = {}

-- Radii form a geometric ladder. A fit takes WINDOW of them, and the next starts STRIDE later.
local RUNG, MOST_RADII, WINDOW, STRIDE = 2 ^ (1 / 8), 52, 12, 4
local SPOILT_CELLS = 2
local ANGLES = 48
local MOST_TERMS = 4

-- A term in 1 / radius that a fit lacks shows only a third of itself in a move by one STRIDE.
local SAFETY = 4

local ROUND_OFF = 1e-15 -- of the metric, which is near 1

---@class axil.Quadrature points on a surface of unit radius, and their weights
---@field r number[]
---@field z number[] with periodic z, these do not grow with the radius
---@field weights number[]

---A cylinder with periodic z, otherwise a sphere.
---@param state axil.State
---@return axil.Quadrature
local function unit_surface(state)
  local surface = { r = {}, z = {}, weights = {} }
  if state.setting.circle then
    local positions, widths = state.evolution:axis "z"
    surface.z, surface.weights = positions:row(1), widths:row(1)
    for k = 1, #surface.z do surface.r[k] = 1 end
    return surface
  end
  for k = 1, ANGLES do -- Gauss's two-point rule
    local offset = (k % 2 == 0 and 1 or -1) * math.sqrt(1 / 12)
    local angle = 2 * math.pi * ((k - 1) // 2 + 0.5 + offset) / ANGLES
    surface.r[k], surface.z[k] = math.sin(angle), math.cos(angle)
    surface.weights[k] = surface.r[k] ^ state.setting.n
  end
  return surface
end

---The mean of an expression over the surface at each radius.
---@param state axil.State
---@param value axil.Symbol
---@param radii number[]
---@return number[]
local function surface_means(state, value, radii)
  local surface, rs, zs = unit_surface(state), {}, {}
  for _, radius in ipairs(radii) do
    for k, z in ipairs(surface.z) do
      rs[#rs + 1], zs[#zs + 1] = radius * surface.r[k], state.setting.circle and z or radius * z
    end
  end
  local values, means = quantity.at(state, value, rs, zs, true):row(1), {}
  for rung = 1, #radii do
    local sum, total = 0, 0
    for k, weight in ipairs(surface.weights) do
      sum, total = sum + weight * values[(rung - 1) * #surface.z + k], total + weight
    end
    means[rung] = sum / total
  end
  return means
end

---The powers of 1 / radius in a fit, the most needed first: the square of the leading term is
---always there, and the others come with the gauge.
---@param power integer of the leading term
---@return integer[]
local function exponents_for(power)
  local exponents = { 0, power }
  for exponent = 1, MOST_TERMS do
    if exponent ~= power then exponents[#exponents + 1] = exponent end
  end
  return exponents
end

---@param values number[] on the ladder
---@param first integer
---@param exponents integer[]
---@param terms integer
---@return number limit at infinity
---@return number standard_error
local function extrapolate(values, first, exponents, terms)
  local rows = {}
  for k = 1, WINDOW do
    rows[k] = {}
    for term = 1, terms do rows[k][term] = RUNG ^ ((1 - k) * exponents[term]) end
  end
  local window = table.move(values, first, first + WINDOW - 1, 1, {})
  local coefficients, errors = fit.linear(rows, window)
  return coefficients[1], errors[1]
end

---Radii beyond the data and all that they have radiated, but short of the outermost cells, where
---dissipation and the nearness of infinity bend the field.
---@param state axil.State
---@return number[] radii, boolean clear false if there is no such room, so that they lie farther in
local function ladder(state)
  local extent, axes = state.saved.extent, state.setting.circle and { "r" } or { "r", "z" }
  local reach, outermost = 0, math.huge
  for _, axis in ipairs(axes) do
    local positions = state.evolution:axis(axis):row(1)
    reach = math.max(reach, extent[axis])
    outermost = math.min(outermost, math.abs(positions[#positions - SPOILT_CELLS]))
  end
  local wanted = 2.5 * reach + 1.5 * state.evolution:clock()
  local radii = { math.min(wanted, outermost / RUNG ^ (WINDOW + STRIDE - 1)) }
  while #radii < WINDOW + STRIDE or #radii < MOST_RADII and radii[#radii] * RUNG < outermost do
    radii[#radii + 1] = radii[#radii] * RUNG
  end
  return radii, radii[1] == wanted
end

---The limit of radius^power times a quantity's mean, where the power is a monopole's. Near the
---centre higher terms spoil a fit, and far out wide cells and round-off do, so it takes the fit
---that moves least with one term fewer and with its window farther out.
---@param state axil.State
---@param f fun(p: table): axil.Value
---@return number limit, number error which is infinite once radiation has filled the grid
function far_field.monopole(state, f)
  local n = state.setting.n
  local power = state.setting.circle and n - 1 or n
  local radii, clear = ladder(state)
  local values = surface_means(state, quantity.expression(state, f, "sim:charges"), radii)
  for k, radius in ipairs(radii) do values[k] = values[k] * radius ^ power end

  local exponents, best, least = exponents_for(power), 0, math.huge
  for first = 1, #radii - WINDOW - STRIDE + 1, STRIDE do
    for terms = 2, MOST_TERMS do
      local limit, scatter = extrapolate(values, first, exponents, terms)
      local moves = math.abs(limit - extrapolate(values, first, exponents, terms - 1))
        + math.abs(limit - extrapolate(values, first + STRIDE, exponents, terms))
      local uncertainty = SAFETY * (scatter + moves)
        + ROUND_OFF * n ^ 2 * radii[first + WINDOW - 1] ^ power
      if uncertainty < least then best, least = limit, uncertainty end
    end
  end
  return best, clear and least or math.huge
end

return far_field
