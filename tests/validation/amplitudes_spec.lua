local expect = require "expect"
local holes = require "holes"

describe("the defaults at 256 x 96", function()
  -- The dimension, the amplitude, and the masses of the horizon and of the data, as documented.
  local cases = { { 6, 0.8, 0.464, 0.786 },
    { 5, 0.80, 1.866, 2.405 }, { 5, 0.85, 2.168, 2.677 }, { 5, 0.90, 2.483, 2.961 },
    { 5, 0.95, 2.810, 3.256 }, { 5, 1.00, 3.150, 3.562 }, { 5, 1.05, 3.504, 3.880 },
    { 5, 1.10, 3.872, 4.210 }, { 5, 1.15, 4.254, 4.552 }, { 5, 1.20, 4.652, 4.906 },
    { 5, 1.25, 5.066, 5.273 }, { 5, 1.30, 5.498, 5.655 } }

  for _, case in ipairs(cases) do
    it(("carry amplitude %.2f in D = %d to t = 8"):format(case[2], case[1]), function()
      local sim <close> = holes.collapse(case[2], 256, 96, case[1])
      assert.same({}, expect.warnings(function() sim:evolve { t = 8, quiet = true } end))
      local outcome, evidence = sim:outcome()
      holes.report("D = %d, %.2f: mass %.5f of %.5f, largest fall in area %.1e, outflow %.2f",
        case[1], case[2], evidence.horizons[1].mass, sim:mass(), holes.area_fall(sim),
        evidence.outflow)
      assert.equal("black hole", outcome)
      assert.near(case[3], evidence.horizons[1].mass, 1.5e-3) -- three times the table's rounding
      assert.near(case[4], sim:mass(), 1.5e-3)
      assert.is_true(evidence.outflow < 0)
      assert.equal(0, holes.area_fall(sim))
    end)
  end
end)
