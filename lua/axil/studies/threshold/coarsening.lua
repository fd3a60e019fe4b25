-- Takes levels from a refined mesh as the curvature falls. Waves that leave a bounce stay short
-- while their shells grow, so that following them costs many times more than the bounce did.
local State = require "axil.core.state"
local observers = require "axil.core.observers"
local refinement = require "axil.core.refinement"

-- The curvature swings by less than this within an echo.
local MARGIN = 30

---@class axil.Coarsening: axil.Observer
---@field peaks number[] each new record of the curvature
---@field depths integer[] the most levels that the mesh had had by then

-- Allows the mesh only the levels that it had when the curvature first reached MARGIN times its
-- present value. So a second collapse gets them back in time.
observers.kinds.coarsening = {
  act = function(_, state, observer)
    ---@cast observer axil.Coarsening
    local history = state.series[observer.settings.series]
    local peaks, depths = observer.peaks, observer.depths
    local curvature, ceiling = history.y[#history], nil
    if curvature > (peaks[#peaks] or 0) then
      peaks[#peaks + 1] = curvature
      depths[#peaks] = math.max(depths[#peaks - 1] or 0, (state.evolution:depth()))
    end
    -- Excision hides the curvature, and a hole needs its cells.
    for k = state.saved.horizons and 0 or #peaks, 1, -1 do
      if peaks[k] < MARGIN * curvature then break end
      ceiling = depths[k]
    end
    refinement.cap(state, ceiling)
  end,
  on_cancel = refinement.cap,
}

---@param sim axil.Simulation
---@param series string the name of the recording of the largest curvature, at every step
return function(sim, series)
  local state = State.find(sim)
  if not (state and state.saved.parameters.refine) then return end
  local observer = observers.add(state, { owner = "axil.threshold", kind = "coarsening",
    name = "coarsening", every = { steps = 1 }, settings = { series = series } })
  ---@cast observer axil.Coarsening
  observer.peaks, observer.depths = observer.peaks or {}, observer.depths or {}
end
