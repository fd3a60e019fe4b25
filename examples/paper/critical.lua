-- The threshold of the paper's pulse on a refined mesh, and what the matter does on either side of
-- it. Takes about three minutes. If it is stopped, run it again: the searches continue.
package.path = arg[0]:gsub("[^/]*$", "?.lua;") .. package.path
local paper = require "paper"

local CHECKS = paper.quick and {} or {
  { name = "gauge with q = 1", gauge = axil.gauge.critical { q = 1 } },
  { name = "tolerance 1e-5", tolerance = 1e-5 },
  { name = "order 6", order = 6 },
}
local PAPER_DISTANCE = 1 / 800 -- the width of its bracket
local SHELL_TIMES = { 1, 1.3, 1.9 } -- by the last, the shells have met at the periodic boundary
local figure = axil.figure { columns = 3 }

---@param amplitude number
---@param settings { tolerance: number?, gauge: axil.Gauge?, order: integer? }
---@return axil.Simulation
local function pulse(amplitude, settings)
  return axil.simulation { dimension = 5, grid = { nr = 32, nz = 32, circle = 2 },
    refine = { tolerance = settings.tolerance or paper.quick and 1e-2 or nil },
    order = settings.order, gauge = settings.gauge or axil.gauge.critical {},
    potential = axil.potential.polynomial { quadratic = 1 },
    data = axil.data.gaussian { amplitude = amplitude, omega = 20 } }
end

---@param p table
---@return axil.Value
local function curvature(p) return math.sqrt(math.abs(p.kretschmann)) end

---@param settings table
---@param between number[]
---@param tolerance number
---@return axil.Search
local function bisect(settings, between, tolerance)
  local search = axil.threshold { family = function(a) return pulse(a, settings) end,
    between = between, tolerance = tolerance, file = paper.kept(settings.name .. ".txt") }
  print(search)
  paper.report(settings.name .. ", disperses", ("%.8f"):format(search.lower))
  paper.report(settings.name .. ", collapses", ("%.8f"):format(search.upper))
  return search
end

---@param search axil.Search
---@param amplitude number
---@return axil.ThresholdRun
local function run_of(search, amplitude)
  for _, run in ipairs(search) do
    if run.parameter == amplitude then return run end
  end
  error("the search has no such run")
end

---@param sim axil.Simulation
---@param reach number
---@param title string
local function add_centre(sim, reach, title)
  figure:add(sim, curvature, { title = title, label = "curvature", log = true, mirror = true,
    blocks = true, horizons = true, r_range = { -reach, reach }, z_range = { -reach, reach } })
end

---@param run axil.ThresholdRun
---@return axil.Series
local function last_dispersal(run)
  local sim <close> = pulse(run.parameter, {})
  local history = sim:record(curvature, { name = "curvature", reduce = "max" })
  sim:evolve { t = run.peak_time }
  paper.report("last dispersal, peak curvature", sim:max(curvature))
  paper.report("last dispersal, curvature at the centre", sim:value(curvature, 0, 0))
  add_centre(sim, 200 * sim:spacing(0, 0), ("%.7g"):format(run.parameter))
  return history
end

---@param run axil.ThresholdRun
---@return axil.Series
local function first_collapse(run)
  local sim <close> = pulse(run.parameter, {})
  local history = sim:record(curvature, { name = "curvature", reduce = "max" })
  sim:evolve { t = run.t }
  local horizons = sim:horizons()
  local horizon = assert(horizons[1], "the horizon was not found again")
  paper.report("first collapse, horizons", #horizons)
  paper.report("first collapse, z of the horizon", horizon.z)
  paper.report("first collapse, areal radius", horizon.areal_radius)
  paper.report("first collapse, mass", horizon.mass)
  paper.report("first collapse, polar over equatorial length",
    horizon.polar_length / horizon.equatorial_length)
  paper.report("first collapse, levels", select(3, sim:spacing(0, horizon.shape.z[1])))
  add_centre(sim, 3 * math.abs(horizon.shape.z[1]), ("%.7g"):format(run.parameter))
  return history
end

---Follows the outgoing shells around the Kaluza-Klein circle, on a mesh that keeps all the levels
---they need.
---@param amplitude number
---@param tolerance number
---@param panels? axil.Figure
---@return table<string, any>
local function shells(amplitude, tolerance, panels)
  local sim <close> = pulse(amplitude, { tolerance = tolerance })
  local run = { curvature = sim:record(curvature, { name = "curvature", reduce = "max" }),
    density = sim:record("rho", { reduce = "max" }) }
  for _, t in ipairs(SHELL_TIMES) do
    sim:evolve { t = t }
    run.anisotropy = run.anisotropy
      or sim:slice("rho", { r = 0 }):max() / sim:slice("rho", { z = 0 }):max()
    if panels then
      panels:add(sim, function(p) return math.max(p.rho, 1e-3) end, { label = "ρ", log = true,
        title = ("%.5g"):format(amplitude), mirror = true, range = { 1e-3, 3 },
        r_range = { -1.5, 1.5 }, z_range = { -1.5, 1.5 } })
    end
  end
  sim:evolve { t = 2.4 }
  run.outcome = sim:outcome()
  return run
end

local search = bisect({ name = "defaults" }, { 0.6, 0.7 }, paper.quick and 0.05 or 1e-5)
for _, settings in ipairs(CHECKS) do
  -- Off centre, since a run at the threshold itself is the dearest.
  local other = bisect(settings, { search.value * (1 - 7e-5), search.value * (1 + 5e-5) }, 4e-5)
  paper.report(settings.name .. ", relative change", other.value / search.value - 1,
    (other.error + search.error) / search.value)
end

local below = last_dispersal(run_of(search, search.lower))
local above = first_collapse(run_of(search, search.upper))
local amplitude = search.lower * (1 - PAPER_DISTANCE)
local coarse = shells(amplitude, paper.quick and 3e-2 or 5e-4)
figure:add({ above, below, coarse.curvature }, { log = true, y_label = "largest curvature",
  y_range = { 0.01, 1e13 }, legend = "top right",
  labels = { "first collapse", "last dispersal, to its peak", "1/800 below it" } })
local runs = { coarse, shells(amplitude, paper.quick and 1e-2 or 1e-4, figure) }

paper.report("shells, outcome", runs[2].outcome)
paper.report("shells, density on the axis over that on the equator at t = 1", runs[2].anisotropy,
  math.abs(runs[2].anisotropy - coarse.anisotropy))
for _, name in ipairs { "curvature", "density" } do
  paper.measure("shells, peak " .. name, runs, function(run) return run[name]:max() end)
  paper.measure("shells, peak " .. name .. " after t = 1.5", runs,
    function(run) return run[name]:window(1.5):max() end)
end
paper.finish(figure, { 1300, 800 }, os.clock())
