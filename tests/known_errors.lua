-- Problems drawn at random from every family of data, and the true error of a run of one: its
-- largest distance from a much finer run, over the largest size of what is measured.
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

local function exact(data, dimension, circle)
  return { dimension = dimension, grid = { circle = circle }, data = data }
end

-- Each returns the options of a simulation, its duration, and what to measure: a quantity at some
-- points, or the mass of the horizons.
local families = {
  { "pulse", function()
    local problem, data = pulse(one_of(spread(1e-6, 0.1), between(0.1, 0.5)))
    data.er, data.ez = table.unpack(one_of({ 0, 0 }, { between(0.5, 0.9), 0 },
      { 0, between(0.5, 0.9) }))
    problem.data = axil.data.gaussian(data)
    return problem, between(0.7, 2), "rho", { { 0, 0 }, { 0.25, 0 } }
  end },
  { "bounce", function()
    local problem = space(5, 2)
    problem.potential = massive
    problem.data = axil.data.gaussian { amplitude = between(0.5, 0.625), omega = 20 }
    return problem, 1, "rho", { { 0, 0 } }
  end },
  { "ring or pair", function()
    local problem, data = pulse(spread(1e-3, 0.05))
    local key, distance = one_of("r0", "z0"), between(0.5, 0.9)
    data[key], problem.grid.circle = distance, problem.grid.circle and 4
    problem.data = axil.data.gaussian(data)
    return problem, distance + 0.6, "rho",
      { { 0, 0 }, key == "r0" and { distance, 0 } or { 0, distance } }
  end },
  { "profile", function()
    local problem, size, k = space(math.random(4, 6), 8), spread(1e-3, 0.1), between(2, 7)
    problem.data = axil.data.profile { phi = function(p)
      return size * math.exp(-p.r ^ 2 - p.z ^ 2) * math.cos(k * p.z)
    end }
    return problem, 1.5, "rho", { { 0, 0 }, { 0, 1 } }
  end },
  { "collapse", function()
    local problem = space(5, 2)
    problem.potential = massive
    problem.data = axil.data.gaussian { amplitude = between(1, 1.4), omega = 20 }
    return problem, between(1.5, 3), "horizon_mass"
  end },
  { "star", function()
    return { dimension = 4, G = 1, grid = {}, potential = function(phi2) return phi2 / 2 end,
      data = axil.data.boson_star { amplitude = between(0.03, 0.06) } }, spread(30, 300), "phi2",
      { { 0, 0 } }
  end },
  { "Brill wave", function()
    local problem = space(one_of(4, 4, 5, 6), 8)
    problem.data = axil.data.brill { amplitude = one_of(between(0.1, 3.5), -between(0.1, 2)) }
    return problem, between(3, 6), "kretschmann", { { 0, 0 }, { 1, 0 } }
  end },
  { "Teukolsky wave", function()
    return exact(axil.data.teukolsky { amplitude = spread(1e-9, 1e-5) }, math.random(4, 7)),
      between(2, 5), "kretschmann", { { 0, 0 }, { 1, 0 } }
  end },
  { "hole", function()
    return exact(axil.data.black_hole { radius = 1, speed = one_of(0, between(0.1, 0.4)) },
      math.random(4, 7)), spread(4, 12), "horizon_mass"
  end },
  { "string", function()
    local problem = exact(axil.data.black_string { radius = 1 }, math.random(5, 7), 2)
    problem.grid.nz = 8
    return problem, spread(10, 300), "horizon_mass"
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
    return problem, 1, "horizon_mass"
  end },
}
known_errors.FAMILIES = #families

-- Problem k is of family k, modulo their number.
function known_errors.problem(k)
  math.randomseed(k)
  local name, draw = table.unpack(families[(k - 1) % #families + 1])
  local options, duration, quantity, points = draw()
  return { name = name, options = options, duration = duration, quantity = quantity,
    points = points }
end

-- Evolves a problem on so many cells, with further options. Returns the simulation, and its series.
function known_errors.run(problem, cells, further)
  local options = {}
  for _, given in ipairs { problem.options, further or {} } do
    for key, value in pairs(given) do options[key] = value end
  end
  local grid = problem.options.grid
  options.grid = { nr = cells, nz = grid.nz or cells, circle = grid.circle }
  local sim, measured = axil.simulation(options), {}
  for k, point in ipairs(problem.points or {}) do
    measured[k] = sim:record(problem.quantity, { at = point, every = { steps = 1 + cells // 48 } })
  end
  sim:evolve { t = problem.duration, quiet = true }
  if not problem.points then
    local mass = 0
    for _, horizon in ipairs(sim:horizons()) do mass = mass + horizon.mass end
    measured[1] = mass
  end
  return sim, measured
end

function known_errors.error(measured, reference)
  if type(reference[1]) == "number" then return math.abs(measured[1] / reference[1] - 1) end
  local distance, size = 0, 0
  for k, series in ipairs(reference) do
    distance = math.max(distance, ((measured[k] - series):abs():max()))
    size = math.max(size, (series:abs():max()))
  end
  return distance / size
end

return known_errors
