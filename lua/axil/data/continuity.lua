-- Searches a formula for steps, which its derivative does not show.
local conformal = require "axil.data.conformal"
local errors = require "axil.util.errors"
local probe = require "axil.data.probe"

local continuity = {}

local LINES = 4 -- along each axis, that are searched for steps

---@class axil.Step
---@field size number
---@field where string

---@param value axil.Symbol
---@param peak number
---@param measured axil.Measured
---@param steps axil.Step[] receives those found
local function find_steps(value, peak, measured, steps)
  local area = measured.shape.features[1]
  for _, axes in ipairs { { "r", "z" }, { "z", "r" } } do
    local along, across = axes[1], axes[2]
    for k = 1, LINES do
      local fixed = area[across][1] + (area[across][2] - area[across][1]) * (k - 0.7) / LINES
      local line = { [along] = measured.lattice[along], [across] = { fixed } }
      local size, position = probe.step(value, along, line, conformal.WANTED_ERROR * peak)
      if size then
        local at = { [along] = position, [across] = fixed }
        steps[#steps + 1] = { size = size, where = ("at r = %.4g, z = %.4g"):format(at.r, at.z) }
      end
    end
  end
end

---@param value axil.Symbol
---@param rs number[]
---@param circle number
---@return axil.Step
local function step_at_period(value, rs, circle)
  local ends = probe.tabulate(value, { r = rs, z = { -circle / 2, circle / 2 } })
  local size, upper = 0, ends:row(2)
  for i, lower in ipairs(ends:row(1)) do size = math.max(size, math.abs(upper[i] - lower)) end
  return { size = size, where = ("between z = %g and z = %g, since z is periodic")
    :format(circle / 2, -circle / 2) }
end

---Warns of a small step, and refuses a large one.
---@param values axil.Symbol[]
---@param peak number their size
---@param measured axil.Measured
---@param circle number | false
---@param label string names them in messages
function continuity.check(values, peak, measured, circle, label)
  local steps = { { size = 0, where = "" } }
  for _, value in ipairs(values) do
    find_steps(value, peak, measured, steps)
    if circle then steps[#steps + 1] = step_at_period(value, measured.lattice.r, circle) end
  end
  table.sort(steps, function(a, b) return a.size > b.size end)
  local share = steps[1].size / peak
  local complain = share > conformal.WORST_ERROR and errors.raise
    or share > conformal.WANTED_ERROR and errors.warn
  if complain then
    complain("%s should be continuous, but it jumps by %.2g of its peak %s", label, share,
      steps[1].where)
  end
end

return continuity
