local calculus = require "axil.trace.calculus"
local definition = require "axil.physics.data"
local errors = require "axil.util.errors"
local manual = require "axil.util.manual"
local model = require "axil.core.model"
local schema = require "axil.util.schema"
local symbol = require "axil.trace.symbol"

local NAME = "axil.data.teukolsky"

local options = schema.options(NAME, {
  { "amplitude", schema.number(), required = true,
    doc = "In four dimensions, h_zz starts at -48 times this at the centre." },
  { "width", definition.LENGTH, default = 1, doc = "The wave's size." },
})

-- Of the metric at the centre: beyond this, a linear wave is no approximation at all.
local STRONGEST = 0.1

---The transverse and traceless part of f dz^2, times the Laplacian twice. It is written in
---x = r^2 and y = z, in units of the width, where nothing is singular on the axis.
---@param f axil.Symbol
---@param n integer
---@param r axil.Symbol
---@return table<string, axil.Symbol> the deviation of each field from flat space
local function transverse_traceless(f, n, r)
  local x = symbol.variable(f.graph, "x")
  local function by_x(g) return calculus.partial(g, "x") end
  local function by_y(g) return calculus.partial(g, "y") end
  local function across(g) return 4 * x * by_x(by_x(g)) + 2 * (n + 1) * by_x(g) end
  local function laplacian(g) return across(g) + by_y(by_y(g)) end

  local trace = across(f) / (n + 1)
  local twice_differentiated = by_y(by_y(f)) + trace
  local sphere = 2 * by_x(twice_differentiated) - laplacian(trace)
  return {
    W = sphere,
    g_rr = sphere + 4 * x * by_x(by_x(twice_differentiated)),
    g_rz = -2 * n * r * by_x(by_y(trace)),
    g_zz = n * across(trace),
  }
end

---The energy of the wave, to second order in its amplitude.
---@param wave { amplitude: number, width: number }
---@param setting axil.Setting
---@return number
local function energy_of(wave, setting)
  local n = setting.n
  return 9 * wave.amplitude ^ 2 / (64 * math.pi * setting.G) * wave.width ^ n
    * n * (n + 3) * (n + 6) * (n + 8) * (n + 10) * (math.pi / 2) ^ (n / 2 + 1)
end

---@param wave { amplitude: number, width: number }
---@param n integer
---@param evolution axil.Evolution
local function fill_metric(wave, n, evolution)
  local graph = symbol.graph()
  local function v(name) return symbol.variable(graph, name) end
  local r = v "r" / wave.width
  local scaled = { x = r ^ 2, y = v "z" / wave.width }
  local fields = transverse_traceless(-3 * wave.amplitude * math.exp(-v "x" - v "y" ^ 2), n, r)
  for name, h in pairs(fields) do
    fields[name] = symbol.substitute(h, function(variable) return scaled[variable] end)
      + (name == "g_rz" and 0 or 1)
  end
  model.assign(evolution, graph, fields)
end

return manual.define({
  usage = NAME .. " { amplitude = 1e-6, width = 1 } -> data",
  doc = "A weak quadrupole wave at rest, transverse and traceless, in any dimension. In four it is "
    .. "Teukolsky's, with l = 2, m = 0 and F(x) = amplitude x exp(-x^2). It solves the constraints "
    .. "to first order in the amplitude, and sim:mass() is its energy to second order. The default "
    .. "gauge is harmonic, in which the linear solution is exact.",
  options = options,
}, function(given)
  local wave = options:check(given)
  return definition.new("teukolsky", function(setting)
    local strength = 12 * setting.n * (setting.n + 3) * math.abs(wave.amplitude)
    definition.require_line(NAME, setting)
    if strength > STRONGEST then
      errors.raise("%s: the wave is linear, so in this dimension 'amplitude' must be below %.2g; "
        .. "axil.data.brill makes strong waves", NAME,
        STRONGEST / strength * math.abs(wave.amplitude))
    end
    return {
      shape = { scale = wave.width / 2, extent = { r = 2 * wave.width, z = 2 * wave.width } },
      parameters = wave,
      source = function() return 0, 0, 0 end,
      fill = function(evolution)
        fill_metric(wave, setting.n, evolution)
        return { mass = energy_of(wave, setting), error = strength }
      end,
    }
  end)
end)
