-- Puts the initial data on a mesh that suits them.
local refinement = require "axil.core.refinement"
local tracker = require "axil.horizon.tracker"

---Each new level gets the data themselves, and not an interpolation of them.
---@param state axil.State
---@param data axil.PreparedData
---@param potential axil.Formula
---@return axil.DataReport?
return function(state, data, potential)
  local evolution, parameters = state.evolution, state.saved.parameters
  local report = data.fill(evolution, potential)
  for _ = 0, parameters.refine and parameters.refine.levels or -1 do
    if evolution:flaw() then break end
    local before = #evolution:blocks()
    -- What lies within a hole must not draw cells to it.
    if parameters.excision then tracker.assume(state, data.horizons) end
    local found, changed = evolution:regrid(true)
    refinement.require_done(found)
    local blocks, was_excised = evolution:blocks(), evolution:excised()
    changed = changed or #blocks ~= before
    if changed or was_excised then
      evolution:set_excised(nil)
      refinement.require_done(evolution:set_blocks(blocks))
      data.fill(evolution, potential)
    end
    if not changed then break end
  end
  return report
end
