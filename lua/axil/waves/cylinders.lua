-- Waves with periodic z: Kaluza-Klein modes on cylinders about the axis, in nearly flat space.
--
-- Each mode of the metric has one polarisation. For the wavenumber k = 0 it is measured by h_zz.
-- Otherwise it is measured by h_ww + (2 d_z h_rz - d_r h_zz) / (k^2 r), which is a component of the
-- Riemann tensor. Neither depends on the gauge.
local calculus = require "axil.trace.calculus"
local geometry = require "axil.physics.geometry"
local sampler = require "axil.waves.sampler"
local symbol = require "axil.trace.symbol"

local cylinders = { mode_name = "mode", lowest_gravitational = -math.huge }

local project = sampler.project

local SPARE_NODES = 24 -- keep the modes beyond those wanted from aliasing

---A negative mode is the sine that goes with a positive one's cosine.
---@param highest integer
---@param setting axil.Setting
---@return integer[]
function cylinders.modes(highest, setting)
  local modes = {}
  for mode = setting.reflect and 0 or -highest, highest do modes[#modes + 1] = mode end
  return modes
end

---@return table<string, axil.Symbol>
local function expressions_of()
  local graph, d, all = symbol.graph(), calculus.derivative, {}
  local function v(name) return symbol.variable(graph, name) end
  for name, value in pairs { sphere = v "W" - 1, circle = v "g_zz" - 1, re = v "phi_re",
    im = v "phi_im", bend = (2 * d(v "g_rz", "z") - d(v "g_zz", "r")) / v "r" } do
    all[name], all[name .. "_r"] = value, d(value, "r")
  end
  all.re_t, all.im_t = d(all.re, "t"), d(all.im, "t")
  return all
end

---@param ring table<string, number[]>
---@param weights number[]
---@param spread number r^(n / 2)
---@param k number
---@param n integer
---@return table<string, number> by channel
local function channels_of(ring, weights, spread, k, n)
  local function part(name) return spread * project(ring[name], weights) end
  local function strain(by)
    return math.sqrt(n * (n + 1) / 2)
      * (k == 0 and -part("circle" .. by) / n or part("sphere" .. by) + part("bend" .. by) / k ^ 2)
  end
  return { strain = strain "", strain_slope = strain "_r", re = part "re", im = part "im",
    scalar_power = -part "re_t" * part "re_r" - part "im_t" * part "im_r" }
end

---@param radii number[]
---@param modes integer[]
---@param setting axil.Setting
---@return axil.Probe
function cylinders.probe(radii, modes, setting)
  local n, circle, count = setting.n, setting.circle, 2 * modes[#modes] + SPARE_NODES
  local nodes, zs, surfaces, weights = setting.reflect and count // 2 or count, {}, {}, {}
  for j = 1, nodes do zs[j] = circle * (j - 0.5) / count end
  for k, radius in ipairs(radii) do
    surfaces[k] = { r = {}, z = zs }
    for j = 1, nodes do surfaces[k].r[j] = radius end
  end
  for _, mode in ipairs(modes) do
    local unit = math.sqrt((mode == 0 and 1 or 2) * geometry.sphere_area(n) * circle) / nodes
    weights[mode] = {}
    for j, z in ipairs(zs) do
      local phase = 2 * math.pi * math.abs(mode) * z / circle
      weights[mode][j] = unit * (mode < 0 and math.sin(phase) or math.cos(phase))
    end
  end
  local sample = sampler.new(expressions_of(), surfaces)

  return function(evolution)
    local readings = {}
    for k, ring in ipairs(sample(evolution)) do
      readings[k] = { radius = radii[k], rate = 1, modes = {} }
      for _, mode in ipairs(modes) do
        readings[k].modes[mode] =
          channels_of(ring, weights[mode], radii[k] ^ (n / 2), 2 * math.pi * mode / circle, n)
      end
    end
    return readings
  end
end

---The retarded time at each radius: that of light, which the massive modes trail.
---@param radii number[]
---@param _ axil.Setting
---@param evolution axil.Evolution
---@return number[]
function cylinders.clocks(radii, _, evolution)
  local clocks = {}
  for k, radius in ipairs(radii) do clocks[k] = evolution:clock() - radius end
  return clocks
end

---@param read fun(channel: string): axil.Series
---@return axil.Series
function cylinders.strain(read)
  return read "strain"
end

---The energy in a gravitational mode that crosses a cylinder, per unit of u, times 16 pi G.
---@param read fun(channel: string): axil.Series
---@return axil.Series
function cylinders.gravitational_power(read)
  return -read("strain"):derivative() * read "strain_slope"
end

return cylinders
