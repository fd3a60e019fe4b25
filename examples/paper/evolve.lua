-- One run of the paper's scalar pulse, described by plain data, and what the figures need of it.

---@class paper.Settings any other key is an option of axil.simulation; dimension defaults to 5
---@field amplitude number | number[]
---@field ez? number
---@field width? number
---@field cells integer | integer[] each way, or { nr, nz }
---@field zoom? number the grid's r_scale and z_scale
---@field gauge? table a name in axil.gauge and its options, as { "damped_wave", mu1 = 2 }
---@field kappa? table the options of axil.kappa.paper
---@field scheme? string
---@field max_residual? number
---@field t number when to stop
---@field record? string[] fields at the centre, or PROBES; the NORMS are always recorded
---@field snapshots? number[] when to take them; one more is taken at the end
---@field until_decided? boolean stops as soon as the outcome is known
---@field residuals? number[] each z along which to keep the last residual of the paper's scheme

---@class paper.Run
---@field settings paper.Settings
---@field mass number
---@field charges table as sim:charges, at t = 0
---@field series table<string, axil.Series>
---@field frames table[] the snapshots; until cache.read opens them, the ends of their names
---@field t number how far it got
---@field failure? string why it got no farther
---@field outcome string
---@field doubt? string why it is not resolved
---@field residual? number
---@field sweeps? integer
---@field seconds number of CPU time

local OWN_KEYS = { "amplitude", "ez", "width", "cells", "zoom", "t", "snapshots", "until_decided",
  "record", "residuals" }
local FIELDS = { "rho", "ricci", "phi2", "alpha", "lambda", "hamiltonian" }
local PROBE_SAMPLES, NORM_SAMPLES = 10000, 300

local PROBES = {
  ricci = { "ricci", against = "proper_time" },
  axis_rho = { "rho", reduce = "average" },
  outer_rho = { "rho", at = { 1, 0 } },
}
local NORMS = {
  hamiltonian = "hamiltonian",
  momentum = function(p) return math.sqrt(p.momentum_r ^ 2 + p.momentum_z ^ 2) end,
  gauge = function(p) return math.sqrt(p.C_t ^ 2 + p.C_r ^ 2 + p.C_z ^ 2) end,
}

local evolve = {}

---@param settings paper.Settings
---@return integer nr, integer nz
function evolve.cells(settings)
  local cells = settings.cells
  if type(cells) == "number" then return cells, cells end
  return cells[1], cells[2]
end

---@param settings paper.Settings
---@return axil.Simulation
local function start(settings)
  -- Many runs are coarse on purpose. Each figure's report lists those that are not resolved.
  local options = { dimension = 5, potential = axil.potential.polynomial { quadratic = 1 },
    health = "silent" }
  for key, value in pairs(settings) do options[key] = value end
  for _, key in ipairs(OWN_KEYS) do options[key] = nil end

  local nr, nz = evolve.cells(settings)
  options.grid = { nr = nr, nz = nz, circle = 2, r_scale = settings.zoom, z_scale = settings.zoom }
  options.data = axil.data.gaussian { amplitude = settings.amplitude, ez = settings.ez,
    width = settings.width, omega = 20 }
  options.kappa = settings.kappa and axil.kappa.paper(settings.kappa)
  if settings.gauge then
    local coefficients = {}
    for key, value in pairs(settings.gauge) do coefficients[key] = key ~= 1 and value or nil end
    options.gauge = axil.gauge[settings.gauge[1]](coefficients)
  end
  return axil.simulation(options)
end

---@param sim axil.Simulation
---@param settings paper.Settings
local function record(sim, settings)
  local steps = settings.t / sim.dt
  for _, name in ipairs(settings.record or {}) do
    local probe = PROBES[name] or { name }
    sim:record(probe[1], { name = name, at = probe.at, reduce = probe.reduce,
      against = probe.against, every = { steps = math.max(1, steps // PROBE_SAMPLES) } })
  end
  for name, quantity in pairs(NORMS) do
    sim:record(quantity, { name = name, reduce = "norm",
      every = { steps = math.max(16, steps // NORM_SAMPLES) } })
  end
end

---The recordings, without the samples that fell inside a hole.
---@param sim axil.Simulation
---@return table<string, axil.Series>
local function recordings(sim)
  local kept = {}
  for name, series in pairs(sim.series) do
    kept[name] = axil.series { name = series.name, x_name = series.x_name }
    for k, y in ipairs(series.y) do
      if y == y then kept[name]:append(series.x[k], y) end
    end
  end
  return kept
end

---Evolves, and returns why it stopped early, if it did. Only a failed evolution is a result.
---@param sim axil.Simulation
---@param t number
---@return string? reason, boolean? failed
local function advance(sim, t)
  local ok, reason = pcall(sim.evolve, sim, { t = t, quiet = true })
  if ok then return reason ~= "t" and reason or nil end
  return reason:match("the evolution %a+ at t = .*") or error(reason, 0), true
end

---@param settings paper.Settings
---@param stem string the start of the names of its snapshots
---@return paper.Run
function evolve.run(settings, stem)
  local began = os.clock()
  local sim <close> = start(settings)
  local run = { settings = settings, mass = sim:mass(), charges = sim:charges(), frames = {} }
  record(sim, settings)
  if settings.until_decided then
    sim:observe { every = { steps = 16 },
      action = function() return sim:outcome() ~= "undecided" end }
  end

  local times = { table.unpack(settings.snapshots or {}) }
  times[#times + 1] = settings.t
  for k, t in ipairs(times) do
    local reason, failed = advance(sim, t)
    run.frames[k] = ("-%d.h5"):format(k)
    sim:snapshot(stem .. run.frames[k], { fields = FIELDS, overwrite = true })
    run.failure = failed and reason or nil
    if reason then break end
  end
  local outcome, evidence = sim:outcome()
  run.t, run.outcome, run.doubt, run.series = sim.t, outcome, evidence.doubt, recordings(sim)
  if settings.residuals then
    run.residual, run.sweeps = sim:residual()
    for _, z in ipairs(settings.residuals) do
      run.series["residual " .. z] = sim:residual { z = z }
    end
  end
  run.seconds = os.clock() - began
  return run
end

return evolve
