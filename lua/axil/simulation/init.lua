-- The simulation object: how one is made, and its methods.
local State = require "axil.core.state"
local captured = require "axil.trace.captured"
local data_definition = require "axil.physics.data"
local errors = require "axil.util.errors"
local fields = require "axil.physics.fields"
local first_mesh = require "axil.simulation.first_mesh"
local gauge = require "axil.physics.gauge.definition"
local health = require "axil.core.health"
local ignored = require "axil.util.ignored"
local inspection = require "axil.simulation.inspection"
local manual = require "axil.util.manual"
local model = require "axil.core.model"
local observers = require "axil.core.observers"
local options = require "axil.core.options"
local outcome = require "axil.simulation.outcome"
local refinement = require "axil.core.refinement"
local safeguard = require "axil.files.safeguard"
local settings = require "axil.core.settings"
local spelling = require "axil.util.spelling"
local tables = require "axil.util.tables"
local tracker = require "axil.horizon.tracker"

local simulation = manual.define({
  usage = "axil.simulation { dimension = 5, grid = { nr = 128, nz = 96, circle = 2 }, data = "
    .. "... } -> sim",
  doc = "Solves for the initial data, and returns a spacetime at t = 0. sim.t, sim.proper_time (at "
    .. "the centre), sim.steps and sim.dt tell where it is; sim.parameters holds every option as "
    .. "resolved, and sim.series what has been recorded. Defaults follow `scale`, the data's "
    .. "length scale, which is a Gaussian's width.",
  options = options.simulation,
  example = [[
local sim = axil.simulation {
  dimension = 5,
  grid = { nr = 64, nz = 48, circle = 2 },
  data = axil.data.gaussian { amplitude = { 0.4, -0.4 }, omega = 20 },
}
sim:evolve { t = 0.2 }
print(sim:mass(), sim:value("rho", 0, 0))]],
}, function(given)
  local checked = options.check(given)
  local potential = model.trace_potential(checked.potential)
  local data = data_definition.prepare(checked.data, State.setting_of(checked), potential)
  local adapted = { gauge = not (checked.gauge or data.source) and data.shape.scale or nil,
    kappa = not checked.kappa and {} or nil }
  if data.source and not checked.gauge then
    checked.gauge = gauge.new { name = "exact", source = function(p)
      local H_t, H_r, H_z = data.source(p)
      local t, r, z = fields.source_excess(p, checked.scheme)
      return H_t + t, H_r + r, H_z + z
    end }
  end
  local resolved = options.complete(checked, data.shape)
  local parameters = State.plain_copy(resolved)
  parameters.scale = data.shape.scale
  parameters.data = State.plain_copy(data.parameters)
  parameters.data.name = checked.data.name

  local sim, state = State.new { parameters = parameters, extent = data.shape.extent, gauges = 0,
    health = health.blank(0.0, 0),
    equations = { potential = potential }, gauge_fields = {}, defined = {}, observers = {},
    adapted = adapted, mass = 0 }
  state.captures.potential = captured.within({ resolved.potential }, "the potential")
  if resolved.refine then refinement.start(state, resolved.refine) end
  local report = first_mesh(state, data, potential)
  settings.require_valid(state.evolution, "the initial data are invalid")
  settings.apply(state, { gauge = resolved.gauge, kappa = resolved.kappa })
  report = data.assess and data.assess(sim) or assert(report)
  state.saved.mass, state.saved.parameters.data.error = report.mass, report.error
  if parameters.excision then tracker.start(state, data.horizons) end
  state.saved.initial_curvature = outcome.curvature(state)
  local _ <close> = report.warned and health.hush()
  inspection.start(state, data.shape)
  return sim
end)

local methods = { evolve = require "axil.simulation.evolve", set = settings.set,
  outcome = outcome.method, residual = require "axil.simulation.residual",
  plot = require "axil.plot.field", save = require("axil.files.checkpoint").save,
  checkpoint = safeguard.checkpoint, snapshot = require("axil.files.snapshot").method,
  output = require "axil.files.output" }
for _, group in ipairs {
  require("axil.simulation.diagnostics").methods,
  require "axil.simulation.charges",
  require "axil.simulation.layout",
  require "axil.horizon",
  require "axil.simulation.recording",
  require "axil.waves",
  observers.methods,
} do
  for name, method in pairs(group) do methods[name] = method end
end

methods.clone = manual.define({
  usage = "sim:clone() -> sim",
  doc = "An independent copy, to branch a run or to go back to. It keeps the observers and a copy "
    .. "of each series, but writes none of the original's files.",
}, function(sim)
  local state = State.of(sim, "sim:clone")
  local clone, copy = State.import(State.export(state))
  for _, key in ipairs { "actions", "idle", "captures" } do
    for name, value in pairs(state[key]) do copy[key][name] = value end
  end
  for k = #copy.saved.observers, 1, -1 do
    if observers.kinds[copy.saved.observers[k].kind].writes_files then
      table.remove(copy.saved.observers, k)
    end
  end
  return clone
end)

methods.close = manual.define({
  usage = "sim:close()",
  doc = "Frees the grid at once, as `local sim <close>` does. Otherwise Lua frees it in time. "
    .. "A checkpoint in force is saved first.",
}, function(sim)
  local state = State.find(sim)
  if state and not state.evolution then return end
  state = State.of(sim, "sim:close")
  safeguard.release(state)
  state.evolution:close()
  state.evolution = nil
end)

---@type table<string, fun(state: axil.State): any>
local attributes = {
  parameters = settings.lend_parameters,
  series = function(state)
    -- The series themselves are not copies.
    ignored.check_assignment("series", "sim:record adds a series, and sim:cancel ends one", 1)
    return tables.merged(state.series)
  end,
}
for k, name in ipairs { "t", "proper_time", "steps", "dt" } do
  attributes[name] = function(state) return (select(k, state.evolution:clock())) end
end

local class = State.class
class.methods = methods
class.attributes = { "t", "proper_time", "steps", "dt", "parameters", "series" }
class.__close = function(sim) methods.close(sim) end

---The quantities that this simulation alone has, for the prompt to complete.
---@param sim axil.Simulation
---@return string[]
function class.own_names(sim)
  local saved, names = State.find(sim).saved, {}
  for name in pairs(saved.defined) do names[#names + 1] = name end
  for name in pairs(saved.gauge_fields) do names[#names + 1] = name end
  return names
end

class.__index = function(sim, key)
  if attributes[key] then return attributes[key](State.of(sim, "sim." .. key)) end
  return methods[key]
end

class.__newindex = function(sim, key, value)
  if attributes[key] or methods[key] or options.simulation.by_key[key] then
    errors.raise("sim.%s cannot be assigned; sim:set changes what can be changed%s", key,
      spelling.advice(nil, options.set.keys))
  end
  rawset(sim, key, value)
end

class.__tostring = function(sim)
  local state = State.find(sim)
  if not (state and state.evolution) then return "simulation (closed)" end
  local parameters = state.saved.parameters
  local grid = parameters.grid
  local method = parameters.scheme ~= "paper" and ("order %d"):format(parameters.order)
    or "the paper's scheme" .. (parameters.formulation == "reduced" and " (reduced)" or "")
  if parameters.refine then
    local leaves = sim:blocks()
    method = ("%s, in %d block%s down to level %d"):format(method, #leaves,
      #leaves == 1 and "" or "s", leaves[#leaves].level)
  end
  return ("simulation: D = %d, %d x %d cells with %s%s, %s\n"
    .. "  %s data of mass %.6g, %s gauge\n  t = %.6g, proper time %.6g, step %d\n  %s"):format(
    parameters.dimension, grid.nr, grid.nz,
    grid.circle and ("periodic z of length %g"):format(grid.circle) or "non-compact z",
    grid.reflect and "" or " without reflection", method, parameters.data.name,
    state.saved.mass, parameters.gauge.name, sim.t, sim.proper_time, sim.steps,
    health.summary(state))
end

return simulation
