-- A gauge as formulas: its source, and a first-order equation for each of its fields.
local calculus = require "axil.trace.calculus"
local errors = require "axil.util.errors"
local fields = require "axil.physics.fields"
local formula = require "axil.trace.formula"
local regularity = require "axil.physics.gauge.regularity"
local smooth_step = require "axil.util.smooth_step"
local symbol = require "axil.trace.symbol"
local tables = require "axil.util.tables"

local system = {}

local SOURCES = { "H_t", "H_r", "H_z" }

local NO_DERIVATIVES = "a source that depends on derivatives of the metric changes the principal "
  .. "part of the equations, which breaks their hyperbolicity. Evolve a field toward it instead"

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
---@return axil.System
local function pruned(graph, values, old, new)
  local needed, rows_kept, kept = {}, {}, {}
  for _, row in ipairs(new) do needed[row.name] = true end
  fields_needed(values, needed)
  for _, rows in ipairs { old, new } do
    for _, row in ipairs(rows) do
      if needed[row.name] then
        rows_kept[#rows_kept + 1], kept[row.name .. ",t"] = row, values[row.name .. ",t"]
      end
    end
  end
  for _, name in ipairs(SOURCES) do kept[name] = values[name] end
  return { formula = formula.write(graph, kept), fields = rows_kept }
end

---@class axil.TracedGauge
---@field settled axil.System
---@field blended? axil.System in force during the hand-over
---@field initial axil.Formula the new fields' first values
---@field variables table<string, string> the variable that holds each declared field

---@param parts axil.GaugeParts
---@param setting axil.Setting
---@param prefix string sets its fields apart from those of earlier gauges
---@param previous? axil.System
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
  for _, name in ipairs(declared) do
    fields.add(made, name, parts.fields[name], scope, graph, "gauge")
  end

  local source = fields.trace({ owner = "the gauge's source", setting = setting,
    fields = variables, reason = NO_DERIVATIVES }, parts.source, SOURCES, graph)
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
