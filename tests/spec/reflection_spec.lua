-- label: slow
local distance = require "distance"
local pulses = require "pulses"
local support = require "support"

local pulse = pulses.data

local function assert_close(expected, found, tolerance)
  assert.near(expected, found, tolerance * math.max(1, math.abs(expected)))
end

describe("a symmetric run without reflection", function()
  for _, case in ipairs { { circle = 1.2, order = 4 }, { circle = 1.2, order = 6 }, { order = 4 },
    { order = 6 } } do
    local title = ("equals the reflected one on the %s at order %d"):format(
      case.circle and "circle" or "line", case.order)
    it(title, function()
      local function run(reflect)
        local sim = axil.simulation { dimension = 5, order = case.order, data = pulse(),
          grid = { nr = 24, nz = reflect and 16 or 32, circle = case.circle, reflect = reflect } }
        sim:evolve { t = 1 }
        return sim
      end
      local half, whole = run(true), run(false)
      assert.equal(half.steps, whole.steps)
      assert_close(half.proper_time, whole.proper_time, 1e-11)
      local function lopsided(p) return p.g_tz * (1 + p.g_rz) + p.phi_re end
      for _, name in ipairs { "rho", "g_tz", "hamiltonian", "momentum_z", lopsided } do
        for _, z in ipairs { 0, 0.21, -0.21, 0.59, -0.6, 0.6, 1.7, -40 } do
          assert_close(half:value(name, 0.3, z), whole:value(name, 0.3, z), 1e-10)
        end
        for _, reduction in ipairs { "norm", "max", "min" } do
          assert_close(half[reduction](half, name), whole[reduction](whole, name), 1e-9)
        end
        local line = { r = 0.1, z = { -0.4, 0.5 } }
        assert_close(half:average(name, line), whole:average(name, line), 1e-10)
      end
      assert_close(half:integral "rho", whole:integral "rho", 1e-10)
      assert_close(half:charges().adm_mass, whole:charges().adm_mass, 1e-6)
      assert.equal(32, #whole:slice("rho", { r = 0 }))
    end)
  end
end)

describe("a pulse on the whole circle", function()
  local function run(z0, cells, order, t)
    local sim = axil.simulation { dimension = 5, order = order, data = pulse { z0 = z0 },
      grid = { nr = cells, nz = 2 * cells, circle = 2.4, z_scale = 1.2, reflect = false } }
    sim:evolve { t = t }
    return sim
  end

  it("moves with z0, across the periodic boundary too", function()
    local centred, shift = run(0, 24, 4, 1), -1.05
    local shifted = run(shift, 24, 4, 1)
    assert_close(centred:mass(), shifted:mass(), 1e-12)
    for _, name in ipairs { "rho", "g_tz", "momentum_z" } do
      for _, z in ipairs { 0, -0.11, -0.15, -0.17, 0.4, 1.2 } do
        assert_close(centred:value(name, 0.2, z), shifted:value(name, 0.2, z + shift), 1e-10)
      end
      assert_close(centred:norm(name), shifted:norm(name), 1e-10)
      assert_close(centred:average(name), shifted:average(name), 1e-10)
    end
    assert_close(centred:integral "rho", shifted:integral "rho", 1e-10)
  end)

  it("has its peak found on either side of the periodic boundary", function()
    for _, z0 in ipairs { 1.19, -1.19 } do
      local sim = run(z0, 32, 4, 0)
      local peak, r, z = sim:max "phi2", sim:argmax "phi2"
      assert.near(0.32, peak, 1e-4)
      assert.near(0, r, 1e-3)
      assert.near(z0, z, 1e-3)
    end
  end)

  for _, order in ipairs { 4, 6 } do
    it("crosses the periodic boundary with errors of order " .. order, function()
      local rows = {}
      for k, cells in ipairs { 32, 48, 72 } do
        -- A short step, so that the differences in space set the error.
        local sim = axil.simulation { dimension = 5, order = order, courant = 0.2,
          data = pulse { z0 = 1, width = 0.35, omega = 8 },
          grid = { nr = cells, nz = 2 * cells, circle = 3.2, z_scale = 1.4, reflect = false } }
        sim:evolve { t = 0.6 }
        rows[k] = sim:sample("phi_re", { 0, 0.2 }, { 1.4, 1.5, 1.6, -1.5, -1.4 })
      end
      local ratio = distance(rows[1], rows[2]) / distance(rows[2], rows[3])
      assert.near(order, math.log(ratio, 1.5), 0.5)
    end)
  end

  it("evolves to the same bits with any number of threads", function()
    local script = [[
      local sim = axil.simulation { dimension = 5, grid = { nr = 40, nz = 41, circle = 2 },
        data = axil.data.gaussian { amplitude = 0.4, z0 = 0.9, omega = 20 }
          + axil.data.gaussian { amplitude = 0.2, z0 = -0.3 } }
      sim:evolve { steps = 10 }
      for _, row in ipairs(sim:sample("momentum_z", sim:coordinates())) do
        for _, value in ipairs(row) do io.write(("%a "):format(value)) end
      end]]
    local one = support.run_axil({ "-e", script }, { env = { OMP_NUM_THREADS = "1" } })
    local three = support.run_axil({ "-e", script }, { env = { OMP_NUM_THREADS = "3" } })
    assert.equal(0, one.status, one.stderr)
    assert.equal(40 * 41, select(2, one.stdout:gsub("0x", "")))
    assert.is_true(one.stdout == three.stdout)
  end)
end)

describe("a pulse on the whole line", function()
  it("is the mirror image of the one at -z0", function()
    local function run(z0)
      local sim = axil.simulation { dimension = 4, reflect = false, grid = { nr = 24, nz = 49 },
        data = pulse { z0 = z0, omega = 5 } }
      sim:evolve { t = 0.5 }
      return sim
    end
    local up, down = run(0.5), run(-0.5)
    for _, z in ipairs { 0, 0.4, -0.7, 30, -1e6 } do
      assert_close(up:value("rho", 0.1, z), down:value("rho", 0.1, -z), 1e-10)
      assert_close(up:value("g_tz", 0.1, z), -down:value("g_tz", 0.1, -z), 1e-10)
    end
    assert.is_true(select(2, down:argmax "phi2") < 0)
  end)
end)

describe("the option reflect", function()
  local function grid_of(options)
    options.dimension, options.data = 5, options.data or pulse()
    return axil.simulation(options).parameters.grid
  end

  it("is true by default, and may stand in the grid or beside it", function()
    assert.is_true(grid_of { grid = { nr = 8, nz = 8 } }.reflect)
    assert.is_false(grid_of { grid = { nr = 8, nz = 8, reflect = false } }.reflect)
    assert.is_false(grid_of { grid = { nr = 8, nz = 9 }, reflect = false }.reflect)
  end)

  it("is false for data that are not symmetric, and cannot then be true", function()
    local lopsided = axil.data.profile {
      phi = function(p) return (0.1 + p.z) * math.exp(-9 * (p.r ^ 2 + p.z ^ 2)) end }
    assert.is_false(grid_of { grid = { nr = 8, nz = 8 }, data = lopsided }.reflect)
    local pair = pulse() + pulse { z0 = 1 }
    assert.is_false(grid_of { grid = { nr = 8, nz = 8 }, data = pair }.reflect)
    assert.is_true(grid_of { grid = { nr = 8, nz = 8 }, data = pulse() + pulse { r0 = 1 } }.reflect)
    assert.error_matches(function()
      grid_of { grid = { nr = 8, nz = 8 }, reflect = true, data = lopsided }
    end, "not symmetric")
  end)

  it("must be false for a lone pulse below z = 0", function()
    assert.error_matches(function()
      grid_of { grid = { nr = 8, nz = 8 }, data = pulse { z0 = -1 } }
    end, "needs reflect = false")
  end)

  it("may not contradict itself", function()
    assert.error_matches(function()
      grid_of { grid = { nr = 8, nz = 8, reflect = true }, reflect = false }
    end, "disagree")
  end)
end)
