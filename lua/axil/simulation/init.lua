-- The simulation object: how one is made, and its methods.
local captured = require "axil.trace.captured"
local data_definition = require "axil.data.definition"
local errors = require "axil.errors"
local first_mesh = require "axil.simulation.first_mesh"
local gauge = require "axil.gauge.definition"
local health = require "axil.simulation.health"
local ignored = require "axil.ignored"
local manual = require "axil.manual"
local model = require "axil.simulation.model"
local observers = require "axil.simulation.observers"
local options = require "axil.simulation.options"
local outcome = require "axil.horizon.outcome"
local refinement = require "axil.simulation.refinement"
local safeguard = require "axil.files.safeguard"
local settings = require "axil.simulation.settings"
local spelling = require "axil.spelling"
local state = require "axil.simulation.state"
local system = require "axil.gauge.system"
local tables = require "axil.tables"
local tracker = require "axil.horizon.tracker"

local simulation = manual.define({
  name = "axil.simulation",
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
  local data = data_definition.prepare(checked.data, state.setting_of(checked), potential)
  local adapted = { gauge = not (checked.gauge or data.source) and data.shape.scale or nil,
    kappa = not checked.kappa and {} or nil }
  if data.source and not checked.gauge then
    checked.gauge = gauge.new { name = "exact", source = function(p)
      local H_t, H_r, H_z = data.source(p)
      local t, r, z = system.source_excess(p, checked.scheme)
      return H_t + t, H_r + r, H_z + z
    end }
  end
  local resolved = options.complete(checked, data.shape)
  local parameters = state.plain_copy(resolved)
  parameters.scale = data.shape.scale
  parameters.data = state.plain_copy(data.parameters)
  parameters.data.name = checked.data.name

  local sim, own = state.new { parameters = parameters, extent = data.shape.extent, gauges = 0,
    health = health.blank(0.0, 0),
    equations = { potential = potential }, gauge_fields = {}, defined = {}, observers = {},
    adapted = adapted, mass = 0 }
  own.captures.potential = captured.within({ resolved.potential }, "the potential")
  if resolved.refine then refinement.start(own, resolved.refine) end
  local report = first_mesh.fill(own, data, potential)
  settings.require_sound(own.evolution, "the initial data are unsound")
  settings.apply(own, { gauge = resolved.gauge, kappa = resolved.kappa })
  report = data.assess and data.assess(sim) or assert(report)
  own.saved.mass, own.saved.parameters.data.error = report.mass, report.error
  if parameters.excision then tracker.start(own, data.horizons) end
  own.saved.initial_curvature = outcome.curvature(own)
  local _ <close> = report.warned and health.hush()
  health.start(own, data.shape)
  return sim
end)

local methods = { evolve = require "axil.simulation.evolve", set = settings.set,
  outcome = outcome.method, residual = require "axil.simulation.residual",
  plot = require "axil.plot.field" }
for _, group in ipairs {
  require("axil.simulation.diagnostics").methods,
  require "axil.simulation.charges",
  require "axil.simulation.layout",
  require "axil.horizon",
  require "axil.simulation.recording",
  require "axil.files",
  require "axil.waves",
  observers.methods,
} do
  for name, method in pairs(group) do methods[name] = method end
end

methods.clone = manual.define({
  name = "sim:clone",
  usage = "sim:clone() -> sim",
  doc = "An independent copy, to branch a run or to go back to. It keeps the observers and a copy "
    .. "of each series, but writes none of the original's files.",
}, function(sim)
  local own = state.of(sim, "sim:clone")
  local clone, copy = state.import(state.export(own))
  for _, key in ipairs { "actions", "idle", "captures" } do
    for name, value in pairs(own[key]) do copy[key][name] = value end
  end
  for k = #copy.saved.observers, 1, -1 do
    if observers.kinds[copy.saved.observers[k].kind].writes_files then
      table.remove(copy.saved.observers, k)
    end
  end
  return clone
end)

methods.close = manual.define({
  name = "sim:close",
  usage = "sim:close()",
  doc = "Frees the grid at once, as `local sim <close>` does. Otherwise Lua frees it in time. "
    .. "A checkpoint in force is saved first.",
}, function(sim)
  local own = state.find(sim)
  if own and not own.evolution then return end
  own = state.of(sim, "sim:close")
  safeguard.release(own)
  own.evolution:close()
  own.evolution = nil
end)

---@type table<string, fun(own: axil.State): any>
local attributes = {
  parameters = settings.lend_parameters,
  series = function(own)
    -- The series themselves are not copies.
    ignored.check_assignment("series", "sim:record adds a series, and sim:cancel ends one", 1)
    return tables.merged(own.series)
  end,
}
for k, name in ipairs { "t", "proper_time", "steps", "dt" } do
  attributes[name] = function(own) return (select(k, own.evolution:clock())) end
end

local class = state.class
class.methods = methods
class.attributes = { "t", "proper_time", "steps", "dt", "parameters", "series" }
class.__close = function(sim) methods.close(sim) end

---The quantities that this simulation alone has, for the prompt to complete.
---@param sim axil.Simulation
---@return string[]
function class.own_names(sim)
  local saved, names = state.find(sim).saved, {}
  for name in pairs(saved.defined) do names[#names + 1] = name end
  for name in pairs(saved.gauge_fields) do names[#names + 1] = name end
  return names
end

class.__index = function(sim, key)
  if attributes[key] then return attributes[key](state.of(sim, "sim." .. key)) end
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
  local own = state.find(sim)
  if not (own and own.evolution) then return "simulation (closed)" end
  local parameters = own.saved.parameters
  local grid = parameters.grid
  local method = parameters.scheme ~= "paper" and ("order %d"):format(parameters.order)
    or "the paper's scheme" .. (parameters.formulation == "reduced" and " (reduced)" or "")
  if parameters.refine then
    local leaves = sim:blocks()
    method = ("%s, in %d block%s down to level %d"):format(method, #leaves,
      #leaves == 1 and "" or "s", leaves[#leaves].level)
  end
  return ("simulation: D = %d, %d x %d cells on %s%s, %s\n"
    .. "  %s data of mass %.6g, %s gauge\n  t = %.6g, proper time %.6g, step %d\n  %s"):format(
    parameters.dimension, grid.nr, grid.nz,
    grid.circle and ("a circle of length %g"):format(grid.circle) or "the line",
    grid.reflect and "" or " without reflection", method, parameters.data.name,
    own.saved.mass, parameters.gauge.name, sim.t, sim.proper_time, sim.steps,
    health.summary(own))
end

return simulation
