local State = require "axil.core.state"
local bits = require "bits"
local expect = require "expect"
local holes = require "holes"
local kernel = require "axil.native.kernel"
local pulses = require "pulses"
local support = require "support"
local tables = require "axil.util.tables"

local function exact(cells, changes)
  return axil.simulation(tables.merged({ dimension = 5, grid = { nr = cells, nz = cells },
    data = axil.data.black_hole {} }, changes))
end

describe("a collapse", function()
  local sim
  setup(function()
    sim = holes.collapse(1.3, 64, 32)
    sim:evolve { t = 1.5, quiet = true }
  end)

  it("is excised, and ends as a black hole whose light cones point inward", function()
    local outcome, evidence = sim:outcome()
    assert.equal("black hole", outcome)
    assert.is_true(evidence.outflow < 0 and evidence.outflow > -0.9)
    assert.near(5.469, evidence.horizons[1].mass, 0.03) -- as on 192 x 72 cells
  end)

  it("gains the mass that flows through the horizon", function()
    local gain, flux = holes.budget(sim, 0.6, 1.5)
    assert.is_true(gain > 0.01)
    assert.near(1, flux / gain, 0.25)
  end)

  it("has no values inside the excised region, and finite norms outside it", function()
    local radius = sim:horizons()[1].shape.z[1]
    local inside, outside = table.unpack(sim:sample("alpha", { 0.3 * radius, radius }, { 0 })[1])
    assert.is_true(inside ~= inside and outside > 0)
    assert.is_true(sim:norm "hamiltonian" < 1 and sim:max "rho" < 1)
  end)

  it("restarts bit for bit from before and after the horizon forms, on other threads", function()
    local directory = support.temp_dir()
    for _, t in ipairs { 0.1, 0.45 } do
      local first, file = holes.collapse(1.3, 64, 32), ("%s/%g.h5"):format(directory, t)
      while first.t < t do first:evolve { steps = 7, quiet = true } end
      assert.equal(t > 0.2, State.find(first).evolution:excised() ~= nil)
      first:save(file)
      local threads = kernel.threads()
      kernel.threads(t > 0.2 and 2 or 1)
      local resumed = axil.load(file)
      resumed:evolve { t = 0.6, quiet = true }
      kernel.threads(threads)
      first:evolve { t = 0.6, quiet = true }
      assert.is_true(bits.identical(first, resumed))
      assert.same(first.series.horizon_mass.y, resumed.series.horizon_mass.y)
    end
  end)
end)

describe("string data", function()
  it("end as a black string", function()
    local sim = holes.string(64, 8)
    sim:evolve { t = 3, quiet = true }
    assert.equal("black string", (sim:outcome()))
  end)
end)

describe("an exact hole", function()
  it("keeps its area, with an error that converges, at both orders", function()
    for _, order in ipairs { 4, 6 } do
      local drifts = {}
      for k, cells in ipairs { 48, 96 } do
        local sim <close> = exact(cells, { order = order })
        sim:evolve { t = 1.5, quiet = true }
        drifts[k] = holes.area_drift(sim)
      end
      assert.is_true(drifts[2] < 1e-4)
      assert.is_true(drifts[1] > 2 ^ (order - 1) * drifts[2])
    end
  end)

  it("is followed as it moves, and the cells that it uncovers are valid", function()
    local sim = exact(48, { grid = { nr = 48, nz = 128, z_uniform = true, z_scale = 5 },
      data = axil.data.black_hole { z = -1, speed = 0.5 } })
    sim:evolve { t = 4, quiet = true }
    assert.near(1, sim:horizons()[1].z, 0.02)
    assert.is_true(holes.area_drift(sim) < 0.01)
    assert.near(-1 + (1.5 / 2) ^ 2, sim:value("g_tt", 0, -1), 0.01) -- (1 + speed) / distance
  end)

  it("gets equal cells along its path by default", function()
    local sim = exact(64, { grid = { nr = 64, nz = 320 },
      data = axil.data.black_hole { z = -5, speed = 0.3 } })
    local zs, least, most = State.find(sim).evolution:axis("z"):row(1), math.huge, 0
    for j = 2, #zs do
      local cell = zs[j] - zs[j - 1]
      if math.abs(zs[j]) < 6 then least, most = math.min(least, cell), math.max(most, cell) end
    end
    assert.is_true(most < 1.2 * least)
    assert.error_matches(function()
      exact(32, { grid = { nr = 32, nz = 32, circle = 2, z_uniform = true } })
    end, "'grid.z_uniform' is for non%-compact z")
  end)

  it("stops a run whose grid is too coarse, and names one that serves", function()
    local sim = exact(32)
    local problem = expect.error_of(sim.evolve, sim, { t = 1, quiet = true })
    local nr, nz = problem:match("too small for the grid.*nr = (%d+) and nz = (%d+)")
    local finer = exact(32, { grid = { nr = tonumber(nr), nz = tonumber(nz) } })
    assert.equal("t", finer:evolve { t = 0.2, quiet = true })
  end)
end)

describe("the outcome", function()
  it("of a weak pulse is undecided at first, and then dispersed", function()
    local sim = holes.collapse(0.1, 32, 16)
    assert.equal("undecided", (sim:outcome()))
    sim:evolve { t = 6, quiet = true }
    assert.equal("dispersed", (sim:outcome()))
  end)

  it("is undecided by a horizon of a few cells", function()
    local outcome, evidence = exact(24):outcome()
    assert.equal("undecided", outcome)
    assert.equal(1, #evidence.horizons)
    assert.equal("black hole", (exact(48):outcome()))
  end)

  it("of a crash is undecided, even with a horizon", function()
    local sim = pulses.simulation { grid = { nr = 64, nz = 32, circle = 2 }, excision = false,
      data = axil.data.gaussian { amplitude = { 1.3, -1.3 }, omega = 20 } }
    assert.is_false(pcall(sim.evolve, sim, { t = 2, quiet = true }))
    local outcome, evidence = sim:outcome()
    assert.equal("undecided", outcome)
    assert.matches("failed", evidence.reason)
    assert.equal(1, #evidence.horizons)
  end)
end)
