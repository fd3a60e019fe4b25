-- Takes levels from a refined mesh as the curvature falls. Waves that leave a bounce stay short
-- while their shells grow, so that following them costs many times more than the bounce did.
local refinement = require "axil.simulation.refinement"
local state = require "axil.simulation.state"

-- The curvature swings by less than this within an echo.
local MARGIN = 30

---Allows the mesh only the levels that it had when the curvature first reached MARGIN times its
---present value. So a second collapse gets them back in time.
---@param sim axil.Simulation
---@param history axil.Series the largest curvature, at every step
return function(sim, history)
  local own = state.find(sim)
  if not (own and own.saved.parameters.refine) then return end
  local peaks, depths = {}, {}
  sim:observe { name = "coarsening", action = function()
    local curvature, ceiling = history.y[#history], nil
    if curvature > (peaks[#peaks] or 0) then
      peaks[#peaks + 1] = curvature
      depths[#peaks] = math.max(depths[#peaks - 1] or 0, (own.evolution:depth()))
    end
    -- Excision hides the curvature, and a hole needs its cells.
    for k = own.saved.horizons and 0 or #peaks, 1, -1 do
      if peaks[k] < MARGIN * curvature then break end
      ceiling = depths[k]
    end
    refinement.cap(own, ceiling)
  end }
end
