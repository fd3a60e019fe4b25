local expect = require "expect"
local largest = require "largest"

local function simulate(dimension, cells, circle, data)
  local prepared = require("axil.physics.data").prepare(data,
    { n = dimension - 3, G = 1 / (8 * math.pi), circle = circle or false })
  return axil.simulation { dimension = dimension, data = data,
    grid = { nr = cells, nz = cells, circle = circle, z_uniform = false,
      z_scale = not circle and 3 or nil }, -- for the slice alone, not for a journey
    gauge = axil.gauge.new { source = prepared.source } }, prepared
end

local CASES = {
  ["a hole in D = 4"] = { 4, nil, axil.data.black_hole {}, 0 },
  ["a hole in D = 7"] = { 7, nil, axil.data.black_hole { radius = 0.9 }, 0 },
  ["a moving hole"] = { 5, nil, axil.data.black_hole { z = -0.2, speed = 0.4 }, 0.4 },
  ["a string"] = { 5, 3, axil.data.black_string {}, 0 },
  ["a moving string"] = { 6, 3, axil.data.black_string { speed = -0.5 }, -0.5 },
}

-- The largest violation of the constraints and of rigid motion, on some points near the horizon.
local function violation(sim, speed)
  local worst = 0
  for _, row in ipairs(sim:sample(function(p)
    local sum = math.abs(p.hamiltonian) + math.abs(p.momentum_r) + math.abs(p.momentum_z)
    for _, name in ipairs { "g_tt", "g_tr", "g_tz", "g_rr", "g_rz", "g_zz", "W" } do
      sum = sum + math.abs(p.d_t(p[name]) + speed * p.d_z(p[name]))
    end
    return sum
  end, { 0.9, 1.3 }, { -0.7, 0, 0.5 })) do
    worst = largest(worst, table.unpack(row))
  end
  return worst
end

describe("exact data", function()
  for name, case in pairs(CASES) do
    local dimension, circle, data, speed = table.unpack(case, 1, 4)
    it("for " .. name .. " solve the constraints and move rigidly with their source", function()
      local coarse <close> = simulate(dimension, 96, circle, data)
      local fine <close> = simulate(dimension, 192, circle, data)
      assert.is_true(violation(fine, speed) < 1e-3)
      assert.is_true(violation(coarse, speed) > 12 * violation(fine, speed))
      assert.near(1, fine:charges().adm_mass / fine:mass(), 1e-3)
    end)

    it("for " .. name .. " carry the horizon that the finder finds", function()
      local sim <close>, prepared = simulate(dimension, 128, circle, data)
      local given, found = prepared.horizons[1], sim:horizons()[1]
      assert.equal(given.topology, found.topology)
      assert.near(1, found.mass / given.mass, 1e-4)
      assert.near(given.z, found.z, 1e-4)
      for k, r in ipairs(found.shape.r) do
        local z = found.shape.z[k]
        local radius = require("axil.horizon.surface").radius(given,
          circle and z or math.atan(r, z - given.z))
        assert.near(radius, circle and r or math.sqrt(r ^ 2 + (z - given.z) ^ 2), 1e-4)
      end
    end)
  end

  it("take a hole's mass in place of its radius", function()
    local sim = axil.simulation { dimension = 4, G = 1, grid = { nr = 64, nz = 64 },
      data = axil.data.black_hole { mass = 3 } }
    assert.equal(3, sim:mass())
    assert.near(6, sim.parameters.data.radius, 1e-12)
    assert.near(3, sim:horizons()[1].mass, 1e-4)
  end)

  it("are valid at the centre even when fast, in ten dimensions", function()
    local sim = simulate(10, 65, nil, axil.data.black_hole { speed = 0.9 })
    assert.is_true(sim:norm(function(p) return 1 / p.alpha end) < math.huge)
    assert.is_true(sim.dt > 0.2 * sim.parameters.grid.r_scale / 65)
  end)

  it("say what is wrong with a request", function()
    local function refused(text, grid, data)
      expect.refuses(text, axil.simulation, { dimension = 5, grid = grid, data = data })
    end
    assert.error_matches(function() axil.data.black_hole { mass = 1, radius = 1 } end, "not both")
    assert.error_matches(function() axil.data.black_hole { speed = 1 } end, "'speed' must be")
    refused("no exact hole with periodic z", { nr = 8, nz = 8, circle = 2 },
      axil.data.black_hole {})
    refused("unless the grid has a 'circle'", { nr = 8, nz = 8 }, axil.data.black_string {})
    refused("the radius of that mass", { nr = 8, nz = 8 }, axil.data.black_hole { mass = 1e99 })
    refused("not symmetric", { nr = 8, nz = 8, reflect = true }, axil.data.black_hole { z = 1 })
  end)
end)
