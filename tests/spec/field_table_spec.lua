-- A field that is added through the table alone gets all that the built-in ones have.
local State = require "axil.core.state"
local bits = require "bits"
local expect = require "expect"
local settings = require "axil.core.settings"
local support = require "support"

local function with_matter(options, model)
  local sim = axil.simulation(options)
  settings.apply(State.find(sim), { matter = model })
  return sim
end

-- That of a massless field, with T^w_w last.
local function stress_of(p, f)
  local t, r, z, n = p.d_t(f), p.d_r(f), p.d_z(f), p.d_n(f)
  local lagrangian = (n ^ 2 - (p.g_zz * r ^ 2 - 2 * p.g_rz * r * z + p.g_rr * z ^ 2)
    / (p.g_rr * p.g_zz - p.g_rz ^ 2)) / 2
  return t * t + p.g_tt * lagrangian, t * r + p.g_tr * lagrangian, t * z + p.g_tz * lagrangian,
    r * r + p.g_rr * lagrangian, r * z + p.g_rz * lagrangian, z * z + p.g_zz * lagrangian,
    lagrangian
end

describe("a field that starts at zero and has a source", function()
  local function driven(weight)
    return with_matter({ dimension = 5, grid = { nr = 32, nz = 32 }, health = "silent",
      data = axil.data.black_hole {}, refine = { levels = 3, horizon_cells = 12, tolerance = 1e-3,
        at_limit = "continue" } },
      { stress = function() return 0, 0, 0, 0, 0, 0, 0 end, fields = { chi = { weight = weight,
        box = function(p) return -20 * math.exp(-(p.r ^ 2 + (p.z - 3) ^ 2) / 0.1) end } } })
  end
  local sim

  setup(function()
    sim = driven(100)
    assert.equal(0, sim:max("chi"))
    sim:evolve { t = 0.3, quiet = true }
  end)

  it("grows, where its source is", function()
    local r, z = sim:argmax("chi")
    assert.is_true(sim:max("chi") > 0.2 and r < 0.1 and math.abs(z - 3) < 0.2)
  end)

  it("draws refinement by its weight", function()
    local weightless = driven(0)
    weightless:evolve { t = 0.3, quiet = true }
    assert.is_true(select(3, sim:spacing(0, 3)) > select(3, weightless:spacing(0, 3)))
  end)

  it("is excised", function()
    local inside, outside = sim:value("chi", 0, 0.2), sim:value("chi", 0, 1)
    assert.is_true(inside ~= inside and outside == outside)
  end)

  it("survives a restart exactly, and a change of gauge", function()
    local file = support.temp_dir() .. "/driven.h5"
    sim:save(file)
    local loaded = axil.load(file)
    for _, each in ipairs { sim, loaded } do each:evolve { steps = 2, quiet = true } end
    assert.is_true(bits.same_state(sim, loaded))
    loaded:set { gauge = axil.gauge.first_order_driver {} }
    assert.equal(sim:max("chi"), (loaded:max("chi")))
  end)
end)

describe("a model's stress tensor", function()
  -- A pulse that collapses, with its real part as the built-in field or as a traced one.
  local function pair(cells)
    local options = { dimension = 5, grid = { nr = cells, nz = cells, circle = 2 },
      health = "silent", data = axil.data.gaussian { amplitude = 1.6, omega = 20 } }
    local traced = with_matter(options, { stress = function(p) return stress_of(p, p.chi) end,
      fields = { chi = { weight = 1, box = function() return 0 end,
        initial = function(p) return p.phi_re end } } })
    local evolution = State.find(traced).evolution
    evolution:write("phi_re", evolution:read("P_phi_re")) -- which is 0
    evolution:refresh()
    return axil.simulation(options), traced
  end

  it("gravitates as the built-in scalar's does, up to the truncation error", function()
    local gaps = {}
    for k, cells in ipairs { 32, 64 } do
      local builtin, traced = pair(cells)
      for _, name in ipairs { "rho", "ricci", "kretschmann", "hamiltonian" } do
        expect.close(builtin:norm(name), traced:norm(name), 1e-8, name)
      end
      for _, sim in ipairs { builtin, traced } do sim:evolve { t = 0.15, quiet = true } end
      assert.equal(0, traced:max("phi_re"))
      gaps[k] = math.abs(traced:value("W", 0, 0) / builtin:value("W", 0, 0) - 1)
    end
    assert.is_true(gaps[2] < 1e-5 and gaps[1] > 8 * gaps[2], table.concat(gaps, " "))
  end)

  it("feeds a horizon", function()
    local builtin, traced = pair(64)
    for _, sim in ipairs { builtin, traced } do sim:evolve { t = 0.45, quiet = true } end
    local one, other = builtin:horizons()[1], traced:horizons()[1]
    expect.close(one.mass, other.mass, 1e-3)
    expect.close(one.flux, other.flux, 1e-2)
  end)

  it("is refused in the paper's scheme", function()
    expect.refuses("the paper's scheme has no matter", with_matter, { dimension = 5,
      scheme = "paper", health = "silent", grid = { nr = 31, nz = 31, circle = 2 },
      data = axil.data.gaussian { amplitude = 0.1 } }, { fields = {} })
  end)
end)
