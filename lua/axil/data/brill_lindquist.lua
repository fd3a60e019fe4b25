local definition = require "axil.physics.data"
local errors = require "axil.util.errors"
local geometry = require "axil.physics.geometry"
local lapse = require "axil.data.lapse"
local manual = require "axil.util.manual"
local model = require "axil.core.model"
local probe = require "axil.data.probe"
local schema = require "axil.util.schema"
local symbol = require "axil.trace.symbol"

local NAME = "axil.data.brill_lindquist"
local MOST_HOLES = 16

local options = schema.options(NAME, { lapse.option "psi^(-2)" })

local hole_options = schema.options(NAME, {
  { "mass", schema.number { min = 1e-100, max = 1e100 }, required = true, doc = "The bare mass." },
  { "z", schema.number { min = -1e9, max = 1e9 }, default = 0, doc = "The place on the axis." },
})

-- A core is this fraction of its hole's throat, and joins the exact slice with so many derivatives.
local CORE, SMOOTHNESS = 0.4, 5

---(throat / R)^n, which within the core gives way to its Taylor series in R^2.
---@param distance2 axil.Symbol R^2, in units of the throat
---@param n integer
---@return axil.Symbol
local function potential_of(distance2, n)
  local depth, term, series = 1 - distance2 / CORE ^ 2, 1, 1
  for k = 1, SMOOTHNESS do
    term = term * depth * (n / 2 + k - 1) / k
    series = series + term
  end
  return symbol.apply("select", symbol.apply("less", 0, depth), series / CORE ^ n,
    distance2 ^ (-n / 2))
end

---@param holes { mass: number, z: number }[] in order of z
---@return boolean
local function is_symmetric(holes)
  for k, hole in ipairs(holes) do
    local image = holes[#holes + 1 - k]
    if image.mass ~= hole.mass or image.z ~= -hole.z then return false end
  end
  return true
end

---@param holes { mass: number, z: number }[]
---@param given_lapse? axil.Formula
---@param setting axil.Setting
---@return axil.PreparedData
local function prepare(holes, given_lapse, setting)
  definition.require_line(NAME, setting)
  local n, graph = setting.n, symbol.graph()
  local r, z = symbol.variable(graph, "r"), symbol.variable(graph, "z")
  local function throat_of(mass) return geometry.hole_radius(mass / 4, setting) end

  local u, mass, smallest, height, features = 0, 0, math.huge, 0, {}
  for k, hole in ipairs(holes) do
    local throat = schema.argument(NAME, "the radius of that mass",
      definition.LENGTH, throat_of(hole.mass))
    u = u + potential_of((r ^ 2 + (z - hole.z) ^ 2) / throat ^ 2, n)
    mass, smallest = mass + hole.mass, math.min(smallest, throat)
    height = math.max(height, math.abs(hole.z) + throat)
    features[k] = { r = { 0, 0 }, z = { hole.z, hole.z }, size = { r = throat, z = throat } }
  end
  return {
    shape = { scale = 2 ^ (1 / n) * smallest, symmetric = is_symmetric(holes), features = features,
      extent = { r = throat_of(mass), z = math.max(height, throat_of(mass)) } },
    parameters = { holes = holes, lapse = given_lapse },
    fill = function(evolution)
      local U = 1 + symbol.variable(graph, "given")
      local alpha, psi4 = lapse.of(given_lapse, U ^ (1 / n), -2), U ^ (4 / n)
      model.assign(evolution, graph, { g_tt = -alpha ^ 2, g_rr = psi4, g_zz = psi4, W = psi4 },
        lapse.checking(alpha, n, function(rs, zs)
          return probe.tabulate(u, { r = rs:row(1), z = zs:row(1) })
        end))
      return { mass = mass, error = 0 }
    end,
  }
end

return manual.define({
  usage = NAME .. " { { mass = 1, z = 0.5 }, { mass = 1, z = -0.5 } } -> data",
  doc = "Black holes at rest on the axis, in any dimension. Each has a bare `mass` and a place "
    .. "`z`, and all are listed, even with reflection. sim:mass() is the sum of the bare masses. A "
    .. "hole's size follows from its mass and G: in four dimensions psi = 1 + the sum of G mass / "
    .. "(2 distance), so the figures in the literature need G = 1. Deep inside each horizon a "
    .. "smooth core, which is no solution, replaces the puncture.",
  options = options,
  example = [[
local sim = axil.simulation { dimension = 4, G = 1, grid = { nr = 96, nz = 96 },
  data = axil.data.brill_lindquist { { mass = 1, z = 0.5 }, { mass = 1, z = -0.5 } } }
print(sim:mass(), sim:horizons()[1].area)   -- 2, 200.36]],
}, function(given)
  schema.argument(NAME, "holes", schema.table, given)
  local holes, named = {}, {}
  for k, hole in ipairs(given) do
    schema.argument(NAME, "hole " .. k,
      schema.type("a table, as { mass = 1, z = 0.5 }", schema.table.accepts), hole)
    holes[k] = hole_options:check(hole)
  end
  if #holes == 0 or #holes > MOST_HOLES then
    errors.raise("%s: list 1 to %d holes, as in { { mass = 1, z = 0.5 }, { mass = 1, z = -0.5 } }",
      NAME, MOST_HOLES)
  end
  for key, value in pairs(given) do
    if not holes[key] then named[key] = value end
  end
  local checked = options:check(named)
  table.sort(holes, function(a, b) return a.z < b.z end)
  for k = 2, #holes do
    if holes[k].z == holes[k - 1].z then
      errors.raise("%s: two holes are at z = %g", NAME, holes[k].z)
    end
  end
  return definition.new("brill_lindquist", function(setting)
    return prepare(holes, checked.lapse, setting)
  end)
end)
