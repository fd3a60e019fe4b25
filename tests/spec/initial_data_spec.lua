local expect = require "expect"
local largest = require "largest"
local radial_constraint = require "radial_constraint"
local support = require "support"

local gaussian, profile = axil.data.gaussian, axil.data.profile

local function massive(phi2) return phi2 end

-- The solver does not use the grid, so the coarsest will do unless fields are read.
local function simulation(case, data, cells)
  return axil.simulation { dimension = case.dimension, G = case.G, potential = case.potential,
    grid = { nr = cells or 8, nz = cells or 8, circle = case.circle, reflect = case.reflect },
    data = data }
end

local function central_psi(sim, z) return sim:value("W", 0, z or 0) ^ (1 / 4) end

local function gaussian_field(amplitude, width)
  return function(R)
    local phi = amplitude * math.exp(-(R / width) ^ 2)
    return phi, -2 * R / width ^ 2 * phi
  end
end

-- The shooting's own relative error.
local SHOOTING_ERROR = 1e-9

-- The solver claims 1e-7, and is no further from the truth than it claims.
local function assert_honest(sim, mass)
  local claimed = sim.parameters.data.error
  assert.is_true(claimed < 1e-7, "claims only " .. claimed)
  assert.near(1, sim:mass() / mass, claimed + SHOOTING_ERROR)
end

local function refusal(case, make_data)
  return expect.error_of(function() simulation(case, make_data()) end)
end

describe("the data of arXiv:0911.2011", function()
  -- From a separate spectral calculation of ours: dimension, amplitude, ez, mass, psi(0, 0).
  for _, row in ipairs {
    { 5, { 0.35, -0.35 }, 0, 0.523739, 1.063945 },
    { 5, { 0.55, 0 }, 0, 0.640228, 1.077272 },
    { 5, { 0.4, -0.4 }, 0, 0.675275, 1.081226 },
    { 5, { 0.8, -0.8 }, 0, 2.404942, 1.252588 },
    { 5, { 1.2, -1.2 }, 0.995, 24.230, 1.71078 },
    { 6, { 0.3, -0.3 }, 0, 0.126722, 1.023277 },
  } do
    it(("have mass %g in D = %d"):format(row[4], row[1]), function()
      local sim = simulation({ dimension = row[1], circle = 2, potential = massive },
        gaussian { amplitude = row[2], ez = row[3], omega = 20 }, 64)
      assert.near(1, sim:mass() / row[4], 1e-4)
      assert.near(row[5], central_psi(sim), 1e-5)
    end)
  end
end)

describe("the constraint solver, against a radial integration,", function()
  for dimension = 4, 10 do
    it("solves a round pulse in D = " .. dimension, function()
      local case = { dimension = dimension, potential = massive, omega = 20, outer = 1.5,
        field = gaussian_field(0.8, 0.25) }
      local sim = simulation(case, gaussian { amplitude = 0.8, omega = 20 }, 96)
      local mass, psi = radial_constraint(case)
      assert_honest(sim, mass)
      assert.near(psi, central_psi(sim), 1e-7)
    end)
  end

  for _, dimension in ipairs { 5, 10 } do
    it("solves a uniform string in D = " .. dimension, function()
      local case = { dimension = dimension, circle = 0.7, potential = massive, omega = 20,
        outer = 1.5, field = gaussian_field(0.5, 0.25) }
      assert_honest(simulation(case, gaussian { amplitude = 0.5, omega = 20, ez = 1 }),
        (radial_constraint(case)))
    end)
  end

  it("follows G, the potential and the width", function()
    for _, width in ipairs { 1e-3, 1e3 } do
      local case = { dimension = 4, G = 1, outer = 6 * width, field = gaussian_field(0.2, width),
        potential = function(phi2) return (phi2 ^ 2 - phi2) / width ^ 2 end }
      assert_honest(simulation(case, gaussian { amplitude = 0.2, width = width }),
        (radial_constraint(case)))
    end
  end)

  it("sees only one pulse on a very long circle", function()
    local case = { dimension = 6, omega = 20, outer = 1.5, field = gaussian_field(0.5, 0.25) }
    assert_honest(simulation({ dimension = 6, circle = 5000 },
      gaussian { amplitude = 0.5, omega = 20 }), (radial_constraint(case)))
  end)

  it("solves a pulse far from the centre of its coordinates", function()
    for _, dimension in ipairs { 4, 9 } do
      local case = { dimension = dimension, omega = 20, outer = 1.5,
        field = gaussian_field(0.8, 0.25) }
      local data = gaussian { amplitude = 0.8, omega = 20, z0 = 3 }
        + gaussian { amplitude = 0, z0 = -3 }
      assert_honest(simulation(case, data), (radial_constraint(case)))
    end
  end)

  it("solves profiles of compact support", function()
    for _, shape in ipairs { { power = 1 }, { power = 2 }, { power = 4, circle = 100 } } do
      local k = shape.power
      local function cap(p)
        local inside = 1 - p.r ^ 2 - p.z ^ 2
        if inside > 0 then return 0.5 * inside ^ k end
        return 0
      end
      local mass = radial_constraint { dimension = 8, outer = 1 - 1e-15,
        field = function(R) return 0.5 * (1 - R * R) ^ k, -k * R * (1 - R * R) ^ (k - 1) end }
      assert_honest(simulation({ dimension = 8, circle = shape.circle }, profile { phi = cap }),
        mass)
    end
  end)

  it("solves profiles with power-law tails", function()
    for _, k in ipairs { 0.6, 2 } do
      local case = { dimension = 4, inner = 1e-3, outer = 1e8, field = function(R)
        return 0.3 * (1 + R * R) ^ -k, -0.6 * k * R * (1 + R * R) ^ (-k - 1)
      end }
      local data = profile { phi = function(p) return 0.3 * (1 + p.r ^ 2 + p.z ^ 2) ^ -k end }
      assert_honest(simulation(case, data), (radial_constraint(case)))
    end
  end)

  it("ignores a formula's overflow far away", function()
    local case = { dimension = 5, outer = 20, inner = 1e-3, field = function(R)
      local e = math.exp(2 * R)
      return 2 * e / (1 + e) ^ 2, 4 * e * (1 - e) / (1 + e) ^ 3
    end }
    local data = profile { phi = function(p) return (case.field(math.sqrt(p.r ^ 2 + p.z ^ 2))) end }
    assert_honest(simulation(case, data), (radial_constraint(case)))
  end)

  it("calls data too strong only when they are", function()
    -- Without omega or a potential the constraint is linear, and has a solution until U(0) / U(oo)
    -- diverges, at an amplitude near 4.422.
    local case = { dimension = 4, outer = 1.5, field = gaussian_field(4.41, 0.25) }
    local sim = simulation(case, gaussian { amplitude = 4.41 })
    assert.near(1, sim:mass() / radial_constraint(case), 1e-7)
    case.field = gaussian_field(4.43, 0.25)
    assert.is_true(select(2, radial_constraint(case)) < 0)
    assert.matches("too strong", refusal(case, function() return gaussian { amplitude = 4.43 } end))
    assert.matches("about 0.044 of their amplitude",
      refusal(case, function() return gaussian { amplitude = 100 } end), 1, true)
  end)
end)

describe("the rescaling of the field by psi^s", function()
  local paper = { dimension = 5, circle = 2, potential = massive }

  it("leads by the paper's iteration to the same data", function()
    for _, pulse in ipairs { { 0.8, 0 }, { 1.2, 0.995 } } do
      local function solved(s)
        return simulation(paper, gaussian { amplitude = { pulse[1], -pulse[1] }, ez = pulse[2],
          omega = 20, s = s }, 16)
      end
      local direct, iterated = solved(), solved(-3)
      assert_honest(iterated, direct:mass())
      assert.near(direct:value("phi2", 0.1, 0), iterated:value("phi2", 0.1, 0), 1e-12)
    end
  end)

  it("solves for a given rescaled field, even one that is otherwise too strong", function()
    for _, case in ipairs { { dimension = 4, potential = massive }, paper } do
      local function data(s, rescaled)
        return profile { omega = 5, s = s, rescaled = rescaled, phi = function(p)
          return 8 * (1 + p.z) * math.exp(-20 * (p.r ^ 2 + p.z ^ 2))
        end }
      end
      assert.matches("too strong", refusal(case, data))
      local rescaled = data(-3, true)
      local coarse, fine = simulation(case, rescaled, 64), simulation(case, rescaled, 128)
      assert.near(4, math.log(coarse:norm "hamiltonian" / fine:norm "hamiltonian", 2), 0.5)
      assert.near(8 * central_psi(fine) ^ -3, fine:value("phi_re", 0, 0), 1e-4)
      assert.near(1, fine:charges().adm_mass / fine:mass(), 1e-4)
    end
  end)

  it("says when it cannot be done", function()
    local function made(options) return function() return gaussian(options) end end
    assert.matches("leave out 's'", refusal(paper, made { amplitude = 9, s = -3 }))
    assert.matches("give the power 's'", refusal(paper, made { amplitude = 1, rescaled = true }))
    assert.matches("give 's' to one pulse only", refusal(paper, function()
      return gaussian { amplitude = 0.1, s = -3 } + gaussian { amplitude = 0.1, s = -4 }
    end))
  end)
end)

describe("initial data", function()
  local circle, line = { dimension = 5, circle = 2 }, { dimension = 5 }

  it("may be very weak, or zero", function()
    local function mass(amplitude)
      return simulation(circle, gaussian { amplitude = amplitude }):mass()
    end
    -- In flat space, the integral of |grad Phi|^2 / 2; the circle's ends cut off 1e-13 of it.
    local flat = math.pi ^ 2 * 0.25 ^ 2 / 2
    assert.near(flat, mass(1e-8) / 1e-16, 1e-9)
    assert.near(flat, mass(1e-100) / 1e-200, 1e-9)
    assert.is_true(mass(1e-155) < 1e-300)
    assert.equal(0, mass(0))
    assert.equal(0, simulation(circle, profile { phi = function() return 0 end }):mass())
  end)

  it("give a thin ring the same mass as a Gaussian and as a profile", function()
    local ring = simulation(line, gaussian { amplitude = 0.1, r0 = 4, width = 0.2 })
    assert_honest(simulation(line, profile {
      phi = function(p) return 0.1 * math.exp(-((p.r - 4) ^ 2 + p.z ^ 2) / 0.04) end,
    }), ring:mass())
  end)

  it("give a mirrored pulse the mass of two", function()
    for _, case in ipairs { line, { dimension = 7, circle = 5 } } do
      local pair = gaussian { amplitude = 0.5, omega = 9, z0 = 1.2 }
        + gaussian { amplitude = 0.5, omega = 9, z0 = -1.2 }
      assert_honest(simulation(case, pair),
        simulation(case, gaussian { amplitude = 0.5, omega = 9, z0 = 1.2 }):mass())
    end
  end)

  it("keep their mass when overlapping pulses move in periodic z", function()
    local function pair(shift)
      return simulation(circle, axil.data.sum {
        gaussian { amplitude = 0.3, omega = 20, z0 = shift, ez = 0.99 },
        gaussian { amplitude = -0.2, omega = -5, z0 = shift - 0.7, width = 0.4 } })
    end
    assert_honest(pair(0.83), pair(0):mass())
  end)

  it("satisfy the constraints on the grid, to its order", function()
    local data = gaussian { amplitude = 0.5, omega = 20, z0 = -0.4 }
      + gaussian { amplitude = -0.3, omega = -10, z0 = 0.3, width = 0.3 }
    for _, case in ipairs { { dimension = 4 }, { dimension = 6, circle = 4 } } do
      local coarse, fine = simulation(case, data, 96), simulation(case, data, 192)
      assert.near(4, math.log(coarse:norm "hamiltonian" / fine:norm "hamiltonian", 2), 0.5)
      assert.is_true(fine:norm "momentum_z" < 1e-12)
    end
  end)

  for dimension = 4, 10 do
    it("have charges that agree with their mass in D = " .. dimension, function()
      for _, length in ipairs(dimension == 4 and { false } or { false, 0.5, 10 }) do
        local sim = simulation({ dimension = dimension, circle = length or nil },
          gaussian { amplitude = 0.5, omega = 20, z0 = 0.1 }, 96)
        local charges, mass = sim:charges(), sim:mass()
        assert.near(mass, charges.mass, charges.mass_error)
        assert.near(mass, charges.adm_mass, charges.adm_mass_error)
        assert.is_true(largest(charges.mass_error, charges.adm_mass_error) < 1e-3 * mass)
      end
    end)
  end

  it("have charges of unbounded error once light has crossed the grid", function()
    local sim = simulation(line, gaussian { amplitude = 0.01 }, 16)
    sim:evolve { t = 5 }
    assert.equal(math.huge, sim:charges().adm_mass_error)
  end)

  it("warn when the constraint is solved to less than 1e-7", function()
    local result = support.run_axil { "-e", [[
      axil.simulation { dimension = 4, grid = { nr = 8, nz = 8 }, data = axil.data.profile {
        phi = function(p) return 0.3 * (1 + p.r^2 + p.z^2)^-0.3 end } }]] }
    assert.equal(0, result.status)
    assert.matches("solved only to about .* falls off too slowly", result.stderr)
  end)

  local function shaped(phi, omega)
    return function() return profile { phi = phi, omega = omega } end
  end
  local function bell(p) return math.exp(-20 * (p.r ^ 2 + p.z ^ 2)) end

  for _, case in ipairs {
    { "mass may be infinite", line, shaped(function(p) return (1 + p.r ^ 2 + p.z ^ 2) ^ -0.4 end) },
    { "must fall off at large z", line, shaped(function(p) return math.exp(-p.r ^ 2) end) },
    { "jumps by 1 of its peak", line,
      shaped(function(p) return p.r ^ 2 + p.z ^ 2 < 1 and 0.1 or 0 end) },
    { "since z is periodic", circle,
      shaped(function(p) return math.exp(-p.r ^ 2 - (p.z - 0.5) ^ 2) end) },
    { "no finite energy density", line,
      shaped(function(p) return math.sqrt(1 - p.r ^ 2 - p.z ^ 2) end) },
    { "the phase of 'phi' varies", line, shaped(function(p) return bell(p), p.z * bell(p) end, 1) },
    { "infinite mass", line, function() return gaussian { amplitude = 1, ez = 1 } end },
    { "within half the period in z", circle,
      function() return gaussian { amplitude = 1, z0 = 2 } end },
    { "leave out 'circle'", circle,
      function() return gaussian { amplitude = 1, width = 1e-7 } end },
    { "the initial lapse is -", line, function()
      return gaussian { amplitude = 2, lapse = function(psi) return 101 - 100 * psi end }
    end },
    { "pulses of different phase overlap", line, function()
      return gaussian { amplitude = 0.3, omega = 20, z0 = 0.3 }
        + gaussian { amplitude = 0.3, omega = 20, z0 = -0.3, phase = 1 }
    end },
    { "can be added, not 3", line, function() return gaussian { amplitude = 1 } + 3 end },
    { "give 'lapse' to one pulse only", line, function()
      return gaussian { amplitude = 0.1, lapse = function() return 1 end }
        + gaussian { amplitude = 0.1, lapse = function(psi) return psi end }
    end },
  } do
    it("are refused with: " .. case[1], function()
      assert.matches(case[1], refusal(case[2], case[3]), 1, true)
    end)
  end

  it("may differ in phase where they do not overlap", function()
    local function mass(phase)
      return simulation(line, gaussian { amplitude = 0.3, omega = 20, z0 = 1 }
        + gaussian { amplitude = 0.3, omega = 20, z0 = -1, phase = phase }):mass()
    end
    assert.near(1, mass(1) / mass(0), 1e-7)
  end)
end)
