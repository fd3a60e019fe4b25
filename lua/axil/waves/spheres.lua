-- Waves with non-compact z: multipoles on spheres about the origin.
--
-- The mean of the metric over a sphere is taken for a Schwarzschild-Tangherlini background,
-- g_ab dx^a dx^b + rho^2 dOmega^2 with a, b over (t, R), in whatever coordinates. The rest is its
-- perturbation: h_ab Y, h_aA = j_a Y_A and h_AB = rho^2 (K Y Omega_AB + G Y_AB). docs/waves.md has
-- the gauge-invariant combination of those.
local calculus = require "axil.trace.calculus"
local geometry = require "axil.physics.geometry"
local harmonics = require "axil.physics.harmonics"
local matter = require "axil.physics.matter"
local sampler = require "axil.waves.sampler"
local symbol = require "axil.trace.symbol"
local weyl = require "axil.waves.weyl"

local spheres = { mode_name = "l", lowest_gravitational = 2 }

local project = sampler.project

local SPARE_ANGLES = 24 -- keep the multipoles beyond those wanted from aliasing
local NEIGHBOUR = 1e-6 -- how far, relative to its radius, a second sphere lies outside each
local PANELS = 8 -- of Simpson's rule, between one radius and the next

---@param highest integer
---@param setting axil.Setting
---@return integer[]
function spheres.modes(highest, setting)
  local modes = {}
  for l = 0, highest, setting.reflect and 2 or 1 do modes[#modes + 1] = l end
  return modes
end

---The fields in polar coordinates, each index along a sphere being that of a unit vector.
---@param setting axil.Setting
---@return table<string, axil.Symbol>
local function expressions_of(setting)
  local graph, n, d = symbol.graph(), setting.n, calculus.derivative
  local function v(name) return symbol.variable(graph, name) end
  local R = math.sqrt(v "r" ^ 2 + v "z" ^ 2)
  local s, c, g_rr, g_rz, g_zz = v "r" / R, v "z" / R, v "g_rr", v "g_rz", v "g_zz"
  local polar = c ^ 2 * g_rr - 2 * s * c * g_rz + s ^ 2 * g_zz
  local all = {
    tt = v "g_tt", tR = s * v "g_tr" + c * v "g_tz",
    RR = s ^ 2 * g_rr + 2 * s * c * g_rz + c ^ 2 * g_zz,
    t_theta = c * v "g_tr" - s * v "g_tz", R_theta = s * c * (g_rr - g_zz) + (c ^ 2 - s ^ 2) * g_rz,
  }
  -- A strong wave changes the sum of the sphere's components at second order, but not its area.
  local shear = math.log(polar / v "W")
  for name, value in pairs { size = v "W" * math.exp(shear / (n + 1)), shear = shear,
    re = v "phi_re", im = v "phi_im" } do
    all[name], all[name .. "_t"] = value, d(value, "t")
    all[name .. "_R"] = s * d(value, "r") + c * d(value, "z")
  end
  local time, outward = geometry.BASIS.t, { t = 0, r = s, z = c }
  all.T_tt, all.T_tR, all.T_RR = matter.stress(v, time, time), matter.stress(v, time, outward),
    matter.stress(v, outward, outward)
  all.weyl, all.weyl_factor, all.weyl_rate = weyl(graph, setting)
  return all
end

---@class axil.Multipole weights that project onto a scalar, vector and tensor harmonic
---@field l integer
---@field scalar number[]
---@field vector number[]
---@field tensor number[]

---@param modes integer[]
---@param setting axil.Setting
---@return number[] angles, number[] mean, axil.Multipole[]
local function weights_of(modes, setting)
  local n = setting.n
  local count = 2 * (modes[#modes] + (n + SPARE_ANGLES) // 2)
  local all_angles, weights = harmonics.quadrature(count, n)
  local angles, mean, multipoles = {}, {}, {}
  for k, l in ipairs(modes) do multipoles[k] = { l = l, scalar = {}, vector = {}, tensor = {} } end
  for j = 1, setting.reflect and count // 2 or count do
    local angle, weight = all_angles[j], (setting.reflect and 2 or 1) * weights[j]
    angles[j], mean[j] = angle, weight / geometry.sphere_area(n + 1)
    for _, multipole in ipairs(multipoles) do
      local l = multipole.l
      local Y, Y_theta, Y_tensor = harmonics.at(l, n, math.sin(angle), math.cos(angle))
      multipole.scalar[j] = weight * Y
      if l >= spheres.lowest_gravitational then
        multipole.vector[j] = weight * Y_theta / harmonics.eigenvalue(l, n)
        multipole.tensor[j] = weight * Y_tensor / harmonics.tensor_norm(l, n)
      end
    end
  end
  return angles, mean, multipoles
end

---@class axil.Background
---@field R number
---@field size number (rho / R)^2
---@field size_t number
---@field size_R number
---@field rho number
---@field rho_t number
---@field rho_R number
---@field up_t number nabla^t rho
---@field up_R number
---@field f number the square |nabla rho|^2
---@field volume number sqrt(-det g_ab)
---@field inverse_tR number
---@field inverse_RR number

---@param ring table<string, number[]>
---@param R number
---@param mean number[]
---@return axil.Background
local function background_of(ring, R, mean)
  local tt, tR, RR = project(ring.tt, mean), project(ring.tR, mean), project(ring.RR, mean)
  local b = { R = R, size = project(ring.size, mean), size_t = project(ring.size_t, mean),
    size_R = project(ring.size_R, mean) }
  local determinant = tt * RR - tR ^ 2
  b.rho, b.volume = R * math.sqrt(b.size), math.sqrt(-determinant)
  b.rho_t, b.rho_R = b.rho * b.size_t / (2 * b.size), b.rho * (1 / R + b.size_R / (2 * b.size))
  b.inverse_tR, b.inverse_RR = -tR / determinant, tt / determinant
  b.up_t = RR / determinant * b.rho_t + b.inverse_tR * b.rho_R
  b.up_R = b.inverse_tR * b.rho_t + b.inverse_RR * b.rho_R
  b.f = b.up_t * b.rho_t + b.up_R * b.rho_R
  return b
end

---The energy that crosses the sphere, per unit of t and of area, from the stress tensor.
---@param b axil.Background
---@param tt number
---@param tR number
---@param RR number
---@return number
local function flux_of(b, tt, tR, RR)
  return b.inverse_tR * (tR * b.rho_t - tt * b.rho_R) + b.inverse_RR * (RR * b.rho_t - tR * b.rho_R)
end

---@param ring table<string, number[]>
---@param b axil.Background
---@param setting axil.Setting
---@return number[] fluxes of all the waves at each node, times 16 pi G
local function local_fluxes(ring, b, setting)
  local n, fluxes = setting.n, {}
  for j, rate in ipairs(ring.shear_t) do
    local slope = ring.shear_R[j]
    fluxes[j] = n / (2 * (n + 1)) * flux_of(b, rate ^ 2, rate * slope, slope ^ 2)
      + 16 * math.pi * setting.G * flux_of(b, ring.T_tt[j], ring.T_tR[j], ring.T_RR[j])
  end
  return fluxes
end

---The master function, scaled to tend to G far away. It is a multipole of the mass within the
---sphere, so an uneven flux of energy changes it too; `memory` is the rate that makes up for that.
---@param ring table<string, number[]>
---@param b axil.Background
---@param multipole axil.Multipole
---@param n integer
---@return number value, number memory
local function master_function(ring, b, multipole, n)
  local p, lambda, Y = n + 1, harmonics.eigenvalue(multipole.l, n), multipole.scalar
  local function with_slope(name, weights) -- along nabla rho
    return project(ring[name], weights),
      b.up_t * project(ring[name .. "_t"], weights) + b.up_R * project(ring[name .. "_R"], weights)
  end
  local size, size_slope = with_slope("size", Y)
  local K = size / b.size
  local K_slope = (size_slope - K * (b.up_t * b.size_t + b.up_R * b.size_R)) / b.size
  local G, G_slope = with_slope("shear", multipole.tensor)
  local h = b.up_t ^ 2 * project(ring.tt, Y) + 2 * b.up_t * b.up_R * project(ring.tR, Y)
    + b.up_R ^ 2 * project(ring.RR, Y)
  local j = b.R * (b.up_t * project(ring.t_theta, multipole.vector)
    + b.up_R * project(ring.R_theta, multipole.vector))

  local shift = j / b.rho - b.rho * G_slope / 2
  local invariant_K = K + lambda * G / p - 2 * shift
  local Q = h - b.rho * (K_slope + lambda * G_slope / p) + (n * (1 - b.f) - 2 * b.f) * shift
  local H = lambda - p + p * (p + 1) * (1 - b.f) / 2
  return p / lambda * (invariant_K + p * Q / H), p / lambda * b.rho * project(ring.flux, Y) / H
end

---@param ring table<string, number[]> with `weyl` complete, and `flux`
---@param b axil.Background
---@param multipole axil.Multipole
---@param n integer
---@return table<string, number> by channel
local function channels_of(ring, b, multipole, n)
  local spread, Y, values = b.rho ^ ((n + 1) / 2), multipole.scalar, { scalar_power = 0 }
  for _, part in ipairs { "re", "im" } do
    local rate, slope = project(ring[part .. "_t"], Y), project(ring[part .. "_R"], Y)
    values[part] = spread * project(ring[part], Y)
    values.scalar_power = values.scalar_power
      + spread ^ 2 * flux_of(b, rate ^ 2, rate * slope, slope ^ 2)
  end
  if multipole.l >= spheres.lowest_gravitational then
    local unit = spread * math.sqrt(harmonics.tensor_norm(multipole.l, n) / 2)
    local master, memory = master_function(ring, b, multipole, n)
    values.master, values.memory = unit * master, unit * memory
    values.psi4 = unit * (n + 1) * project(ring.weyl, multipole.tensor)
  end
  return values
end

---@param radius number
---@param angles number[]
---@return { r: number[], z: number[] }
local function sphere(radius, angles)
  local r, z = {}, {}
  for j, angle in ipairs(angles) do
    r[j], z[j] = radius * math.sin(angle), radius * math.cos(angle)
  end
  return { r = r, z = z }
end

---@param radii number[]
---@param modes integer[]
---@param setting axil.Setting
---@return axil.Probe
function spheres.probe(radii, modes, setting)
  local angles, mean, multipoles = weights_of(modes, setting)
  local surfaces = {}
  for k, R in ipairs(radii) do
    surfaces[2 * k - 1], surfaces[2 * k] = sphere(R, angles), sphere(R * (1 + NEIGHBOUR), angles)
  end
  local sample = sampler.new(expressions_of(setting), surfaces)

  return function(evolution)
    local rings, readings = sample(evolution), {}
    for k, R in ipairs(radii) do
      local ring, outside = rings[2 * k - 1], rings[2 * k]
      for j, rate in ipairs(ring.weyl_rate) do
        local slope = (outside.weyl_rate[j] - rate) / NEIGHBOUR
        ring.weyl[j] = ring.weyl[j] + ring.weyl_factor[j] * slope
      end
      local b = background_of(ring, R, mean)
      ring.flux = local_fluxes(ring, b, setting)
      readings[k] = { radius = b.rho, modes = {},
        rate = b.f > 0 and (b.volume * b.up_R - b.rho_t) / b.f or 0 / 0 }
      for _, multipole in ipairs(multipoles) do
        readings[k].modes[multipole.l] = channels_of(ring, b, multipole, setting.n)
      end
    end
    return readings
  end
end

---The retarded time at each radius of the present slice. At the first it is t - rho.
---@param radii number[]
---@param setting axil.Setting
---@param evolution axil.Evolution
---@return number[]
function spheres.clocks(radii, setting, evolution)
  local angles, mean = weights_of({ 0 }, setting)
  local places, surfaces = { radii[1] }, { sphere(radii[1], angles) }
  for k = 2, #radii do
    for step = 1, 2 * PANELS do
      places[#places + 1] = radii[k - 1] + (radii[k] - radii[k - 1]) * step / (2 * PANELS)
      surfaces[#places] = sphere(places[#places], angles)
    end
  end
  local u, slopes, clocks = evolution:clock(), {}, {}
  for k, ring in ipairs(sampler.new(expressions_of(setting), surfaces)(evolution)) do
    local b = background_of(ring, places[k], mean)
    slopes[k] = -(b.volume * b.up_t + b.rho_R) / b.f
    if k == 1 then
      u = u - b.rho
    elseif k % 2 == 1 then
      u = u + (places[k] - places[k - 2]) * (slopes[k - 2] + 4 * slopes[k - 1] + slopes[k]) / 6
    end
    if k % (2 * PANELS) == 1 then clocks[#clocks + 1] = u end
  end
  return clocks
end

---@param read fun(channel: string): axil.Series
---@return axil.Series
function spheres.strain(read)
  return read "master" + (read "memory" / read "rate"):antiderivative()
end

---The energy in a gravitational multipole that crosses a sphere, per unit of u, times 16 pi G.
---@param read fun(channel: string): axil.Series
---@return axil.Series
function spheres.gravitational_power(read)
  return (read("master"):derivative() + read "memory" / read "rate") ^ 2
end

return spheres
