local support = require "support"

describe("the threshold of the paper's pulse", function()
  local got = {}

  setup(function()
    local work = support.temp_dir()
    local run = support.run_axil({ support.root .. "/examples/paper/critical.lua" }, { cwd = work })
    assert.equal(0, run.status, run.stderr)
    print(run.stdout)
    assert.same({}, support.warnings(run))
    for name, text in support.read(work .. "/paper/critical.txt"):gmatch("(.-): (%S+).-\n") do
      got[name] = tonumber(text) or text
    end
  end)

  it("is bracketed to 1e-5, with a horizon at the centre above it", function()
    local lower, upper = got["defaults, disperses"], got["defaults, collapses"]
    assert.is_true(lower < upper and upper - lower <= 1e-5 * upper)
    assert.near(0.63752, lower, 3e-5)
    assert.same({ 1, 0 },
      { got["first collapse, horizons"], got["first collapse, z of the horizon"] })
  end)

  for _, name in ipairs { "gauge with q = 1", "tolerance 1e-5", "order 6" } do
    it("moves by under 1e-4 with the setting: " .. name, function()
      assert.near(1, got[name .. ", disperses"] / got["defaults, collapses"], 1e-4)
      assert.near(1, got[name .. ", collapses"] / got["defaults, disperses"], 1e-4)
    end)
  end

  it("has shells below it that stay round, and pass through each other", function()
    assert.near(1, got["shells, density on the axis over that on the equator at t = 1"], 0.05)
    assert.is_true(got["shells, peak curvature after t = 1.5"]
      < 1e-3 * got["shells, peak curvature"])
  end)
end)
