-- A small shell of scalar field or of extrinsic curvature around an exact hole or string.
--
-- The metric is left alone. The linearised constraints then give every component of the change in
-- K_ij from its trace along the shell, with no equation to solve.
local calculus = require "axil.trace.calculus"
local definition = require "axil.physics.data"
local errors = require "axil.util.errors"
local model = require "axil.core.model"
local schema = require "axil.util.schema"
local symbol = require "axil.trace.symbol"

local perturbation = {}

perturbation.options = {
  { "radius", definition.LENGTH, default = 1, doc = "The horizon's areal radius." },
  { "field", schema.choice { "gravity", "scalar" }, default = "gravity",
    doc = "What is perturbed." },
  { "amplitude", schema.number { min = -0.1, max = 0.1 }, default = 1e-3,
    doc = "Of Phi, or of the change in K_ij times the radius. The constraints hold to first order "
      .. "in it." },
  { "r0", definition.LENGTH, default_text = "2 radius", doc = "The shell's radius.",
    derive = function(options) return 2 * options.radius end },
  { "width", definition.LENGTH, default_text = "0.75 radius", doc = "The shell's thickness.",
    derive = function(options) return 0.75 * options.radius end },
}

---@class axil.Shell functions of the distance, in the variable "R"
---@field R axil.Symbol
---@field profile axil.Symbol
---@field stretch axil.Symbol sqrt(g_RR) of the exact slice, which is also 1 / alpha
---@field anisotropy axil.Symbol K^R_R / K^w_w of that slice
---@field slope fun(value: axil.Symbol): axil.Symbol d/dR

---@class axil.Pattern how a shell varies along the surfaces of constant R
---@field distance axil.Symbol R, from r and z
---@field power integer of 1 / R in the exact metric
---@field scalar axil.Value
---@field curvature fun(shell: axil.Shell): table<string, axil.Symbol> by field: the change in K_ij

---@param options table
---@param graph axil.Graph
---@param power integer
---@return axil.Shell
local function shell_of(options, graph, power)
  local R = symbol.variable(graph, "R")
  local f = (options.radius / R) ^ power
  return {
    R = R,
    profile = options.amplitude * math.exp(-((R - options.r0) / options.width) ^ 2),
    stretch = math.sqrt(1 + f),
    anisotropy = -power * (2 + f) / (2 + 2 * f),
    slope = function(value) return calculus.partial(value, "R") end,
  }
end

---@param options table
---@param pattern axil.Pattern
---@param evolution axil.Evolution
local function add(options, pattern, evolution)
  local graph, values = pattern.distance.graph, {}
  local shell = shell_of(options, graph, pattern.power)
  if options.field == "scalar" then
    values.phi_re = shell.profile * pattern.scalar
  else
    for name, change in pairs(pattern.curvature(shell)) do
      local momentum = "P_" .. name
      values[momentum] = symbol.variable(graph, momentum)
        - 2 * change / (shell.stretch * options.radius)
    end
  end
  for name, value in pairs(values) do
    values[name] = symbol.substitute(value, function(variable)
      return variable == "R" and pattern.distance or nil
    end)
  end
  model.assign(evolution, graph, values)
end

---@param name string
---@param exact axil.Data
---@param options table completed
---@param symmetric boolean whether the pattern is even in z
---@param pattern_of fun(r: axil.Symbol, z: axil.Symbol, setting: axil.Setting): axil.Pattern
---@return axil.Data
function perturbation.new(name, exact, options, symmetric, pattern_of)
  return definition.new(name, function(setting, potential)
    if (name == "perturbed_string") ~= (setting.circle ~= false) then
      errors.raise("axil.data.%s: %s", name, setting.circle
        and "these data need non-compact z; leave out 'circle'" or "the grid needs a 'circle'")
    end
    local prepared = definition.prepare(exact, setting, potential)
    local fill = prepared.fill
    prepared.shape.symmetric, prepared.parameters = symmetric, options
    prepared.fill = function(evolution)
      local report, graph = assert(fill(evolution, potential)), symbol.graph()
      add(options, pattern_of(symbol.variable(graph, "r"), symbol.variable(graph, "z"), setting),
        evolution)
      return { mass = report.mass, error = options.amplitude ^ 2 }
    end
    return prepared
  end)
end

return perturbation
