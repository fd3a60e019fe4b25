-- A gauge as formulas: its source, and a first-order equation for each of its fields.
local calculus = require "axil.trace.calculus"
local errors = require "axil.util.errors"
local formula = require "axil.trace.formula"
local point = require "axil.physics.point"
local regularity = require "axil.physics.gauge.regularity"
local smooth_step = require "axil.util.smooth_step"
local symbol = require "axil.trace.symbol"
local tables = require "axil.util.tables"
local trace = require "axil.trace"

local system = {}

local SOURCES = { "H_t", "H_r", "H_z" }

---@class axil.GaugeSystem
---@field formula axil.Formula H_t, H_r, H_z, and "f,t" for each field f
---@field fields { name: string, parity_r: integer, parity_z: integer }[]

local NO_DERIVATIVES = "a source that depends on derivatives of the metric changes the principal "
  .. "part of the equations, which breaks their hyperbolicity. Evolve a field toward it instead"

---@param scope axil.Scope
---@param f function | number
---@param results string[]
---@param graph axil.Graph
---@return table<string, axil.Symbol>
local function traced(scope, f, results, graph)
  return formula.read(graph, trace.formula {
    owner = scope.owner,
    f = type(f) == "function" and f or function() return f end,
    arguments = function(variable) return point.new(scope, variable) end,
    results = results,
  })
end

---By how much a scheme's H_a exceeds the one that is measured against the flat connection. The
---paper subtracts only n / r from H_r, which leaves n u_a / W.
---@param p table with the metric, lambda, r and n
---@param scheme? string
---@return axil.Value t, axil.Value r, axil.Value z
function system.source_excess(p, scheme)
  if scheme ~= "paper" then return 0, 0, 0 end
  local factor = p.n / p.W
  return factor * p.g_tr / p.r, factor * p.lambda, factor * p.g_rz / p.r
end

---d_t P for a field with Box f = box and P = (d_t - beta.d) f. The gauge constraint is used to
---write the contracted Christoffel symbol as -H^a.
---@param v axil.Variables
---@param f axil.Symbol
---@param P axil.Symbol
---@param box axil.Symbol
---@param setting axil.Setting
---@param radial boolean a radial component, whose Cartesian parts are what obey the equation
---@return axil.Value
local function wave_rate(v, f, P, box, setting, radial)
  local d, n = calculus.derivative, setting.n
  local function advected(x) return v "beta_r" * d(x, "r") + v "beta_z" * d(x, "z") end
  local function D(x) return d(x, "t") - advected(x) end
  local function contract(rr, rz, zz)
    return (v "g_zz" * rr - v "g_rz" * rz + v "g_rr" * zz) / (v "g_rr" * v "g_zz" - v "g_rz" ^ 2)
  end
  local f_r, f_z, r = d(f, "r"), d(f, "z"), v "r"
  local p = point.new({ owner = "Box", setting = setting }, v)
  local excess_t, excess_r, excess_z = system.source_excess(p, setting.scheme)
  local H_t, H_r, H_z = v "H_t" - excess_t, v "H_r" - excess_r, v "H_z" - excess_z
  local spatial = contract(d(f_r, "r") + H_r * f_r, 2 * d(f_r, "z") + H_r * f_z + H_z * f_r,
    d(f_z, "z") + H_z * f_z) + n * (radial and f_r - f / r or f_r) / (r * v "W")
  local H_normal = H_t - v "beta_r" * H_r - v "beta_z" * H_z
  return advected(P) + v "alpha" ^ 2 * (spatial - box) - H_normal * P
    - D(v "beta_r") * f_r - D(v "beta_z") * f_z
end

---Adds one declared field to the system's rows, rates and initial values.
---@param made { fields: table[], values: table, initial: table }
---@param name string
---@param field table
---@param scope axil.Scope
---@param graph axil.Graph
local function add_field(made, name, field, scope, graph)
  local function v(variable) return symbol.variable(graph, variable) end
  local function value_of(key)
    scope.owner = ("the '%s' of the gauge's field %s"):format(key, name)
    return traced(scope, field[key] or 0, { key }, graph)[key]
  end
  local function add(variable, rate, initial)
    made.fields[#made.fields + 1] = { name = variable, parity_r = field.index == "r" and -1 or 1,
      parity_z = field.index == "z" and -1 or 1 }
    made.values[variable .. ",t"], made.initial[variable] = rate, initial
  end

  local variable = scope.fields[name]
  local initial = value_of "initial"
  local momentum = variable .. ".P"
  if field.rate then
    add(variable, value_of "rate", initial)
  elseif field.acceleration then
    add(variable, v(momentum), initial)
    add(momentum, value_of "acceleration", value_of "initial_rate")
  else
    local advection = v "beta_r" * v(variable .. ",r") + v "beta_z" * v(variable .. ",z")
    add(variable, v(momentum) + advection, initial)
    add(momentum, wave_rate(v, v(variable), v(momentum), value_of "box", scope.setting,
      field.index == "r"), value_of "initial_rate" - advection)
  end
end

---The fields that some expressions need, directly or through other fields' equations.
---@param values table<string, axil.Symbol>
---@param needed table<string, boolean> starts with the fields to keep regardless
---@return table<string, boolean>
local function fields_needed(values, needed)
  local queue = { table.unpack(SOURCES) }
  for name in pairs(needed) do queue[#queue + 1] = name .. ",t" end
  for _, output in ipairs(queue) do
    for _, variable in ipairs(symbol.variables(values[output])) do
      local base = calculus.split(variable)
      if values[base .. ",t"] and not needed[base] then
        needed[base], queue[#queue + 1] = true, base .. ",t"
      end
    end
  end
  return needed
end

---A system with the given source, the new fields, and whichever old fields it still needs.
---@param graph axil.Graph
---@param values table<string, axil.Symbol> the rates of old and new fields, and the source
---@param old table[]
---@param new table[]
---@return axil.GaugeSystem
local function pruned(graph, values, old, new)
  local needed, fields, kept = {}, {}, {}
  for _, row in ipairs(new) do needed[row.name] = true end
  fields_needed(values, needed)
  for _, rows in ipairs { old, new } do
    for _, row in ipairs(rows) do
      if needed[row.name] then
        fields[#fields + 1], kept[row.name .. ",t"] = row, values[row.name .. ",t"]
      end
    end
  end
  for _, name in ipairs(SOURCES) do kept[name] = values[name] end
  return { formula = formula.write(graph, kept), fields = fields }
end

---@class axil.TracedGauge
---@field settled axil.GaugeSystem
---@field blended? axil.GaugeSystem in force during the hand-over
---@field initial axil.Formula the new fields' first values
---@field variables table<string, string> the variable that holds each declared field

---@param parts axil.GaugeParts
---@param setting axil.Setting
---@param prefix string sets its fields apart from those of earlier gauges
---@param previous? axil.GaugeSystem
---@param handover? { start: number, length: number }
---@return axil.TracedGauge
function system.trace(parts, setting, prefix, previous, handover)
  local graph = symbol.graph()
  local declared, variables, indices = tables.sorted_keys(parts.fields), {}, {}
  for name, field in pairs(parts.fields) do
    variables[name], indices[prefix .. name] = prefix .. name, field.index
  end

  local old = previous and formula.read(graph, previous.formula) or {}
  local made = { fields = {}, values = {}, initial = {} }
  for name, value in pairs(old) do made.values[name] = value end
  local scope = { setting = setting, fields = variables, derivatives = true,
    reason = "it is computed after the gauge. Build it from the fields and p.d_t, p.d_r, p.d_z" }
  for _, name in ipairs(declared) do add_field(made, name, parts.fields[name], scope, graph) end

  local source = traced({ owner = "the gauge's source", setting = setting, fields = variables,
    reason = NO_DERIVATIVES }, parts.source, SOURCES, graph)
  regularity.check(source, setting, indices)
  for _, name in ipairs(SOURCES) do
    made.values[name] = symbol.substitute(source[name], function(variable)
      if not variable:find("^H_[trz]$") then return nil end
      if not previous then
        errors.warn("%sthe gauge's source reads p.%s, which is not among its fields. That is the "
          .. "source of the gauge before it, and here 0", errors.user_position(), variable)
      end
      return old[variable] or 0
    end)
  end

  local old_fields = previous and previous.fields or {}
  local result = { settled = pruned(graph, made.values, old_fields, made.fields),
    initial = formula.write(graph, made.initial), variables = variables }
  if handover then
    local elapsed = (symbol.variable(graph, "t") - handover.start) / handover.length
    local share = smooth_step(math.min(math.max(elapsed, 0), 1))
    for _, name in ipairs(SOURCES) do
      made.values[name] = (1 - share) * old[name] + share * made.values[name]
    end
    result.blended = pruned(graph, made.values, old_fields, made.fields)
  end
  return result
end

return system
