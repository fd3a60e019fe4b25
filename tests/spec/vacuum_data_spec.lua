local expect = require "expect"

local data = axil.data

local function simulation(case, initial, cells)
  return axil.simulation { dimension = case.dimension, G = case.G, potential = case.potential,
    grid = { nr = cells or 8, nz = cells or 8, circle = case.circle }, data = initial }
end

-- The constraint converges to 0, and the far field agrees with the mass.
local function assert_solution(case, initial)
  local coarse, fine = simulation(case, initial, 96), simulation(case, initial, 192)
  assert.near(4, math.log(coarse:norm "hamiltonian" / fine:norm "hamiltonian", 2), 0.4)
  assert.near(1, fine:charges().adm_mass / fine:mass(), 1e-4)
end

local function refuses(case, make, options, message)
  it("refuse with: " .. message, function()
    expect.refuses(message, function() simulation(case, make(options)) end)
  end)
end

local four, five = { dimension = 4, G = 1 }, { dimension = 5 }
local circle = { dimension = 5, circle = 2 }
local function bell(p) return math.exp(-p.r ^ 2 - p.z ^ 2) end

describe("Brill waves", function()
  it("have a geometry that is free of G, and a mass in proportion to their size", function()
    local sim = simulation({ dimension = 4 }, data.brill { amplitude = 5, width = 1e-3 })
    assert.near(0.6991211, sim:mass() / (8e-3 * math.pi), 1e-7)
  end)

  it("solve the constraint off the axis, stretched, and in other spaces", function()
    assert_solution(four, data.brill { amplitude = 0.05, r0 = 4 })
    assert_solution({ dimension = 7 }, data.brill { amplitude = -1, length = 3 })
    assert_solution(circle, data.brill { amplitude = 1 })
  end)

  it("take any q", function()
    local sim = simulation(four, data.brill {
      q = function(p) return 2 * p.r ^ 2 * bell { r = p.r, z = p.z - 0.7 } end })
    assert.near(0.1263409, sim:mass(), 1e-7)
    assert.is_false(sim.parameters.grid.reflect)
  end)

  it("survive their first implosion in the default gauge", function()
    local sim = simulation(four, data.brill { amplitude = 5.5 }, 64)
    assert.equal("t", sim:evolve { t = 1, quiet = true })
  end)

  refuses(four, data.brill, {}, "give 'amplitude'")
  refuses(four, data.brill, { amplitude = 40 }, "too strong")
  refuses(four, data.brill, { q = bell, width = 2 }, "cannot go with 'q'")
  refuses(four, data.brill, { q = bell }, "must vanish like r^2")
  refuses(four, data.brill, { q = function(p) return p.r ^ 2 * bell(p) * (1 + math.abs(p.z)) end },
    "the slope of 'q' should be continuous")
  refuses(four, data.brill, { q = function(p) return p.r ^ 2 / (1 + p.r ^ 2 + p.z ^ 2) ^ 1.5 end },
    "must fall off faster")
end)

describe("Brill-Lindquist data", function()
  it("make a lone hole of the given mass, whatever D and G", function()
    for _, case in ipairs { four, five, { dimension = 7, G = 3 } } do
      local sim = simulation(case, data.brill_lindquist { { mass = 2 } }, 96)
      assert.equal(2, sim:mass())
      assert.near(2, sim:horizons()[1].mass, 1e-4)
      assert.near(2, sim:charges().adm_mass, 1e-4)
    end
  end)

  it("have reflection only if the holes do", function()
    local function reflects(mass)
      return simulation(five, data.brill_lindquist { { mass = 1, z = 1 }, { mass = mass, z = -1 } })
        .parameters.grid.reflect
    end
    assert.same({ true, false }, { reflects(1), reflects(2) })
  end)

  refuses(four, data.brill_lindquist, { mass = 1 }, "list 1 to 16 holes")
  refuses(four, data.brill_lindquist, { 1 }, "'hole 1' must be a table")
  refuses(four, data.brill_lindquist, { { mass = 1 }, { mass = 2 } }, "two holes are at z = 0")
  refuses(four, data.brill_lindquist, { { mass = 1 }, laps = false }, "unknown option 'laps'")
  refuses(circle, data.brill_lindquist, { { mass = 1 } }, "leave out 'circle'")
end)

describe("Teukolsky waves", function()
  it("solve the linear constraint in any dimension", function()
    for _, dimension in ipairs { 4, 9 } do
      local wave = data.teukolsky { amplitude = 1e-9, width = 3 }
      local coarse, fine = simulation({ dimension = dimension }, wave, 48),
        simulation({ dimension = dimension }, wave, 96)
      assert.near(4, math.log(coarse:norm "hamiltonian" / fine:norm "hamiltonian", 2), 0.4)
    end
  end)

  refuses(four, data.teukolsky, { amplitude = 0.1 }, "must be below 0.0021")
end)

describe("perturbed holes and strings", function()
  local function violation(case, make, options, cells)
    local sims, sum = {}, 0
    for k, amplitude in ipairs { 0, 1e-7 } do
      options.amplitude = amplitude
      sims[k] = simulation(case, make(options), cells)
    end
    for _, name in ipairs { "hamiltonian", "momentum_r", "momentum_z" } do
      for _, r in ipairs { 0.9, 1.3, 1.8 } do
        sum = sum + math.abs(sims[2]:value(name, r, 1.1) - sims[1]:value(name, r, 1.1))
      end
    end
    return sum
  end

  it("solve the linear constraints", function()
    for _, row in ipairs { { four, data.perturbed_hole, {} },
      { { dimension = 6 }, data.perturbed_hole, { l = 3 } },
      { { dimension = 6, circle = 9 }, data.perturbed_string, { mode = 2 } } } do
      local case, make, options = table.unpack(row)
      assert.is_true(violation(case, make, options, 64) > 10 * violation(case, make, options, 128))
    end
  end)

  it("may have a shell of scalar field", function()
    local sim = simulation({ dimension = 5, circle = 8 },
      data.perturbed_string { field = "scalar", mode = 1, amplitude = 0.01 }, 48)
    assert.near(0.01 * math.cos(math.pi / 4), sim:value("phi_re", 2, 1), 1e-6)
  end)

  refuses(four, data.perturbed_hole, { l = 1 }, "gravity has no waves")
  refuses(circle, data.perturbed_hole, {}, "leave out 'circle'")
  refuses(five, data.perturbed_string, {}, "needs a 'circle'")
  refuses(circle, data.perturbed_string, { mode = 0 }, "'mode' must be 1 or more")
end)

describe("data from formulas", function()
  -- Flat space in the coordinates z + bump and t + bump, which has no mass and no curvature.
  local function bump(p) return 0.05 * bell { r = p.r, z = p.z - p.t / 2 } end
  local function slopes(p)
    local b, height = bump(p), p.z - p.t / 2
    return { t = height * b, r = -2 * p.r * b, z = -2 * height * b }
  end
  local disguise = { W = function() return 1 end }
  for _, pair in ipairs { "tt", "tr", "tz", "rr", "rz", "zz" } do
    local a, b = pair:sub(1, 1), pair:sub(2)
    disguise["g_" .. pair] = function(p)
      local d = slopes(p)
      local function of(x, axis) return d[axis] + (x == axis and 1 or 0) end
      return of("z", a) * of("z", b) - of("t", a) * of("t", b) + (pair == "rr" and 1 or 0)
    end
  end

  it("take their time derivatives from p.t", function()
    local coarse, fine = simulation(five, data.new(disguise), 48),
      simulation(five, data.new(disguise), 96)
    assert.is_false(fine.parameters.grid.reflect)
    assert.near(4, math.log(coarse.parameters.data.error / fine.parameters.data.error, 2), 0.4)
    assert.near(0, fine:mass(), 1e-6)
  end)

  it("report their mass, and a violation of the constraints", function()
    local function psi4(p) return (1 + 0.2 / math.sqrt(1 + p.r ^ 2 + p.z ^ 2)) ^ 4 end
    local sim
    local warning = expect.warning_of(function()
      sim = simulation(four, data.new { g_rr = psi4, g_zz = psi4 }, 64)
    end)
    assert.matches("violated by .* most near r = 0, z = 0", warning)
    assert.matches("not resolved from t = 0", tostring(sim))
    assert.near(0.4, sim:mass(), 1e-5)
    assert.is_true(sim.parameters.data.error > 0.1 and sim.parameters.grid.reflect)
  end)

  refuses(five, data.new, { g_zz = function() return 2 end }, "'g_zz' must tend to 1")
  refuses(five, data.new, { W = function(p) return 1 + bell(p) end }, "g_rr - W must vanish")
  refuses(five, data.new, { g_zz = function(p) return 1 - 2 * bell(p) end }, "invalid")
  refuses(five, data.new, { g_zz = function(p) return p.alpha end }, "only p.t, p.r and p.z")
  refuses(circle, data.new, { phi_re = function(p) return p.z * bell(p) end }, "since z is "
    .. "periodic")
end)
