-- Problems drawn at random from every family of data, and the true error of a run of one: its
-- largest distance from a much finer run, over the largest size of what is measured.
local errors = require "axil.util.errors"
local expect = require "expect"
local tables = require "axil.util.tables"

local known_errors = {}

local function between(low, high) return low + (high - low) * math.random() end
local function spread(low, high) return math.exp(between(math.log(low), math.log(high))) end
local function one_of(...) return (select(math.random(select("#", ...)), ...)) end
local function massive(phi2) return phi2 end

local function space(dimension, circle)
  return { dimension = dimension,
    grid = { circle = dimension > 4 and math.random() < 0.5 and circle or nil } }
end

local function pulse(amplitude)
  local problem = space(math.random(4, 8), 2)
  problem.potential = one_of(massive, nil)
  return problem, { amplitude = amplitude, omega = one_of(0, 10, 20) }
end

-- The centre, and points along both axes, since an error need not show at any one place.
local function around(distance)
  return { { 0, 0 }, { distance, 0 }, { 0, distance }, { 2 * distance, 0 }, { 0, 2 * distance } }
end

local function exact(data, dimension, circle)
  return { dimension = dimension, grid = { circle = circle }, data = data }
end

-- Each returns the options of a simulation, its duration, and what to measure: a quantity at some
-- points, if it names one, and the mass of the horizons.
local families = {
  { "pulse", function()
    local problem, data = pulse(one_of(spread(1e-6, 0.1), between(0.1, 0.5)))
    data.er, data.ez = table.unpack(one_of({ 0, 0 }, { between(0.5, 0.9), 0 },
      { 0, between(0.5, 0.9) }))
    problem.data = axil.data.gaussian(data)
    return problem, between(0.7, 2), "rho", around(0.25)
  end },
  { "bounce", function()
    local problem = space(5, 2)
    problem.potential = massive
    problem.data = axil.data.gaussian { amplitude = between(0.5, 0.625), omega = 20 }
    return problem, 1, "rho", around(0.25)
  end },
  { "ring or pair", function()
    local problem, data = pulse(spread(1e-3, 0.05))
    local key, distance = one_of("r0", "z0"), between(0.5, 0.9)
    data[key], problem.grid.circle = distance, problem.grid.circle and 4
    problem.data = axil.data.gaussian(data)
    return problem, distance + 0.6, "rho", around(distance)
  end },
  { "profile", function()
    local problem, size, k = space(math.random(4, 6), 8), spread(1e-3, 0.1), between(2, 7)
    problem.data = axil.data.profile { phi = function(p)
      return size * math.exp(-p.r ^ 2 - p.z ^ 2) * math.cos(k * p.z)
    end }
    return problem, 1.5, "rho", around(1)
  end },
  { "collapse", function()
    local problem = space(5, 2)
    problem.potential = massive
    problem.data = axil.data.gaussian { amplitude = between(1, 1.4), omega = 20 }
    return problem, between(1.5, 3)
  end },
  { "star", function()
    return { dimension = 4, G = 1, grid = {}, potential = function(phi2) return phi2 / 2 end,
      data = axil.data.boson_star { amplitude = between(0.03, 0.06) } }, spread(30, 300), "phi2",
      { { 0, 0 } }
  end },
  { "Brill wave", function()
    local problem = space(one_of(4, 4, 5, 6), 8)
    problem.data = axil.data.brill { amplitude = one_of(between(0.1, 3.5), -between(0.1, 2)) }
    return problem, between(3, 6), "kretschmann", around(1)
  end },
  { "Teukolsky wave", function()
    return exact(axil.data.teukolsky { amplitude = spread(1e-9, 1e-5) }, math.random(4, 7)),
      between(2, 5), "kretschmann", around(1)
  end },
  { "hole", function()
    local speed = one_of(0, between(0.1, 0.4))
    local problem = exact(axil.data.black_hole { radius = 1, speed = speed, z = -4 * speed },
      math.random(4, 7))
    if speed > 0 then problem.grid, problem.tall = { z_uniform = true, z_scale = 9 }, 4 end
    -- Its mass can be right while its wake is not.
    return problem, spread(4, 10), "kretschmann", { { 1.5, 0 }, { 0, -4 * speed - 1.2 } }
  end },
  { "string", function()
    local problem = exact(axil.data.black_string { radius = 1 }, math.random(5, 7), 2)
    problem.grid.nz = 8
    return problem, spread(10, 300)
  end },
  { "ringing hole", function()
    return exact(axil.data.perturbed_hole { field = "scalar", l = one_of(0, 2, 4, 8),
      width = spread(0.2, 0.75), amplitude = 1e-5 }, math.random(4, 6)), 4, "phi_re",
      { { 0, 2 }, { 0, 1.3 } }
  end },
  { "merger", function()
    local dimension, z = math.random(5, 6), between(0.3, 0.9)
    local problem = exact(axil.data.brill_lindquist { { mass = 1, z = z }, { mass = 1, z = -z } },
      dimension)
    problem.G = 1
    return problem, 1
  end },
}
known_errors.FAMILIES = #families

-- Problem k is of family k, modulo their number.
function known_errors.problem(k)
  math.randomseed(k)
  local name, draw = table.unpack(families[(k - 1) % #families + 1])
  local options, duration, quantity, points = draw()
  local tall = options.tall or 1
  options.tall = nil
  return { name = name, options = options, tall = tall, duration = duration, quantity = quantity,
    points = points }
end

-- Evolves a problem on so many cells, with further options. Returns the simulation, and its series.
function known_errors.run(problem, cells, further)
  local options = tables.merged(problem.options, further or {})
  options.grid = tables.merged({ nr = cells, nz = problem.tall * cells }, options.grid)
  local sim, measured = axil.simulation(options), {}
  for k, point in ipairs(problem.points or {}) do
    measured[k] = sim:record(problem.quantity, { at = point, every = { steps = 1 + cells // 48 } })
  end
  sim:evolve { t = problem.duration, quiet = true }
  measured.mass = 0
  for _, horizon in ipairs(sim:horizons()) do measured.mass = measured.mass + horizon.mass end
  return sim, measured
end

function known_errors.error(measured, reference)
  local distance, size = 0, 0
  for k, series in ipairs(reference) do
    distance = math.max(distance, ((measured[k] - series):abs():max()))
    size = math.max(size, (series:abs():max()))
  end
  return math.max(size > 0 and distance / size or 0,
    reference.mass > 0 and math.abs(measured.mass / reference.mass - 1) or 0)
end

-- The cells and the order of the runs that are judged, and of the one that they are compared with.
known_errors.GRIDS = { { 16, 4 }, { 24, 4 }, { 32, 4 }, { 48, 4 }, { 72, 4 },
  { 20, 6 }, { 32, 6 }, { 72, 6 } }
local REFERENCE = { 128, 6 }

-- What one run measures, and the warnings that it gives. A run that is refused or fails has none.
local function attempt(problem, cells, order)
  local finished, sim, measured
  local said = expect.warnings(function()
    finished, sim, measured = pcall(known_errors.run, problem, cells, { order = order })
  end)
  if finished then
    sim:close()
  elseif errors.exit_status(sim) > errors.EXIT.evolution then -- a signal
    error(sim, 0)
  end
  return finished and measured, said
end

-- Runs problem k on each grid. Returns its name, and { cells, order, error, warning } for each run
-- that ends.
function known_errors.scan(k, grids, reference_grid)
  local problem, runs = known_errors.problem(k), {}
  local reference = attempt(problem, table.unpack(reference_grid or REFERENCE))
  for _, grid in ipairs(reference and grids or {}) do
    local measured, said = attempt(problem, table.unpack(grid))
    runs[#runs + 1] = measured and { cells = grid[1], order = grid[2], warning = said[1],
      error = known_errors.error(measured, reference) } or nil
  end
  return problem.name, runs
end

-- Weak waves, which carry off the whole mass, on a random grid with random radii and sampling.
-- Returns their record, the error of its energy, and a description.
function known_errors.waves(seed)
  math.randomseed(seed)
  local kind, dimension = one_of("teukolsky", "brill", "gaussian", "gaussian"), math.random(4, 6)
  local given = kind == "gaussian"
    and { amplitude = 1e-4, width = 1, z0 = one_of(0, 0, between(1, 3)), er = one_of(0, 0.8) }
    or { amplitude = kind == "brill" and 1e-3 or 1e-6 }
  local first, cells = (given.z0 or 0) + between(3, 6), one_of(24, 32, 48, 64, 96)
  local last = first * between(1.3, 1.8)
  local scale, order = last * spread(0.3, 1.5), one_of(4, 6, 6)
  local sim <close> = axil.simulation { dimension = dimension, order = order,
    grid = { nr = cells, nz = cells, r_scale = scale, z_scale = scale, stretch = 0.1 },
    data = axil.data[kind](given) }
  local every = one_of({ steps = 2 }, { steps = 6 }, { t = spread(0.1, 1.2) })
  local modes = one_of(4, 8, 12)
  local waves = sim:record_waves { radii = { first, (first + last) / 2, last }, every = every,
    highest_mode = modes }
  sim:evolve { t = last + (given.z0 or 0) + 5, quiet = true }
  return waves, waves:energy() / sim:mass() - 1,
    ("%-9s D = %d, %2d cells, order %d, l <= %2d"):format(kind, dimension, cells, order, modes)
end

return known_errors
