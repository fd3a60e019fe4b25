local holes = require "holes"

describe("the 0.8(1 - i) collapse", function()
  -- At t = 8, and that with the flux through the horizon until t = 100. Both are good to 1e-4.
  local EARLY, LATE = 1.8663, 1.8823
  -- The horizon's own mass at t = 100 is too large by about this much, as docs/validation.md says.
  local EXCESS = 0.015

  for _, grid in ipairs { { 192, 72 }, { 256, 96 } } do
    it(("has its masses at t = 8 and t = 100, on %d x %d"):format(grid[1], grid[2]), function()
      local sim <close> = holes.collapse(0.8, grid[1], grid[2])
      local early, mass
      for _, t in ipairs { 8, 20, 40, 60, 80, 100 } do
        local from = sim.t
        sim:evolve { t = t, quiet = true }
        mass = sim:horizons()[1].mass
        early = early or { mass = mass, hamiltonian = sim:norm "hamiltonian" }
        local gain, flux = holes.budget(sim, from, t)
        holes.report("%d x %d, t = %3d: mass %.5f, gain %.5f, flux %.5f, norms %.1e and %.1e",
          grid[1], grid[2], t, mass, gain, flux, sim:norm "hamiltonian", sim:norm "C_t")
        assert.is_true(sim:norm "hamiltonian" < 2 * early.hamiltonian)
      end
      assert.near(EARLY, early.mass, 3e-4)
      assert.near(LATE, early.mass + select(2, holes.budget(sim, 8, 100)), 3e-4)
      assert.near(LATE + EXCESS, mass, 4e-3)
      assert.equal("black hole", (sim:outcome()))
    end)
  end
end)
