-- How well the paper's scheme solves its difference equations.
local Series = require "axil.series"
local State = require "axil.core.state"
local errors = require "axil.util.errors"
local manual = require "axil.util.manual"
local schema = require "axil.util.schema"

local options = schema.options("sim:residual", {
  { "z", schema.number(), default_text = "none: the whole grid",
    doc = "Gives a series along r instead, on the row of vertices nearest this z." },
})

---@param state axil.State
---@param z number
---@return integer
local function nearest_row(state, z)
  local circle, best, least = state.setting.circle, 1, math.huge
  for j, position in ipairs(state.evolution:axis("z"):row(1)) do
    for _, side in ipairs(state.setting.reflect and { -1, 1 } or { 1 }) do
      local distance = math.abs(side * position - z)
      if circle then distance = math.min(distance % circle, -distance % circle) end
      if distance < least then best, least = j, distance end
    end
  end
  return best
end

return manual.define({
  usage = "sim:residual [{ z = 0 }] -> residual, sweeps",
  doc = "In the paper's scheme, the total residual at which the next step's relaxation ends: the "
    .. "root mean square of the difference equations over fields and vertices, as its last sweep "
    .. "met them. It solves that step without taking it.",
  options = options,
}, function(sim, given)
  local state, z = State.of(sim, "sim:residual"), options:check(given).z
  if state.setting.scheme ~= "paper" then
    errors.raise('sim:residual needs scheme = "paper"; the default scheme solves no equations')
  end
  local total, sweeps, values = state.evolution:residual()
  if not z then return total, sweeps end
  return Series.new { x = state.evolution:axis("r"):row(1), y = values:row(nearest_row(state, z)),
    x_name = "r", name = "residual" }, sweeps
end)
