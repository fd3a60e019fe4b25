local holes = require "holes"

-- Nothing moves, so the long step of order 4 costs no accuracy.
local function drift(case, cells)
  local sim <close> = axil.simulation { dimension = case.dimension, order = 6, courant = 0.4,
    grid = { nr = cells, nz = cells, stretch = case.stretch }, data = axil.data.black_hole {} }
  sim:evolve { t = 1000, quiet = true }
  holes.report("D = %d, %d x %d: area kept to %.1e, hamiltonian %.1e", case.dimension, cells, cells,
    holes.area_drift(sim), sim:norm "hamiltonian")
  return holes.area_drift(sim)
end

describe("an exact hole", function()
  for _, case in ipairs {
    -- The grid's far corner cannot resolve a field that falls as 1 / R. That error is of first
    -- order, and a larger stretch moves it away.
    { dimension = 4, cells = 96, stretch = 6, order = 1 },
    { dimension = 5, cells = 96, order = 6 },
    { dimension = 6, cells = 112, order = 6 },
  } do
    it(("keeps its area for 1000 radii in D = %d"):format(case.dimension), function()
      local coarse, fine = drift(case, case.cells * 2 // 3), drift(case, case.cells)
      assert.is_true(fine < 1.5e-4)
      assert.is_true(coarse > 1.5 ^ (case.order - 0.5) * fine)
    end)
  end
end)
