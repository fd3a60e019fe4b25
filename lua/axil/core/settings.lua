-- Puts a gauge, kappa and the scheme's constants in force, at the start or during a run.
local State = require "axil.core.state"
local captured = require "axil.trace.captured"
local errors = require "axil.util.errors"
local failure = require "axil.core.failure"
local formula = require "axil.trace.formula"
local gauge_definition = require "axil.physics.gauge.definition"
local gauge_variables = require "axil.physics.gauge.variables"
local ignored = require "axil.util.ignored"
local manual = require "axil.util.manual"
local matter = require "axil.physics.matter"
local mesh = require "axil.core.mesh"
local model = require "axil.core.model"
local options = require "axil.core.options"
local refinement = require "axil.core.refinement"
local scheme = require "axil.core.scheme"
local signals = require "axil.util.signals"
local symbol = require "axil.trace.symbol"
local system = require "axil.physics.gauge.system"
local tables = require "axil.util.tables"

local settings = {}

---Raises an error if the state is invalid.
---@param evolution axil.Evolution
---@param context string
function settings.require_valid(evolution, context)
  local flaw = evolution:flaw()
  if flaw then errors.raise("%s: %s", context, failure.describe(flaw)) end
end

---Raises an error if a traced function is not finite on the present state.
---@param evolution axil.Evolution
local function require_finite_functions(evolution)
  local graph = symbol.graph()
  for _, name in ipairs { "H_t", "H_r", "H_z", "kappa", "V", "dV" } do
    for _, sign in ipairs { 1, -1 } do
      local cell = mesh.highest(mesh.summarize(evolution, sign * symbol.variable(graph, name), 0))
      local worst = cell.largest
      if worst ~= worst or worst == math.huge then
        local found = { kind = "traced", quantity = name, r = cell.r, z = cell.z }
        errors.raise("%s. %s", failure.describe(found), failure.traced_advice(found))
      elseif name == "kappa" and sign == -1 and worst > 0 then
        errors.warn("%skappa falls to %.3g; where it is negative, constraint violations grow",
          errors.user_position(), -worst)
      end
    end
  end
end

---Traces a new gauge into a copy of the saved state.
---@param state axil.State
---@param saved axil.Saved
---@param gauge axil.Gauge
---@param handover number
---@return axil.Formula initial, axil.Capture[]
local function trace_gauge(state, saved, gauge, handover)
  local t = state.evolution:clock()
  local parts = gauge_definition.build(gauge, state.setting)
  saved.gauges = saved.gauges + 1
  local traced = system.trace(parts, state.setting, gauge_variables.prefix(saved.gauges),
    saved.equations.gauge, handover > 0 and { start = t, length = handover } or nil)
  saved.equations.gauge = traced.blended or traced.settled
  saved.handover = traced.blended and { finish = t + handover, gauge = traced.settled }
  saved.gauge_fields = traced.variables
  saved.parameters.gauge = State.plain_copy(parts.parameters)
  saved.parameters.gauge.name = gauge.name
  return traced.initial, captured.within(parts, "the gauge")
end

---@param evolution axil.Evolution
---@param equations axil.Equations
---@param initial? axil.Formula of new fields
---@param at_once boolean
local function enforce(evolution, equations, initial, at_once)
  model.install(evolution, equations)
  if initial then
    local graph = symbol.graph()
    model.assign(evolution, graph, formula.read(graph, initial))
    settings.require_valid(evolution, "the gauge's fields cannot start")
  end
  require_finite_functions(evolution)
  if initial and at_once then model.impose_gauge_constraint(evolution) end
end

---Applies checked changes. If they are refused, the simulation is left as it was.
---@param state axil.State
---@param changes table with a new gauge or a new matter model, but not both
function settings.apply(state, changes)
  local evolution, before = state.evolution, state.saved.equations
  local saved, captures, initial = State.plain_copy(state.saved), {}, nil
  saved.observers = state.saved.observers
  local handover = changes.handover or select(3, evolution:clock()) > 0 and state.setting.scale or 0
  if changes.gauge then
    initial, captures.gauge = trace_gauge(state, saved, changes.gauge, handover)
  end
  if changes.matter then
    assert(state.setting.scheme ~= "paper", "the paper's scheme has no matter but the scalar")
    saved.equations.matter, initial = matter.trace(changes.matter, state.setting)
  end
  if changes.kappa then
    saved.equations.kappa = model.trace_kappa(changes.kappa, state.setting)
    captures.kappa = captured.within({ changes.kappa }, "kappa")
  end

  local at_stake = {}
  for k, field in ipairs(before.gauge and changes.gauge and before.gauge.fields or {}) do
    at_stake[k] = field.name
  end
  local _ <close> = signals.defer() -- or a state that is half changed could be saved
  evolution:keep_for_rollback(at_stake)
  local accepted, message = pcall(enforce, evolution, saved.equations, initial,
    changes.gauge and handover == 0)
  if not accepted and before.gauge then
    model.install(evolution, before)
    evolution:roll_back()
    evolution:refresh()
  end
  evolution:keep_for_rollback {}
  if not accepted then error(message, 0) end

  for _, key in ipairs { "kappa", "dissipation", "courant", "max_residual" } do
    saved.parameters[key] = State.plain_copy(changes[key]) or saved.parameters[key]
  end
  evolution:set_scheme(saved.parameters.courant, saved.parameters.dissipation,
    saved.parameters.max_residual)
  state.saved = saved
  for key, list in pairs(captures) do state.captures[key] = list end
end

---Drops the old gauge, once its share has fallen to zero.
---@param state axil.State
function settings.finish_handover(state)
  local saved = state.saved
  if saved.handover and state.evolution:clock() >= saved.handover.finish then
    local equations = State.plain_copy(saved.equations)
    equations.gauge = saved.handover.gauge
    model.install(state.evolution, equations)
    saved.equations, saved.handover = equations, nil
  end
end

local USE_SET = "sim:set changes what can be changed"

---A copy of the parameters, for the user.
---@param state axil.State
---@return table
function settings.lend_parameters(state)
  local copy = State.plain_copy(state.saved.parameters)
  local told = ignored.check_assignment("parameters", USE_SET)
  state.lent = not told and { copy = copy, original = State.plain_copy(copy) } or nil
  return copy
end

---Warns of what the user has changed where the simulation does not look.
---@param state axil.State
function settings.warn_of_changes(state)
  for _, key in ipairs(tables.sorted_keys(state.captures)) do
    captured.warn_of_changes(state.captures[key])
  end
  local lent = state.lent or { copy = {}, original = {} }
  for _, key in ipairs(options.set.keys) do
    local value = State.plain_copy(lent.copy[key])
    if not (tables.same(value, lent.original[key])
      or tables.same(value, state.saved.parameters[key]))
    then
      errors.warn("%s'%s' was changed in a copy of sim.parameters, and the simulation keeps its "
        .. "own; %s", errors.user_position(), key, USE_SET)
      state.lent = nil
    end
  end
end

settings.set = manual.define({
  usage = "sim:set { gauge = ..., kappa = ..., dissipation = ... } -> sim",
  doc = "Changes the gauge, the damping, the scheme's constants or the refinement, at any time. "
    .. "A new gauge is blended in smoothly, which keeps C_a = 0. Its p.t is the simulation's time.",
  options = options.set,
}, function(sim, given)
  local state = State.of(sim, "sim:set")
  local changes = options.set:check(given)
  if changes.handover and not changes.gauge then
    errors.raise("sim:set: 'handover' goes with a new 'gauge'")
  end
  local mismatch = scheme.mismatch(state.setting.scheme, changes)
  if mismatch then errors.raise("sim:set: %s", mismatch) end
  local refine = changes.refine and refinement.revise(state, changes.refine)
  settings.apply(state, changes)
  if refine then refine() end
  for key in pairs(state.saved.adapted and changes or {}) do state.saved.adapted[key] = nil end
  return sim
end)

return settings
