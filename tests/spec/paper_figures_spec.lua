-- label: slow
local expect = require "expect"
local support = require "support"

local SCRIPTS = support.root .. "/examples/paper/"
local work = support.temp_dir()
local RESULTS = work .. "/l'article/quick/"

local function draw(script)
  local result = support.run_axil(
    { SCRIPTS .. script .. ".lua", "quick=true", "directory=l'article" }, { cwd = work })
  assert.equal(0, result.status, result.stderr)
  return result
end

-- A figure's report, by name. Numbers come without their errors.
local function report(figure)
  expect.png(RESULTS .. figure .. ".png")
  local values = {}
  for name, text in support.read(RESULTS .. figure .. ".txt"):gmatch("([^\n]-): ([^\n]*)\n") do
    values[name] = tonumber(text:match("^%S+")) or text
  end
  return setmetatable(values, { __index = function(_, name) error("no line '" .. name .. "'") end })
end

local function assert_less(a, b)
  assert.is_true(a < b, ("%g is not less than %g"):format(a, b))
end

describe("the paper's figures, in their quick settings", function()
  setup(function() draw "all" end)

  it("1: the hole is round, and the string is thinner than one with all the mass", function()
    local got = report "01-horizons"
    expect.close(1, got["sphere, polar over equatorial length"], 0.005)
    local with_all_the_mass = 24.23 / (8 * math.pi)
    assert_less(0.8 * with_all_the_mass, got["cylinder, areal radius"])
    assert_less(got["cylinder, areal radius"], with_all_the_mass)
  end)

  it("2: the far field gives the masses of a separate spectral solver", function()
    local got = report "02-initial-field"
    for name, mass in pairs { ["Φ₀ = 0.55"] = 0.640228, ["Φ₀ = 0.8(1−i)"] = 2.404942,
      ["Φ₀ = 1.2(1−i), ez = 0.995"] = 24.230 } do
      expect.close(mass, got[name .. ", mass from the far field"], 1e-4)
      assert.near(0, got[name .. ", tension"], 1e-4 * mass)
    end
  end)

  it("3: the weak pulse peaks as it does on 128 cells, and disperses", function()
    local got = report "03-weak-pulse"
    expect.close(57.16, got["peak central density"], 0.01)
    assert.equal("dispersed", got.outcome)
  end)

  it("4: the field rings at the Kaluza-Klein masses, and decays as massive waves do", function()
    local got = report "04-decay"
    for k = 0, 4 do
      expect.close(math.sqrt(2 + (math.pi * k) ^ 2), got["frequency of mode " .. k], 0.02)
    end
    assert.near(-3, got["power of the decay"], 0.5)
  end)

  it("5: both schemes give one curvature, and the threshold is far below the paper's", function()
    local got = report "05-central-curvature"
    local measure = ", Ricci scalar of 1.0946 at proper time 0.13"
    expect.close(got["default scheme" .. measure], got["paper's scheme" .. measure], 0.04)
    assert.equal("dispersed", got["outcome of 0.62"])
    assert.equal("black hole", got["outcome of 0.7"])
  end)

  it("6 to 8: the paper's amplitudes make ever heavier holes, in both schemes", function()
    local lighter = 0
    for _, figure in ipairs { "06-last-dispersal", "07-at-threshold", "08-above-threshold" } do
      local got = report(figure)
      local mass = got["horizon mass at t = 0.46"]
      assert.equal("black hole", got.outcome)
      expect.close(mass, got["paper's scheme, horizon mass at t = 0.46"], 0.1)
      assert_less(lighter, mass)
      lighter = mass
    end
  end)

  it("the refined threshold has one central hole above it, and round shells below", function()
    draw "critical"
    local got = report "critical"
    assert.same({ 0.625, 0.65 }, { got["defaults, disperses"], got["defaults, collapses"] })
    assert.same({ 1, 0 },
      { got["first collapse, horizons"], got["first collapse, z of the horizon"] })
    expect.close(1, got["shells, density on the axis over that on the equator at t = 1"], 0.05)
    assert_less(got["shells, peak density after t = 1.5"], 1e-3 * got["shells, peak density"])
  end)

  it("9: without excision the paper's scheme fails inside the horizon", function()
    local got = report "09-equator"
    assert_less(got["paper's scheme, r of the failure"],
      got["paper's scheme, r of the horizon then"])
  end)

  it("10: the horizon forms near t = 0.4, and soon holds half of the mass", function()
    local got = report "10-black-hole"
    assert.near(0.4, got["time of the first horizon"], 0.03)
    assert.near(0.5, got["share of the ADM mass"], 0.02)
  end)

  it("11: the string is born above the Gregory-Laflamme mass, and grows", function()
    local got = report "11-black-string"
    assert.equal("black string", got.outcome)
    assert_less(7, got["first horizon mass"])
    assert_less(got["first horizon mass"], got["horizon mass at t = 0.8"])
  end)

  it("12: mu = 2 keeps the constraint better than 0.3", function()
    local got = report "12-gauge-rates"
    assert_less(got["paper's scheme, μ = 2, Hamiltonian constraint"],
      got["paper's scheme, μ = 0.3, Hamiltonian constraint"])
  end)

  it("13: the paper's scheme needs its filter", function()
    local got = report "13-dissipation"
    assert_less(got["paper's scheme, ε = 0, last time"], 4)
    assert.equal(6, got["paper's scheme, ε = 0.2, last time"])
  end)

  it("14: the filter's strength barely changes the early lapse", function()
    local got = report "14-lapse-and-density"
    expect.close(got["ε = 0.1, least lapse"], got["ε = 0.4, least lapse"], 0.05)
    assert_less(got["ε = 0.1, least lapse"], 0.6)
  end)

  it("15 and 16: at first, kappa damps every constraint", function()
    for norm, figure in pairs { gauge = "15-damping-gauge", Hamiltonian = "16-damping-einstein",
      momentum = "16-damping-einstein" } do
      local got = report(figure)
      assert_less(got[("paper's scheme, κ = 1, %s constraint"):format(norm)],
        got[("paper's scheme, κ = 0, %s constraint"):format(norm)] / 2)
    end
  end)

  it("17: the paper's scheme tends at second order to the default scheme's peak", function()
    local got = report "17-convergence"
    assert.near(2, got["order of lambda"], 0.3)
    expect.close(145.163, got["peak central density, extrapolated"], 0.01)
  end)

  it("18: one sweep's residual falls with the cell size, and is not the error", function()
    local got = report "18-residual"
    expect.close(2, got["32 × 32, max_residual 1000, residual"]
      / got["64 × 64, max_residual 1000, residual"], 0.15)
    assert_less(got["64 × 64, max_residual 1e-06, residual"], 1e-6)
    expect.close(got["64 × 64, max_residual 1e-06, Hamiltonian constraint"],
      got["64 × 64, max_residual 1000, Hamiltonian constraint"], 0.05)
  end)

  it("19: every gauge gives the same peak", function()
    local got = report "19-gauges"
    for _, gauge in ipairs { "harmonic", "lapse driver", "lapse and shift driver",
      "first-order driver" } do
      expect.close(got["damped wave, peak central density"],
        got[gauge .. ", peak central density"], 0.02)
    end
  end)

  it("20: the reduced equations give the full ones' curvature", function()
    local got, measure = report "20-reduced", ", 0.2, Ricci scalar at proper time 0.2"
    expect.close(got["full" .. measure], got["reduced" .. measure], 0.02)
  end)

  it("are drawn again from the runs on disk, and only a missing run is repeated", function()
    local before = report "18-residual"
    assert.equal("", draw("18-residual").stderr)
    local found = support.run { "grep", "-rlF", '["max_residual"]=1000', RESULTS .. "runs" }
    assert(os.remove(found.stdout:match("[^\n]+")))
    assert.matches("^axil.sweep: 1 of 1 done[^\n]*\n$", draw("18-residual").stderr)
    local name = "64 × 64, max_residual 1000, residual"
    assert.equal(before[name], report("18-residual")[name])
  end)
end)
