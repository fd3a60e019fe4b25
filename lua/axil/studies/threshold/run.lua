-- Evolves one member of a family until its outcome is known.
local coarsen = require "axil.studies.threshold.coarsening"
local errors = require "axil.util.errors"
local system = require "axil.native.system"
local tables = require "axil.util.tables"

---@class axil.ThresholdRun
---@field parameter number
---@field outcome "dispersed" | "black hole" | "black string" | "undecided" | "failed"
---@field peak_curvature number the largest |kretschmann|^(1/2), at any place and time
---@field peak_time number
---@field horizon_mass? number when the run was stopped
---@field t number
---@field seconds number
---@field reason string

-- A search for horizons costs several steps, so it is rare until the run's own watch has seen one.
local STEPS_PER_LOOK = 16

---@param p table
---@return axil.Value
local function curvature(p)
  return math.sqrt(math.abs(p.kretschmann))
end

---@param sim axil.Simulation
---@return boolean
local function is_decided(sim)
  return (sim.steps % STEPS_PER_LOOK == 0 or sim.series.horizon_mass ~= nil)
    and sim:outcome() ~= "undecided"
end

---Only a failed evolution is a result. A mistake in the script, Ctrl-C or a signal ends the search.
---@param sim axil.Simulation
---@param limits table for sim:evolve
---@return string? failure
local function evolve(sim, limits)
  sim:observe { name = "decided", action = is_decided }
  local finished, message = pcall(sim.evolve, sim, limits)
  if finished then return nil end
  if errors.exit_status(message) ~= errors.EXIT.evolution then error(message, 0) end
  return (message:gsub("^[^\n]-:%d+: ", "", 1))
end

---@param sim axil.Simulation
---@param parameter number
---@param options { evolve: table?, quiet: boolean, coarsen: boolean }
---@return axil.ThresholdRun
return function(sim, parameter, options)
  local start, run = system.clock(), { parameter = parameter }
  local history = sim:record(curvature, { name = "curvature", reduce = "max" })
  if options.coarsen then coarsen(sim, history.name) end
  local limits = options.evolve or { t = 50 * sim.parameters.scale }
  local failure = sim:outcome() == "undecided"
    and evolve(sim, tables.merged({ quiet = options.quiet }, limits))
  if failure then
    run.outcome, run.reason = "failed", failure
  else
    local outcome, evidence = sim:outcome()
    run.outcome, run.reason = outcome, evidence.reason
    for _, horizon in ipairs(evidence.horizons) do
      run.horizon_mass = (run.horizon_mass or 0) + horizon.mass
    end
  end
  run.peak_curvature, run.peak_time = history:max()
  run.t, run.seconds = sim.t, math.floor(1000 * (system.clock() - start) + 0.5) / 1000
  return run
end
