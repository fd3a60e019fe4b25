-- Asks a refined mesh for enough cells across every horizon.
local mesh = require "axil.core.mesh"
local refinement = require "axil.core.refinement"
local surface = require "axil.horizon.surface"

local coverage = {}

local PIECES = 32
local ROOM = 0.25 -- of the radius, around the horizon
local LEAST_TILT = 0.25 -- the waves that grow on a string are over seven radii long

---@param state axil.State
---@param horizon axil.Surface
---@param demands axil.Demand[] to add to
local function cover(state, horizon, demands)
  local curve, cells = surface.curve(horizon), state.saved.parameters.refine.horizon_cells
  local dr, dz, levels = mesh.spacing(state, curve.r, curve.z)
  local round, segments = horizon.topology == "sphere", #curve.r - 1
  -- A hole's field falls as the power n of the distance, and a string's as the power n - 1.
  if not round then cells = cells * (state.setting.n - 1) / state.setting.n end
  for piece = 1, PIECES do
    local r, z, wanted = { math.huge, 0 }, { math.huge, -math.huge }, 0
    for k = 1 + (piece - 1) * segments // PIECES, 1 + piece * segments // PIECES do
      local radius = round and horizon.least_radius or curve.r[k]
      local room = ROOM * radius
      r = { math.min(r[1], curve.r[k] - room), math.max(r[2], curve.r[k] + room) }
      z = { math.min(z[1], curve.z[k] - room), math.max(z[2], curve.z[k] + room) }
      local tilt = round and 1 or math.abs(select(2, surface.normal(curve, k)))
      local cell = math.max(dr[k], math.max(tilt, LEAST_TILT) * dz[k])
      wanted = math.max(wanted, levels[k] + math.log(cells * cell / radius, 2))
    end
    demands[#demands + 1] = { r = r, z = z, level = math.ceil(wanted) }
  end
end

---Refines at once. Call it before the excised region moves.
---@param state axil.State
---@param horizons axil.Surface[]
function coverage.demand(state, horizons)
  local refine, demands = state.saved.parameters.refine, {}
  if not refine or refine.horizon_cells == 0 then return end
  for _, horizon in ipairs(horizons) do cover(state, horizon, demands) end
  state.saved.refinement.demands = demands
  refinement.install(state)
  refinement.put_off((state.evolution:regrid(false)))
end

return coverage
