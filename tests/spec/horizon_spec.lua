local State = require "axil.core.state"
local bits = require "bits"
local finder = require "axil.horizon.finder"
local pulses = require "pulses"
local slices = require "slices"
local support = require "support"
local surface = require "axil.horizon.surface"

local pi = math.pi

local function exact_hole(dimension, cells, options)
  local sim = axil.simulation { dimension = dimension,
    grid = { nr = cells, nz = cells, z_uniform = false,
      z_scale = options and options.speed and 3 or nil }, -- for the slice alone, not for a journey
    data = axil.data.black_hole(options) }
  return sim, State.find(sim)
end

local function pair(distance)
  return slices.holes(4, { nr = 128, nz = 128 }, { { distance / 2, 0.5 }, { -distance / 2, 0.5 } })
end

local function collapse(pulse, t, grid)
  local sim = pulses.simulation { grid = grid or { nr = 96, nz = 72, circle = 2 },
    data = pulses.data(pulse) }
  sim:evolve { t = t, quiet = true }
  return sim, State.find(sim)
end

local function only(horizons)
  assert.equal(1, #horizons)
  return horizons[1]
end

describe("the horizon of exact data", function()
  for dimension, area in pairs { [4] = 4 * pi, [5] = 2 * pi ^ 2, [6] = 8 * pi ^ 2 / 3 } do
    it(("has its area to 1e-6 in D = %d, at fourth order"):format(dimension), function()
      local function error_at(cells)
        local sim <close> = exact_hole(dimension, cells)
        return math.abs(only(sim:horizons()).area / area - 1)
      end
      local fine = error_at(192)
      assert.is_true(fine < 1e-6)
      assert.near(16, error_at(96) / fine, 4)
    end)
  end

  it("is measured in every dimension", function()
    for dimension = 4, 10 do
      local sim <close> = exact_hole(dimension, 128, { radius = 2 })
      local h = only(sim:horizons())
      assert.same({ "sphere", 0, 0 }, { h.topology, h.z, h.flux })
      assert.near(2, h.areal_radius, 1e-4)
      assert.near(1, h.mass / sim:mass(), 1e-4)
      assert.near(4 * pi, h.polar_length, 1e-4)
      assert.near(4 * pi, h.equatorial_length, 1e-4)
      assert.is_true(h.residual < 1e-5)
    end
  end)

  it("is contracted by a boost, but keeps its area and proper shape", function()
    local sim <close> = exact_hole(5, 256, { z = 0.3, speed = 0.6 })
    local h = only(sim:horizons())
    assert.near(1, h.area / (2 * pi ^ 2), 1e-6)
    assert.near(2 * pi, h.polar_length, 1e-5)
    assert.near(0.3 + 0.8, h.shape.z[1], 1e-4)
    assert.near(0.3 - 0.8, h.shape.z[#h.shape.z], 1e-4)
  end)

  it("is a cylinder around a string", function()
    local sim = axil.simulation { dimension = 6, grid = { nr = 128, nz = 16, circle = 3 },
      data = axil.data.black_string { radius = 0.5 } }
    local h = only(sim:horizons())
    assert.same({ "cylinder", 0 }, { h.topology, h.z })
    assert.near(1, h.area / (2 * pi ^ 2 * 0.5 ^ 3 * 3), 1e-6)
    assert.near(1, h.mass / sim:mass(), 1e-6)
    assert.near(3, h.polar_length, 1e-9)
    assert.near(pi, h.equatorial_length, 1e-5)
  end)

  it("is found around a string whose cells are longer than it is wide", function()
    local sim = axil.simulation { dimension = 5, grid = { nr = 64, nz = 8, circle = 100 },
      data = axil.data.black_string {} }
    assert.near(1, only(sim:horizons()).areal_radius, 1e-5)
  end)

  it("is embedded as a round sphere, however it moves", function()
    local h = only(exact_hole(5, 128, { speed = 0.6 }):horizons())
    local embedding = h.embedding
    assert.equal(#h.shape.r, #embedding.radius)
    for k, angle in ipairs(embedding.length) do
      assert.near(math.sin(angle), embedding.radius[k], 1e-5)
      assert.near(1 - math.cos(angle), embedding.height[k], 1e-4)
    end
    assert.near(h.polar_length / 2, embedding.length[#embedding.length], 1e-6)
  end)

  it("prints its measures", function()
    assert.matches("^spherical horizon at z = 0: mass 12%.56%d*, area 12%.56%d*, areal radius",
      tostring(exact_hole(4, 64):horizons()[1]))
  end)
end)

-- The areas and thresholds in four dimensions are from a separate calculation of ours.
describe("a blind search", function()
  it("finds the common horizon of two holes, while there is one", function()
    assert.near(200.35819, only(pair(1):horizons()).area, 1e-4)
    assert.near(196.95949, only(pair(1.5):horizons()).area, 1e-4)
    assert.equal(1, #pair(1.5324 * 0.9995):horizons())
    local apart = pair(1.5324 * 1.0005):horizons()
    assert.equal(2, #apart)
    assert.is_true(apart[2].z > 0.7)
    assert.same({ -apart[2].z, apart[2].area }, { apart[1].z, apart[1].area })
  end)

  it("finds the outer of a Brill wave's two marginal surfaces, once they exist", function()
    local function horizons(amplitude)
      return axil.simulation { dimension = 4, G = 1, grid = { nr = 128, nz = 128 },
        data = axil.data.brill { amplitude = amplitude } }:horizons()
    end
    assert.near(1090.60, only(horizons(12)).area, 0.02)
    assert.equal(1, #horizons(11.816 * 1.0005))
    assert.equal(0, #horizons(11.816 * 0.9995))
  end)

  it("sorts out unequal holes, of which two share a horizon", function()
    local found = slices.holes(4, { nr = 128, nz = 340, reflect = false },
      { { -1.2, 0.3 }, { -0.7, 0.2 }, { 1, 0.35 } }, 1):horizons()
    assert.equal(2, #found)
    assert.is_true(found[1].shape.z[1] > -0.7 and found[1].shape.z[#found[1].shape.z] < -1.2)
    assert.near(1, found[2].z, 0.02)
  end)

  it("finds the same hole anywhere with periodic z, the periodic boundary included", function()
    local function hole_at(z, reflect)
      return only(slices.holes(5, { nr = 96, nz = reflect and 64 or 128, circle = 2,
        reflect = reflect }, { { z, 0.5 } }):horizons())
    end
    local centred = hole_at(0, true)
    for _, case in ipairs { { 1, true }, { 0.93, false }, { -0.99, false }, { 0.3, false } } do
      local h = hole_at(table.unpack(case))
      assert.equal("sphere", h.topology)
      assert.near(case[1], h.z, case[2] and 0 or 1e-5)
      assert.near(1, h.area / centred.area, 1e-6)
    end
  end)

  it("joins holes across the periodic boundary, and a large one with itself", function()
    local joined = only(slices.holes(5, { nr = 96, nz = 96, circle = 4 },
      { { 1.8, 0.3 }, { -1.8, 0.3 } }):horizons())
    assert.same({ "sphere", 2 }, { joined.topology, joined.z })
    local tube = only(slices.holes(5, { nr = 96, nz = 64, circle = 2, reflect = false },
      { { -0.6, 1.3 } }):horizons())
    assert.equal("cylinder", tube.topology)
    assert.near(-0.6, tube.z, 1e-4)
  end)

  it("finds a string whose bulge is seven times as wide as its neck", function()
    local sim = slices.new(5, { nr = 384, nz = 192, circle = 10 }, 0.5, function(r, z)
      local size = 0.05 + 0.45 * math.exp(-(5 * math.sin(pi * z / 10)) ^ 2)
      return { g_rr = (1 + size / r) ^ 4, W = (1 + size / r) ^ 4 }
    end)
    local h = only(sim:horizons())
    assert.same({ "cylinder", 0 }, { h.topology, h.z })
    assert.near(0.05, h.shape.r[1], 1e-3)
    assert.is_true(h.shape.r[#h.shape.r // 2 + 1] > 0.35 and h.residual < 1e-3)
  end)

  it("finds and follows a short bead thirty times as wide as its string, anywhere", function()
    local areas = {}
    for k, centre in ipairs { 0, 0.7 } do
      local grid = { nr = 160, nz = 256 * k, circle = 20, r_scale = 0.1, z_scale = 1 + 2 * centre,
        stretch = 6, reflect = centre == 0 }
      local sim, state = slices.new(5, grid, 0.5, function(r, z)
        local size = 0.01 + 0.5 * math.exp(-(10 * math.sin(pi * (z - centre) / 20)) ^ 2)
        return { g_rr = (1 + size / r) ^ 4, W = (1 + size / r) ^ 4 }
      end)
      local h, found = only(sim:horizons()), only(finder.search(state))
      assert.near(centre, h.z, 1e-3)
      assert.same({ -10, 10 }, { h.shape.z[1], h.shape.z[#h.shape.z] })
      assert.near(0.04, h.embedding.radius[1], 1e-6)
      assert.near(h.polar_length, h.embedding.length[#h.shape.z], 1e-4)
      assert.is_true(found.greatest_radius > 30 * found.least_radius)
      assert.is_true(h.residual < 1e-4 and #found.modes <= 129)
      assert.near(1, finder.follow(state, found).area / h.area, 1e-6)
      local r, z, mean = h.shape.r, h.shape.z, 0
      for i = 2, #z do mean = mean + math.log(r[i] * r[i - 1]) * (z[i] - z[i - 1]) / 40 end
      assert.near(math.exp(mean), surface.size(found), 1e-5)
      areas[k] = h.area
    end
    assert.near(1, areas[2] / areas[1], 1e-5)
  end)

  it("finds nothing in flat space, or when the grid has no numbers", function()
    local sim, state = slices.holes(5, { nr = 16, nz = 16, circle = 2 }, {})
    assert.same({}, sim:horizons())
    assert.is_nil(finder.follow(state, surface.ellipsoid(0, 1, 0.5)))
    assert.is_nil(finder.follow(state, surface.tube(1e6, 2)))
    slices.blank(state, 0, 1e9)
    assert.same({}, finder.search(state, { surface.tube(1, 2) }))
  end)

  it("takes cells without numbers to be inside a hole", function()
    local sim, state = pair(1.7)
    local before = sim:horizons()
    slices.blank(state, before[2].z, 0.2)
    assert.near(1, sim:horizons()[2].area / before[2].area, 1e-4)
    local from_within = finder.follow(state, surface.ellipsoid(0.85, 0.1, 0.1))
    assert.near(1, from_within.area / before[2].area, 1e-4)
  end)
end)

describe("following", function()
  it("recentres on a hole that has moved", function()
    local _, state = exact_hole(4, 128, { z = 0.4 })
    local found = finder.follow(state, surface.ellipsoid(0, 1, 1))
    assert.near(0.4, found.z, 1e-5)
    assert.near(1, found.least_radius, 1e-5)
    assert.near(1, found.greatest_radius, 1e-5)
    assert.near(1, surface.radius(found, 2), 1e-5)
  end)

  it("never stops at an inner marginal surface", function()
    local _, state = exact_hole(4, 192) -- the flat core makes one, near R = 0.17
    local found = 0
    for radius = 0.14, 0.24, 0.005 do
      local horizon = finder.follow(state, surface.ellipsoid(0, radius, radius))
      if horizon then
        found = found + 1
        assert.near(1, horizon.least_radius, 1e-5)
      end
    end
    assert.is_true(found > 0)
  end)

  it("gives way to a common horizon", function()
    local known = finder.search(select(2, pair(1.55)))
    local _, state = pair(1.5)
    assert.is_true(finder.follow(state, known[2]).z > 0.7)
    assert.near(196.95949, only(finder.search(state, known)).area, 1e-4)
  end)

  it("refuses a damaged surface", function()
    local _, state = exact_hole(4, 16)
    for text, modes in pairs { ["number of modes"] = {}, ["out of range"] = { 0, 0 / 0 } } do
      assert.error_matches(function()
        finder.follow(state, { topology = "sphere", z = 0, modes = modes })
      end, text)
    end
    assert.error_matches(function() finder.follow(state, surface.tube(1, 2)) end, "needs a circle")
  end)
end)

describe("in a collapse", function()
  -- How much of the mass gained over a short time the fluxes account for.
  local function explained(sim)
    local found = {}
    for k = 1, 3 do
      found[k] = only(sim:horizons())
      sim:evolve { t = sim.t + 0.005, quiet = true }
    end
    return (found[2].flux + found[2].gravitational_flux) * 0.01 / (found[3].mass - found[1].mass),
      found[2]
  end

  it("a sphere appears near t = 0.4, and grows by the scalar's flux", function()
    local sim = collapse({ amplitude = { 0.8, -0.8 } }, 0.36)
    assert.same({}, sim:horizons())
    sim:evolve { t = 0.4, quiet = true }
    assert.equal("sphere", only(sim:horizons()).topology)
    sim:evolve { t = 0.45, quiet = true }
    local share, h = explained(sim)
    assert.near(1, share, 0.01)
    assert.is_true(h.gravitational_flux < 1e-3 * h.flux)
  end)

  it("a cylinder appears around string data, and grows by both fluxes", function()
    local share, h = explained(collapse({ amplitude = { 1.2, -1.2 }, ez = 0.995 }, 0.7))
    assert.equal("cylinder", h.topology)
    assert.near(1, share, 0.01)
    assert.is_true(h.gravitational_flux > h.flux)
  end)

  it("two pulses make a mirror pair, and either can be followed", function()
    local sim, state = collapse({ amplitude = { 1, -1 }, z0 = 0.5 }, 0.44,
      { nr = 64, nz = 48, circle = 2 })
    local found = sim:horizons()
    assert.equal(2, #found)
    assert.near(-0.5, found[1].z, 0.01)
    assert.near(1, finder.follow(state, finder.search(state)[1]).area / found[2].area, 1e-6)
  end)

  it("a search leaves the run's future as it was", function()
    local sim = collapse({ amplitude = { 0.8, -0.8 } }, 0.42, { nr = 32, nz = 24, circle = 2 })
    local twin = sim:clone()
    only(sim:horizons())
    sim:evolve { steps = 3, quiet = true }
    twin:evolve { steps = 3, quiet = true }
    assert.is_true(bits.same_state(sim, twin))
  end)

  it("the result does not depend on the number of threads", function()
    local function with(threads)
      return support.run_axil({ "-e", [[
        local h = axil.simulation { dimension = 5, grid = { nr = 96, nz = 96 },
          data = axil.data.black_hole { speed = 0.3 } }:horizons()[1]
        print(("%a %a %a"):format(h.area, h.z, h.residual))]] },
        { env = { OMP_NUM_THREADS = threads } }).stdout
    end
    local alone = with(1)
    assert.matches("^0x", alone)
    assert.equal(alone, with(3))
  end)
end)

describe("a map", function()
  local maps = require "axil.plot.maps"

  local function drawn(sim, options)
    local curves, points = maps.panel("test", sim, "alpha", options, 16).curves, {}
    for _, curve in ipairs(curves) do
      for k, z in ipairs(curve.y) do
        if z == z then points[#points + 1] = { curve.x[k], z } end
      end
    end
    return points
  end

  it("shows horizons on request, and by default once they are tracked", function()
    local sim, state = exact_hole(4, 48)
    state.saved.horizons = nil
    assert.same({}, drawn(sim, {}))
    local points = drawn(sim, { horizons = true, mirror = true })
    assert.is_true(#points > 200)
    for _, point in ipairs(points) do assert.near(1, point[1] ^ 2 + point[2] ^ 2, 1e-3) end
    state.saved.horizons = finder.search(state)
    assert.equal(#points, #drawn(sim, { mirror = true }))
    assert.same({}, drawn(sim, { horizons = false }))
    assert.error_matches(function() sim:plot("alpha", { z = 0, horizons = true }) end,
      "'horizons' does not apply to a profile")
  end)
end)
