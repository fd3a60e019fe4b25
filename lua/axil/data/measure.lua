-- Finds the place and size of a profile that is known only as a formula.
local errors = require "axil.util.errors"
local probe = require "axil.data.probe"
local scalar = require "axil.data.scalar"
local symbol = require "axil.trace.symbol"

local measure = {}

local DECADES, SPREAD_SAMPLES, EVEN_SAMPLES = 5, 120, 60

-- Of |Phi|^2 relative to its peak: the body of a pulse, and all that adds to its mass.
local BODY, OUTSKIRTS = math.exp(-2), 1e-8

-- The solver searches the outskirts for features down to this fraction of their size.
local FINEST_SEARCH = 1 / 14

---Positions spread evenly in their logarithm.
---@param from number
---@param to number
---@return number[]
local function spread(from, to)
  local positions = {}
  for k = 1, SPREAD_SAMPLES do
    positions[k] = from * (to / from) ^ ((k - 1) / (SPREAD_SAMPLES - 1))
  end
  return positions
end

---@param guess number at the profile's size
---@param circle number | false
---@return axil.Lattice
local function wide_lattice(guess, circle)
  local least, most = guess / 10 ^ DECADES, guess * 10 ^ DECADES
  local zs = circle and spread(math.min(least, circle / 100), circle / 2) or spread(least, most)
  for k = 1, #zs do zs[#zs + 1] = -zs[k] end
  table.sort(zs)
  return { r = spread(least, most), z = zs }
end

---The least rectangle that holds the points at which a value exceeds a level.
---@param values axil.Array as tabulated on the lattice
---@param lattice axil.Lattice
---@param level number
---@return { r: number[], z: number[] }
local function bounds(values, lattice, level)
  local r, z = { math.huge, 0 }, {}
  for j, height in ipairs(lattice.z) do
    for i, value in ipairs(values:row(j)) do
      if value > level then
        r[1], r[2] = math.min(r[1], lattice.r[i]), math.max(r[2], lattice.r[i])
        z[1], z[2] = z[1] or height, height
      end
    end
  end
  return { r = r, z = z }
end

---Adds points to the lattice where the body of the profile is.
---@param lattice axil.Lattice
---@param body { r: number[], z: number[] }
local function close_in(lattice, body)
  for axis, range in pairs(body) do
    local positions = lattice[axis]
    local margin = 0.25 * math.max(-range[1], range[2])
    probe.add_positions(positions, range[1] - margin, range[2] + margin, EVEN_SAMPLES,
      { positions[1], positions[#positions] })
  end
end

---@param box { r: number[], z: number[] }
---@return { r: number, z: number }
local function extent_of(box)
  return { r = box.r[2], z = math.max(-box.z[1], box.z[2]) }
end

---@param outskirts { r: number[], z: number[] }
---@param scale number
---@param circle number | false
---@return axil.Feature
local function search_area(outskirts, scale, circle)
  local size = { r = outskirts.r[2], z = (outskirts.z[2] - outskirts.z[1]) / 2 }
  for axis, length in pairs { r = size.r, z = size.z } do
    size[axis] = math.max(scale, FINEST_SEARCH * (circle and length or math.max(size.r, size.z)))
  end
  return { r = outskirts.r, z = outskirts.z, size = size }
end

---An expression where the field is not negligible, and 0 elsewhere: far out, a valid formula can
---still overflow, as 1 / cosh(r)^2 does.
---@param phi axil.Complex
---@param value axil.Value
---@return axil.Symbol
local function where_present(phi, value)
  return symbol.apply("select", symbol.apply("less", 1e-200, phi.re ^ 2 + phi.im ^ 2), value, 0)
end

---The same field, but 0 where it is both far away and negligible, whatever its formula gives.
---@param phi axil.Complex
---@param reach number
---@return axil.Complex
function measure.without_overflow(phi, reach)
  local r, z = symbol.variable(phi.re.graph, "r"), symbol.variable(phi.re.graph, "z")
  local near, guarded = symbol.apply("less", r ^ 2 + z ^ 2, (3 * reach) ^ 2), {}
  for _, part in ipairs { "re", "im" } do
    guarded[part] = symbol.apply("select", near, phi[part], where_present(phi, phi[part]))
  end
  return guarded
end

---@param phi axil.Complex
---@return axil.Symbol
local function asymmetry(phi)
  local z, sum = symbol.variable(phi.re.graph, "z"), 0
  local function mirrored(name) return name == "z" and -z or nil end
  for _, part in ipairs { "re", "im" } do
    local value = where_present(phi, phi[part])
    sum = sum + (value - symbol.substitute(value, mirrored)) ^ 2
  end
  return sum
end

---@class axil.Measured
---@field shape axil.DataShape
---@field lattice axil.Lattice that resolves the profile
---@field peak number the largest |Phi|
---@field reach number the radius within which its outskirts lie

---@param phi axil.Complex
---@param scale? number if the user gave it
---@param circle number | false
---@param label string names the profile in messages
---@param guess? number at its size
---@return axil.Measured
function measure.profile(phi, scale, circle, label, guess)
  local size = where_present(phi, phi.re ^ 2 + phi.im ^ 2)
  local lattice = wide_lattice(scale or guess or 1, circle)
  local rough_peak = probe.largest(size, lattice)
  if rough_peak == 0 then
    errors.raise("%s is zero or not a number wherever it was sampled; give 'scale' if it is far "
      .. "smaller or larger than 1", label)
  end
  close_in(lattice, bounds(probe.tabulate(size, lattice), lattice, BODY * rough_peak))

  local sizes = probe.tabulate(size, lattice)
  local peak = sizes:largest(1)
  local extent = extent_of(bounds(sizes, lattice, BODY * peak))
  for _, axis in ipairs { "r", not circle and "z" or nil } do
    if extent[axis] == lattice[axis][#lattice[axis]] then
      errors.raise("%s must fall off at large %s", label, axis)
    end
  end
  local steepest, r, z =
    probe.largest(where_present(phi, scalar.gradient_squared(phi)), lattice)
  -- For a Gaussian, this is its width.
  scale = scale or math.min(math.sqrt(2 * math.exp(-1) * peak / steepest),
    2 * math.max(extent.r, extent.z))
  local outskirts = bounds(sizes, lattice, OUTSKIRTS * peak)
  local outermost = extent_of(outskirts)
  return {
    lattice = lattice, peak = math.sqrt(peak), reach = math.max(outermost.r, outermost.z),
    shape = {
      scale = scale, extent = extent,
      symmetric = probe.largest(asymmetry(phi), lattice) <= 1e-24 * peak,
      features = { search_area(outskirts, scale, circle),
        { r = { r, r }, z = { z, z }, size = { r = scale, z = scale } } },
    },
  }
end

return measure
