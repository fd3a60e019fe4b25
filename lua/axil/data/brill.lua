local calculus = require "axil.trace.calculus"
local conformal = require "axil.data.conformal"
local continuity = require "axil.data.continuity"
local definition = require "axil.physics.data"
local errors = require "axil.util.errors"
local formula = require "axil.trace.formula"
local lapse = require "axil.data.lapse"
local manual = require "axil.util.manual"
local measure = require "axil.data.measure"
local model = require "axil.core.model"
local probe = require "axil.data.probe"
local scalar = require "axil.data.scalar"
local schema = require "axil.util.schema"
local symbol = require "axil.trace.symbol"

local NAME = "axil.data.brill"
local LABEL = NAME .. ": 'q'"

local length = definition.LENGTH

local options = schema.options(NAME, {
  { "amplitude", schema.number(), default_text = "1 with 'q'; otherwise it is required",
    doc = "Multiplies q. In four dimensions the standard wave collapses above about 4.7." },
  { "width", length, default_text = "1", doc = "The wave's size in r." },
  { "length", length, default_text = "the width",
    doc = "Its size in z. A larger one makes it prolate." },
  { "r0", schema.number { min = 0, max = 1e9 }, default_text = "0",
    doc = "Moves it off the axis, as a ring." },
  { "q", schema.func("function(p)"), default_text = "the standard family",
    doc = "Any other shape, from p.r and p.z. It must vanish like r^2 on the axis." },
  { "scale", length, default_text = "measured from q", doc = "The size of its smallest feature." },
  lapse.option "1",
})

-- Beyond this many lengths from its centre, an image of the wave is lost in round-off.
local REACH = 6
local MOST_IMAGES = 50

---@param wave { width: number, length: number, r0: number }
---@param circle number | false
---@return fun(p: table): axil.Value
local function standard(wave, circle)
  local images = circle and math.floor(REACH * wave.length / circle + 0.5) or 0
  if images > MOST_IMAGES then
    errors.raise("%s: 'length' = %g is too long for a period of %g; give a periodic 'q' instead",
      NAME, wave.length, circle)
  end
  return function(p)
    local along = 0
    for k = -images, images do
      along = along + math.exp(-((p.z - k * (circle or 0)) / wave.length) ^ 2)
    end
    return (p.r / wave.width) ^ 2 * math.exp(-((p.r - wave.r0) / wave.width) ^ 2) * along
  end
end

---Without these, the slice has a cone on its axis, a sheet of matter, or mass at infinity.
---@param q axil.Symbol
---@param measured axil.Measured
---@param setting axil.Setting
local function check_regular(q, measured, setting)
  local peak, scale, d = measured.peak, measured.shape.scale, calculus.derivative
  continuity.check({ q }, peak, measured, setting.circle, LABEL)
  continuity.check({ symbol.of(q.graph, d(q, "r")), symbol.of(q.graph, d(q, "z")) }, peak / scale,
    measured, setting.circle, NAME .. ": the slope of 'q'")

  local near, _, z = probe.largest(math.abs(q), { r = { 1e-6 * scale }, z = measured.lattice.z })
  if near > 1e-9 * peak then
    errors.raise("%s must vanish like r^2 on the axis, but does not near z = %.4g", LABEL, z)
  end
  local far, power = 1e4 * scale, setting.circle and setting.n - 1 or setting.n
  local tail = probe.largest(math.abs(q),
    { r = { far }, z = setting.circle and measured.lattice.z or { -far, 0, far } })
  if tail * (far / scale) ^ power > 1e-3 * peak then
    errors.raise("%s must fall off faster than the distance to the power -%d", LABEL, power)
  end
end

---@param text axil.Formula of q
---@param given_lapse? axil.Formula
---@param setting axil.Setting
---@param shape axil.DataShape
---@return fun(evolution: axil.Evolution): axil.DataReport
local function filler(text, given_lapse, setting, shape)
  local solution, report
  return function(evolution)
    local graph, n, d = symbol.graph(), setting.n, calculus.derivative
    local q, U = formula.read(graph, text).q, 1 + symbol.variable(graph, "given")
    local alpha = lapse.of(given_lapse, U ^ (1 / n), 0)
    local growth = symbol.apply("select", symbol.apply("less", math.abs(q), 1e-4),
      q * (1 + q * (1 + 2 * q / 3)), (math.exp(2 * q) - 1) / 2)
    local curvature = d(d(q, "r"), "r") + d(d(q, "z"), "z")
      - n * (n - 1) * growth / symbol.variable(graph, "r") ^ 2
    if not solution then
      solution, report = conformal.solve(n / (2 * (n + 1)) * curvature * U, setting, shape)
    end
    local plane = U ^ (4 / n) * math.exp(2 * q)
    model.assign(evolution, graph,
      { g_tt = -alpha ^ 2, g_rr = plane, g_zz = plane, W = U ^ (4 / n) },
      lapse.checking(alpha, n, solution))
    return conformal.summary(report, setting)
  end
end

---@param wave table
---@param setting axil.Setting
---@return axil.PreparedData
local function prepare(wave, setting)
  local graph = symbol.graph()
  local text = scalar.trace(wave.q or standard(wave, setting.circle), setting)
  local unit = formula.read(graph, text)
  if symbol.constant(unit.im) ~= 0 then errors.raise("%s must return one number", LABEL) end
  local measured = measure.profile(unit, wave.scale, setting.circle, LABEL, wave.width)
  local q = measure.without_overflow(unit, measured.reach).re
  check_regular(q, measured, setting)
  measured.shape.focusing = true
  return {
    shape = measured.shape,
    parameters = { amplitude = wave.amplitude, width = wave.width, length = wave.length,
      r0 = wave.r0, q = wave.q and text, scale = measured.shape.scale, lapse = wave.lapse },
    fill = filler(formula.write(graph, { q = wave.amplitude * q }), wave.lapse, setting,
      measured.shape),
  }
end

return manual.define({
  usage = NAME .. " { amplitude = 5 } -> data",
  doc = "A Brill wave: the vacuum slice psi^4 (exp(2 q) (dr^2 + dz^2) + r^2 dOmega^2), at rest, in "
    .. "any dimension. The standard family is q = amplitude (r / width)^2 exp(-((r - r0) / "
    .. "width)^2 - (z / length)^2), with its images with periodic z. The geometry does not depend "
    .. "on G, but sim:mass() does: the masses in the literature need G = 1.",
  options = options,
  example = [[
local sim = axil.simulation {
  dimension = 4, G = 1, grid = { nr = 64, nz = 64 }, data = axil.data.brill { amplitude = 5 } }
print(sim:mass())   -- 0.699121]],
}, function(given)
  local wave = options:check(given)
  if wave.q and (wave.width or wave.length or wave.r0) then
    errors.raise("%s: 'width', 'length' and 'r0' shape the standard wave, so they cannot go with "
      .. "'q'", NAME)
  elseif wave.q then
    definition.require_one_argument(LABEL, wave.q, "p.r and p.z")
    wave.amplitude = wave.amplitude or 1
  elseif not wave.amplitude then
    errors.raise("%s: give 'amplitude', or a function 'q'", NAME)
  else
    wave.width, wave.r0 = wave.width or 1, wave.r0 or 0
    wave.length = wave.length or wave.width
  end
  return definition.new("brill", function(setting) return prepare(wave, setting) end)
end)
