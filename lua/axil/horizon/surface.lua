-- A closed surface around the axis, as plain data, and what follows from its coordinates alone.
local geometry = require "axil.physics.geometry"

local surface = {}

---@alias axil.Topology "sphere" | "cylinder"

---@class axil.Outline the logarithm of a coordinate radius, as a Fourier series
---@field topology axil.Topology
---@field z number a sphere's centre; where a cylinder is widest
---@field modes number[] of 1, cos x, cos 2x, ... in a sphere's angle x from the +z axis; of 1,
---cos x, sin x, cos 2x, ... in a cylinder's x
---@field warp? number[] the series of 2 pi z / circle - x on a cylinder, which is 0 at x = pi
---@field circle? number a cylinder's period in z

---@class axil.Surface: axil.Outline
---@field area number
---@field mass number
---@field areal_radius number
---@field least_radius number
---@field greatest_radius number
---@field polar_length? number this and the rest, once the finder has measured it
---@field equatorial_length? number
---@field residual? number
---@field flux? number
---@field gravitational_flux? number

local FITTED_MODES = 33
local FEWEST_SEGMENTS = 128

---A series in 1, cos x, sin x, cos 2x, ...
---@param modes number[]
---@param x number
---@return number
local function periodic_sum(modes, x)
  local sum, c, s, turn_cos, turn_sin = modes[1] or 0, 1, 0, math.cos(x), math.sin(x)
  for k = 2, #modes, 2 do
    c, s = c * turn_cos - s * turn_sin, s * turn_cos + c * turn_sin
    sum = sum + modes[k] * c + (modes[k + 1] or 0) * s
  end
  return sum
end

---The coordinate radius at x: on a sphere, the angle from the +z axis.
---@param outline axil.Outline
---@param x number
---@return number
function surface.radius(outline, x)
  local modes, sum = outline.modes, outline.modes[1]
  if outline.topology == "cylinder" then return math.exp(periodic_sum(modes, x)) end
  for k = 2, #modes do sum = sum + modes[k] * math.cos((k - 1) * x) end
  return math.exp(sum)
end

---The image of z in (-circle / 2, circle / 2].
---@param z number
---@param circle number | false
---@return number
function surface.wrap(z, circle)
  return circle and z - circle * math.ceil(z / circle - 0.5) or z
end

---The geometric mean of the radius.
---@param outline axil.Outline
---@return number
function surface.size(outline)
  local modes, warp, mean = outline.modes, outline.warp or {}, outline.modes[1]
  for k = 2, math.min(#modes, #warp) - 1, 2 do -- weighted by dz / dx
    mean = mean + k / 4 * (modes[k] * warp[k + 1] - modes[k + 1] * warp[k])
  end
  return math.exp(mean)
end

---Whether a point of the axis is inside.
---@param outline axil.Outline
---@param z number
---@param circle number | false
---@return boolean
function surface.holds(outline, z, circle)
  if outline.topology == "cylinder" then return true end
  local height = surface.wrap(z - outline.z, circle)
  return math.abs(height) < surface.radius(outline, height > 0 and 0 or math.pi)
end

---Points from a sphere's upper pole to its lower, or along a cylinder from -circle / 2 upward.
---@param outline axil.Outline
---@param parts? integer into which to divide each of the usual segments
---@return { r: number[], z: number[] }
function surface.curve(outline, parts)
  local r, z, segments = {}, {}, (parts or 1) * math.max(FEWEST_SEGMENTS, 2 * #outline.modes)
  for k = 0, segments do
    if outline.topology == "sphere" then
      local angle = math.pi * k / segments
      local radius = surface.radius(outline, angle)
      r[k + 1] = k < segments and radius * math.sin(angle) or 0.0
      z[k + 1] = outline.z + radius * math.cos(angle)
    else
      local turns = k / segments - 0.5
      local x = 2 * math.pi * turns
      local warp = k % segments > 0 and periodic_sum(outline.warp or {}, x) or 0
      r[k + 1], z[k + 1] = surface.radius(outline, x), outline.circle * (turns + warp / 2 / math.pi)
    end
  end
  return { r = r, z = z }
end

---The outward normal of a cylinder's curve at one of its points, of length 1 in the coordinates.
---@param curve { r: number[], z: number[] }
---@param k integer
---@return number n_r, number n_z
function surface.normal(curve, k)
  local last, z = #curve.z, curve.z
  local before, after = k > 1 and k - 1 or last - 1, k < last and k + 1 or 2
  local dr = curve.r[after] - curve.r[before]
  local dz = z[after] - z[before] + (after < before and z[last] - z[1] or 0)
  local length = math.sqrt(dr ^ 2 + dz ^ 2)
  return dz / length, -dr / length
end

---The r of a cylinder's curve at a height, between its points.
---@param curve { r: number[], z: number[] }
---@param z number from -circle / 2 to circle / 2
---@return number
function surface.width_at(curve, z)
  local low, high = 1, #curve.z
  while high - low > 1 do
    local middle = (low + high) // 2
    if curve.z[middle] <= z then low = middle else high = middle end
  end
  local part = (z - curve.z[low]) / (curve.z[high] - curve.z[low])
  return (1 - part) * curve.r[low] + part * curve.r[high]
end

---A sphere's image under z -> -z.
---@param sphere axil.Surface
---@return axil.Surface
function surface.mirror_image(sphere)
  local image = {}
  for key, value in pairs(sphere) do image[key] = value end
  image.z, image.modes = -sphere.z, {}
  for k, mode in ipairs(sphere.modes) do image.modes[k] = k % 2 == 0 and -mode or mode end
  return image
end

---@param z number its centre
---@param across number its half-width in r
---@param along number its half-length in z
---@return axil.Outline
function surface.ellipsoid(z, across, along)
  -- The series of -log |1 - q exp(2 i x)|.
  local q = (along - across) / (along + across)
  local modes = { math.log(2 * across * along / (across + along)) }
  for k = 1, q == 0 and 0 or FITTED_MODES - 1 do
    modes[k + 1] = k % 2 == 0 and q ^ (k // 2) / (k // 2) or 0.0
  end
  return { topology = "sphere", z = z, modes = modes }
end

---@param radius number
---@param circle number
---@return axil.Outline
function surface.tube(radius, circle)
  return { topology = "cylinder", z = 0.0, modes = { math.log(radius) }, circle = circle }
end

---The area of the static hole or uniform string of unit radius, and the power of the radius in it.
---@param topology axil.Topology
---@param setting axil.Setting
---@return number area, integer power
function surface.unit_area(topology, setting)
  if topology == "sphere" then return geometry.sphere_area(setting.n + 1), setting.n + 1 end
  return geometry.sphere_area(setting.n) * setting.circle, setting.n
end

---The radius and mass of the static hole or uniform string that has a given area.
---@param topology axil.Topology
---@param area number
---@param setting axil.Setting
---@return number radius, number mass
function surface.static_equivalent(topology, area, setting)
  local unit, power = surface.unit_area(topology, setting)
  local radius = (area / unit) ^ (1 / power)
  return radius, power * area / (16 * math.pi * setting.G * radius)
end

return surface
