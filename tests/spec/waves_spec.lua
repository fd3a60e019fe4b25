local expect = require "expect"
local harmonics = require "axil.physics.harmonics"
local support = require "support"
local tables = require "axil.util.tables"

local function simulation(dimension, data, cells, changes)
  local options = { dimension = dimension, order = 6, data = data, excision = false,
    grid = { nr = cells, nz = cells, r_scale = 7, z_scale = 7, stretch = 0.1 } }
  return axil.simulation(tables.merged(options, changes))
end

local weak = axil.data.teukolsky { amplitude = 1e-8 }

describe("the harmonics", function()
  it("are orthogonal, with the norms that the extraction assumes", function()
    for n = 1, 7 do
      local angles, weights = harmonics.quadrature(24, n)
      for _, pair in ipairs { { 2, 2 }, { 5, 5 }, { 2, 6 } } do
        local sums, same = { 0, 0, 0 }, pair[1] == pair[2] and 1 or 0
        for j, angle in ipairs(angles) do
          local a = { harmonics.at(pair[1], n, math.sin(angle), math.cos(angle)) }
          local b = { harmonics.at(pair[2], n, math.sin(angle), math.cos(angle)) }
          for k = 1, 3 do sums[k] = sums[k] + weights[j] * a[k] * b[k] end
        end
        assert.near(same, sums[1], 1e-12)
        assert.near(same, sums[2] / harmonics.eigenvalue(pair[1], n), 1e-12)
        assert.near(same, sums[3] * (n + 1) / n / harmonics.tensor_norm(pair[1], n), 1e-12)
      end
    end
  end)
end)

describe("waves with non-compact z", function()
  it("carry a wave's energy away in six dimensions, and Psi4 follows the strain", function()
    local sim = simulation(6, weak, 64)
    local waves = sim:record_waves { radii = { 3.5, 4, 4.5 }, highest_mode = 2,
      every = { steps = 3 } }
    sim:evolve { t = 8, quiet = true }
    assert.near(1, waves:energy() / sim:mass(), 0.02)
    local psi4 = waves:psi4(2)
    assert.is_true((psi4 - waves:strain(2):derivative():derivative()):rms() < 0.15 * psi4:rms())
  end)

  it("do not depend on the gauge", function()
    local function recorded(gauge)
      local sim = simulation(5, weak, 48, { gauge = gauge })
      local waves = sim:record_waves { radii = { 1.5 }, highest_mode = 2, every = { t = 0.1 } }
      sim:evolve { t = 2, quiet = true }
      return waves:strain(2), waves:psi4(2), sim:value("g_zz", 1, 1) - 1
    end
    local plain = { recorded() }
    local shaken = { recorded(axil.gauge.new { source = function(p)
      local push = 3e-6 * p.t ^ 2 * math.exp(-p.r ^ 2 / 2 - p.z ^ 2)
      return push, p.r * push, -p.z * push
    end }) }
    assert.is_true(math.abs(shaken[3] - plain[3]) > math.abs(plain[3]))
    for k = 1, 2 do assert.is_true((shaken[k] - plain[k]):rms() < 5e-3 * plain[k]:rms()) end
  end)

  it("carry a scalar pulse's energy away, in odd multipoles too", function()
    local sim = simulation(5, axil.data.gaussian { amplitude = 0.5, width = 1, z0 = 0.5 }, nil,
      { grid = { nr = 40, nz = 80, r_scale = 7, z_scale = 7, stretch = 0.1, reflect = false } })
    local waves = sim:record_waves { radii = { 4 }, every = { steps = 3 } }
    sim:evolve { t = 8, quiet = true }
    local total, gravitational = waves:energy()
    assert.near(1, total / sim:mass(), 5e-3)
    assert.is_true(gravitational < 1e-3 * total)
    local _, spectrum = waves:spectrum()
    assert.is_true(spectrum.y[2] > 0.1 * total)
    assert.near(total, select(2, waves:power()):integral() + gravitational, 1e-12)
  end)

  it("are on one clock, that of light in a hole's field", function()
    local sim = axil.simulation { dimension = 4, grid = { nr = 64, nz = 64 },
      data = axil.data.black_hole {} }
    local waves = sim:record_waves { radii = { 2, 3 }, every = { steps = 1 } }
    sim:evolve { steps = 6, quiet = true }
    local inner, outer = waves:strain(2, 2), waves:strain(2, 3)
    -- In Kerr-Schild coordinates, u = t - R - 2 log(R - 1).
    assert.near(1 + 2 * math.log(2), inner.x[1] - outer.x[1], 1e-4)
    assert.near(sim.t, outer.x[#outer] - outer.x[1], 1e-5)
    assert.error_matches(function() sim:record_waves { radii = { 0.9 } } end, "inside a black hole")
  end)
end)

describe("waves with periodic z", function()
  it("have the same spectrum wherever their source is", function()
    local function spectra(z0)
      local sim = simulation(6, axil.data.gaussian { amplitude = 1, width = 0.6, z0 = z0 }, nil,
        { grid = { nr = 32, nz = z0 == 0 and 12 or 24, circle = 4, r_scale = 4, z_scale = 2,
          reflect = z0 == 0 } })
      local waves = sim:record_waves { radii = { 2 }, highest_mode = 2, every = { t = 0.1 } }
      sim:evolve { t = 4, quiet = true }
      return { waves:spectrum() }
    end
    local centred, moved = spectra(0), spectra(0.5)
    for field = 1, 2 do
      for k = 1, 3 do assert.near(1, moved[field].y[k] / centred[field].y[k], 1e-3) end
    end
  end)
end)

describe("a record of waves", function()
  it("continues from a checkpoint", function()
    local options = { radii = { 2, 3 }, every = { t = 0.25 } }
    local sim, file = simulation(4, weak, 32), support.temp_dir() .. "/run.h5"
    local waves = sim:record_waves(options)
    sim:evolve { t = 2, quiet = true }
    sim:save(file)
    local loaded = axil.load(file)
    local again = loaded:record_waves(options)
    for _, each in ipairs { sim, loaded } do each:evolve { t = 4, quiet = true } end
    assert.same(waves:psi4(2).y, again:psi4(2).y)
    assert.equal(waves:energy(), (again:energy()))
    assert.same({ {}, {} }, { sim.series, loaded.series })
  end)

  it("explains what it cannot give", function()
    local sim = simulation(4, weak, 32)
    local refuses = expect.refuses
    refuses("must differ", sim.record_waves, sim, { radii = { 2, 2 } })
    refuses("beyond the last cell", sim.record_waves, sim, { radii = { 1e6 } })
    local waves = sim:record_waves { radii = { 1, 3 }, every = { steps = 1 }, highest_mode = 4 }
    refuses("evolve the simulation first", waves.energy, waves)
    sim:evolve { steps = 8, quiet = true }
    refuses("light has not yet gone", waves.strain, waves, 2)
    refuses("'l' must be 2 or 4, not 3", waves.strain, waves, 3, 1)
    refuses("'radius' must be 1 or 3, not 2", waves.scalar, waves, 0, 2)
    refuses("with a colon", waves.psi4, 2)
  end)
end)
