local calculus = require "axil.trace.calculus"
local constraints = require "axil.physics.constraints"
local definition = require "axil.physics.data"
local errors = require "axil.util.errors"
local formula = require "axil.trace.formula"
local manual = require "axil.util.manual"
local model = require "axil.core.model"
local point = require "axil.physics.point"
local probe = require "axil.data.probe"
local schema = require "axil.util.schema"
local symbol = require "axil.trace.symbol"
local trace = require "axil.trace"

local NAME = "axil.data.new"

local FIELDS = {
  { name = "g_tt", flat = -1 },
  { name = "g_tr", flat = 0 },
  { name = "g_tz", flat = 0, odd = true },
  { name = "g_rr", flat = 1 },
  { name = "g_rz", flat = 0, odd = true },
  { name = "g_zz", flat = 1 },
  { name = "W", flat = 1 },
  { name = "phi_re", flat = 0 },
  { name = "phi_im", flat = 0 },
}

local length = definition.LENGTH
local list = {}
for k, field in ipairs(FIELDS) do
  list[k] = { field.name, schema.func("function(p)"),
    default_text = field.name == "W" and "g_rr" or tostring(field.flat),
    doc = "This field, from p.t, p.r and p.z." }
end
list[#list + 1] = { "scale", length, default = 1, doc = "The size of the smallest feature." }
list[#list + 1] = { "extent", length, default_text = "the scale",
  doc = "How far the data reach from the origin." }
local options = schema.options(NAME, list)

local SAMPLES, REACH = 24, 4 -- of the lattice on which the formulas are checked, in extents
local TOLERATED = 1e-2 -- violation of the constraints, above which there is a warning

---@param given table
---@param setting axil.Setting
---@return table<string, axil.Formula>
local function trace_fields(given, setting)
  local texts = {}
  for _, field in ipairs(FIELDS) do
    local f = given[field.name] or field.name == "W" and given.g_rr
    local scope = { owner = ("the initial %s"):format(field.name), setting = setting,
      place_only = true, reason = "there are only p.t, p.r and p.z" }
    texts[field.name] = trace.formula {
      owner = scope.owner,
      f = f or function() return field.flat end,
      arguments = function(variable)
        local place = point.new(scope, variable)
        return setmetatable({}, { __index = function(_, name)
          return name == "t" and variable "t" or place[name]
        end })
      end,
      results = { "value" },
    }
  end
  return texts
end

---@param value axil.Symbol
---@param replaced table<string, axil.Value>
---@return axil.Symbol
local function with(value, replaced)
  return symbol.substitute(value, function(name) return replaced[name] end)
end

---@param value axil.Symbol
---@param lattice axil.Lattice
---@return number the largest size at t = 0, where it is a number
local function largest(value, lattice)
  local size = math.abs(with(value, { t = 0 }))
  return (probe.tabulate(symbol.apply("select", symbol.apply("less", 0, size), size, 0), lattice)
    :largest(1))
end

---Refuses fields that the grid cannot hold, and tells whether they have reflection symmetry.
---@param fields table<string, axil.Symbol>
---@param extent { r: number, z: number }
---@param circle number | false
---@return boolean
local function examine(fields, extent, circle)
  local lattice, anywhere = { r = {}, z = {} }, { -math.huge, math.huge }
  local height = circle and circle / 2 or REACH * extent.z
  probe.add_positions(lattice.r, 0, REACH * extent.r, SAMPLES, anywhere)
  probe.add_positions(lattice.z, -height, height, 2 * SAMPLES, anywhere)
  local z, far, symmetric = symbol.variable(fields.W.graph, "z"), 1e8 * extent.r, true

  for _, field in ipairs(FIELDS) do
    local value = fields[field.name]
    local size = largest(value - field.flat, lattice)
    local function exceeds(difference, where)
      return largest(difference, where) > 1e-6 * size + 1e-14
    end
    if exceeds(value - field.flat, { r = { far }, z = lattice.z })
      or not circle and exceeds(value - field.flat, { r = lattice.r, z = { -far, far } }) then
      errors.raise("%s: '%s' must tend to %d far away", NAME, field.name, field.flat)
    elseif circle and exceeds(with(value, { z = height }) - with(value, { z = -height }), lattice)
    then
      errors.raise("%s: '%s' must take one value at z = %g and z = %g, since z is periodic",
        NAME, field.name, height, -height)
    end
    local asymmetry = value - (field.odd and -1 or 1) * with(value, { z = -z })
    local rate = symbol.of(value.graph, calculus.derivative(asymmetry, "t")) * extent.r
    symmetric = symmetric and largest(math.abs(asymmetry) + math.abs(rate), lattice)
      <= 1e-12 * size + 1e-15
  end
  local axis = { r = { 1e-9 * extent.r }, z = lattice.z }
  for name, value in pairs { ["g_rr - W"] = fields.g_rr - fields.W, g_tr = fields.g_tr,
    g_rz = fields.g_rz } do
    if largest(value, axis) > 1e-6 * largest(value, lattice) + 1e-14 then
      errors.raise("%s: %s must vanish on the axis, or space is not smooth there", NAME, name)
    end
  end
  return symmetric
end

---@param fields table<string, axil.Symbol>
---@param evolution axil.Evolution
local function fill(fields, evolution)
  local g, d, values = fields, calculus.derivative, {}
  local determinant = g.g_rr * g.g_zz - g.g_rz ^ 2
  local beta_r = (g.g_zz * g.g_tr - g.g_rz * g.g_tz) / determinant
  local beta_z = (g.g_rr * g.g_tz - g.g_rz * g.g_tr) / determinant
  for name, value in pairs(fields) do
    values[name] = value
    values["P_" .. name] = d(value, "t") - beta_r * d(value, "r") - beta_z * d(value, "z")
  end
  model.assign(evolution, g.W.graph, values)
end

---@param sim axil.Simulation
---@return axil.DataReport
local function assess(sim)
  local absolute = sim:norm(constraints.violation)
  local relative = absolute > 0 and absolute / sim:norm(constraints.size_of_terms) or 0
  if relative > TOLERATED then
    errors.warn("%s: the constraints are violated by %.2g of their terms, most near r = %.3g, "
      .. "z = %.3g. If that does not fall on a finer grid, the data are no solution", NAME,
      relative, sim:argmax(constraints.violation))
  end
  return { mass = sim:charges().adm_mass, error = relative, warned = relative > TOLERATED }
end

return manual.define({
  usage = NAME .. " { g_rr = function(p) ... end, phi_re = function(p) ... end, ... } -> data",
  doc = "Any metric and field, as functions of p.t, p.r and p.z. Their values and time derivatives "
    .. "at t = 0 make the slice, and nothing is solved: sim.parameters.data.error is the violation "
    .. "of the constraints on the grid, relative to their terms, and sim:mass() is measured from "
    .. "the far field. The time derivatives of g_tt, g_tr and g_tz follow from the gauge.",
  options = options,
  example = [[
local function ripple(p) return 1e-6 * math.exp(-(p.r^2 + (p.z - p.t)^2)) end
local sim = axil.simulation { dimension = 5, grid = { nr = 32, nz = 64 },
  data = axil.data.new { phi_re = ripple } }   -- warns: the field's gravity is left out
print(sim.parameters.data.error, sim:norm("hamiltonian"))]],
}, function(given)
  local checked = options:check(given)
  checked.extent = checked.extent or checked.scale
  for _, field in ipairs(FIELDS) do
    definition.require_one_argument(("%s: '%s'"):format(NAME, field.name), checked[field.name],
      "p.t, p.r and p.z")
  end
  return definition.new("custom", function(setting)
    local parameters, graph, fields = trace_fields(checked, setting), symbol.graph(), {}
    for name, text in pairs(parameters) do fields[name] = formula.read(graph, text).value end
    parameters.scale, parameters.extent = checked.scale, checked.extent
    local extent = { r = checked.extent,
      z = math.min(checked.extent, (setting.circle or math.huge) / 2) }
    return {
      shape = { scale = checked.scale, extent = extent,
        symmetric = examine(fields, extent, setting.circle) },
      parameters = parameters,
      fill = function(evolution) fill(fields, evolution) end,
      assess = assess,
    }
  end)
end)
