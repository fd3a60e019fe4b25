local function star(dimension, potential, options, cells)
  return axil.simulation { dimension = dimension, potential = potential,
    grid = { nr = cells, nz = cells }, data = axil.data.boson_star(options) }
end

local function massive(phi2) return phi2 / 2 end

describe("a boson star", function()
  it("has the greatest mass that a separate calculation finds", function()
    local sim = star(4, massive, { amplitude = 0.05407 * math.sqrt(16 * math.pi) }, 8)
    assert.near(0.633001, sim:mass() / (8 * math.pi), 1e-6)
    assert.near(0.85305, sim.parameters.data.omega, 1e-5)
  end)

  it("is still, with a node, a self-interaction and another dimension", function()
    local potential = axil.potential.polynomial { quartic = 1 }
    local sim = star(5, potential, { amplitude = 0.3, nodes = 1 }, 128)
    assert.is_true(sim:min "phi_re" < -0.01)
    assert.near(1, sim:charges().adm_mass / sim:mass(), 1e-4)
    local lapse = sim:value("alpha", 1, 1)
    sim:evolve { t = 2, quiet = true }
    assert.near(lapse, sim:value("alpha", 1, 1), 1e-5)
    assert.near(0.3 * math.sin(2 * sim.parameters.data.omega), sim:value("phi_im", 0, 0), 1e-5)
  end)

  it("solves the constraint when perturbed", function()
    local sim = star(4, massive, { amplitude = 0.2, perturbation = 0.1 }, 64)
    assert.near(0.22, sim:value("phi_re", 0, 0), 1e-7)
    assert.is_true(sim:norm "hamiltonian" < 1e-4 * sim:norm "rho")
  end)

  it("says why it cannot be made", function()
    assert.error_matches(function() star(4, nil, { amplitude = 0.1 }, 8) end, "a massive field")
    assert.error_matches(function() star(4, massive, { amplitude = 1e6 }, 8) end, "found no star")
  end)
end)
