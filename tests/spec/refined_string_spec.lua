-- label: slow
local expect = require "expect"
local strings = require "strings"
local support = require "support"

describe("a black string on a refined mesh", function()
  local directory, last, sim

  setup(function()
    directory = support.temp_dir()
    local rows, warnings = strings.run(directory, "nr=40", "nz=16", "amplitude=0.1", "neck=0.6")
    last = table.remove(rows)
    -- So large a ripple saves time, but solves the constraints only to first order.
    assert.matches("^[^\n]*a perturbation must be weak$", table.concat(warnings, "\n"))
    sim = axil.load(directory .. "/black_string.h5")
  end)

  it("stops once its neck is thin enough, and is drawn", function()
    assert.is_true(last.neck > 0.55 and last.neck <= 0.6)
    expect.png(directory .. "/black_string.png")
  end)

  it("gains levels as it thins, and keeps 12 cells in its radius everywhere", function()
    local shape = sim:horizons()[1].shape
    for k, r in ipairs(shape.r) do assert.is_true(r / sim:spacing(r, shape.z[k]) >= 12) end
    local earlier = axil.snapshots(directory .. "/black_string"):nearest(30)
    assert.is_true(#sim:blocks() > #earlier:blocks())
  end)

  it("has the horizon that it has on a uniform grid, with shorter steps", function()
    local uniform = axil.simulation { dimension = 5, grid = { nr = 64, nz = 16, circle = 10 },
      data = axil.data.perturbed_string { amplitude = 0.1 }, courant = 0.4 }
    uniform:evolve { t = sim.t, quiet = true }
    local horizon = uniform:horizons()[1]
    assert.near(horizon.equatorial_length / (2 * math.pi), last.first, 0.005 * last.first)
    assert.near(math.min(table.unpack(horizon.embedding.radius)), last.neck, 0.01 * last.neck)
  end)
end)
