local holes = require "holes"

describe("the paper's string data", function()
  it("settle on a uniform black string by t = 50", function()
    local masses = {}
    for k, grid in ipairs { { 128, 16 }, { 256, 32 } } do
      local sim = holes.string(grid[1], grid[2])
      for _, t in ipairs { 2, 10, 25, 50 } do
        sim:evolve { t = t, quiet = true }
        local horizon = sim:horizons()[1]
        local bulge = math.max(table.unpack(horizon.shape.r))
          / math.min(table.unpack(horizon.shape.r)) - 1
        holes.report("%d x %d, t = %2d: mass %.4f, areal radius %.4f, bulge %.1e, hamiltonian %.1e",
          grid[1], grid[2], t, horizon.mass, horizon.areal_radius, bulge, sim:norm "hamiltonian")
        assert.is_true(t < 50 or bulge < 4e-6)
        masses[k] = horizon.mass
      end
      assert.equal("black string", (sim:outcome()))
    end
    assert.near(23.52, masses[2], 0.015)
    assert.near(masses[2], masses[1], 0.06)
  end)
end)

describe("a hole at speed 0.3", function()
  for dimension, drift in pairs { [4] = 4e-5, [5] = 2e-4, [6] = 2e-3 } do
    it(("crosses ten radii in D = %d"):format(dimension), function()
      local sim = axil.simulation { dimension = dimension, grid = { nr = 80, nz = 384 },
        data = axil.data.black_hole { z = -5, speed = 0.3 } }
      sim:evolve { t = 10 / 0.3, quiet = true }
      holes.report("D = %d: at z = %.3f, area kept to %.1e", dimension, sim:horizons()[1].z,
        holes.area_drift(sim))
      assert.near(5, sim:horizons()[1].z, 0.1)
      assert.is_true(holes.area_drift(sim) < 3 * drift)
    end)
  end
end)

describe("two unequal pulses", function()
  it("make two holes that merge, and the area falls by no more than its error", function()
    local areas, falls = {}, {}
    for k, grid in ipairs { { 96, 256 }, { 144, 384 } } do
      local sim = holes.unequal_pair(grid[1], grid[2])
      sim:evolve { t = 2, quiet = true }
      local pair = sim:horizons()
      assert.equal(2, #pair)
      sim:evolve { t = 8, quiet = true }
      assert.equal(1, #sim:horizons())
      for j, found in ipairs { pair[1], pair[2], sim:horizons()[1] } do
        assert.near(({ 2.122, 3.092, 5.200 })[j], found.mass, 3e-3)
      end
      areas[k], falls[k] = sim:horizons()[1].area, holes.area_fall(sim)
      holes.report("%d x %d: masses %.4f and %.4f make %.4f, area %.6f, largest fall %.1e", grid[1],
        grid[2], pair[1].mass, pair[2].mass, sim:horizons()[1].mass, areas[k], falls[k])
    end
    assert.near(1, areas[1] / areas[2], 6e-4)
    assert.is_true(falls[2] < math.abs(areas[1] / areas[2] - 1))
  end)
end)
