-- Apparent horizons, as a curve over a map.
local State = require "axil.core.state"
local description = require "axil.horizon.description"
local outlines = require "axil.plot.outlines"

local horizons = {}

---By default, those that cost no blind search: a snapshot's, and those of a run that tracks some.
---@param sim table a simulation or a snapshot
---@param wanted? boolean
---@return axil.Horizon[]
function horizons.to_draw(sim, wanted)
  local state = State.find(sim)
  if wanted == nil then wanted = not state or state.saved.horizons and #state.saved.horizons > 0 end
  if not (wanted and sim.horizons) then return {} end
  return state and description.of_slice(state) or sim:horizons()
end

---How far they extend from the centre, in r or in z.
---@param shown axil.Horizon[]
---@return number
function horizons.reach(shown)
  local reach = 0
  for _, horizon in ipairs(shown) do
    for k, r in ipairs(horizon.shape.r) do
      reach = math.max(reach, r, horizon.topology == "sphere" and math.abs(horizon.shape.z[k]) or 0)
    end
  end
  return reach
end

---One curve with gaps, with the images across the axis and around the Kaluza-Klein circle.
---@param shown axil.Horizon[]
---@param circle? number
---@param view axil.Window
---@return axil.Curve
function horizons.curve(shown, circle, view)
  local x, y, first, last = {}, {}, outlines.turns(circle, view)
  for _, horizon in ipairs(shown) do
    for turn = first, last do
      for _, side in ipairs(view.r.value(0) < 0 and { -1, 1 } or { 1 }) do
        for k, r in ipairs(horizon.shape.r) do
          x[#x + 1], y[#y + 1] = side * r, horizon.shape.z[k] + turn * (circle or 0)
        end
        x[#x + 1], y[#y + 1] = 0, 0 / 0
      end
    end
  end
  return { x = x, y = y, style = "line" }
end

return horizons
