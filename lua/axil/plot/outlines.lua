-- The outlines of a mesh's blocks, as a curve over a map.
local outlines = {}

local MOST_TURNS = 20 -- of the Kaluza-Klein circle, each way

---The turns of the Kaluza-Klein circle that a window reaches.
---@param circle? number
---@param view axil.Window
---@return integer first, integer last
function outlines.turns(circle, view)
  if not circle then return 0, 0 end
  return math.max(math.floor(view.z.value(0) / circle), -MOST_TURNS),
    math.min(math.ceil(view.z.value(1) / circle), MOST_TURNS)
end

---The images of an interval that an axis shows. Infinity becomes a place that can be drawn to.
---@param ends number[]
---@param axis axil.Scale
---@param mirrored boolean
---@param shifts number[]
---@return number[][]
local function images(ends, axis, mirrored, shifts)
  local low, high, shown = axis.value(0), axis.value(1), {}
  for _, shift in ipairs(shifts) do
    for _, sign in ipairs(mirrored and { -1, 1 } or { 1 }) do
      local a, b = shift + sign * ends[1], shift + sign * ends[2]
      local from, to = math.min(a, b), math.max(a, b)
      if from < high and to > low then
        shown[#shown + 1] = { math.max(from, 2 * low - high), math.min(to, 2 * high - low) }
      end
    end
  end
  return shown
end

---@param sim table a simulation or a snapshot
---@param view axil.Window
---@return axil.Curve
function outlines.curve(sim, view)
  local grid, x, y, shifts = sim.parameters.grid, {}, {}, {}
  local first, last = outlines.turns(grid.circle, view)
  for turn = first, last do shifts[#shifts + 1] = turn * (grid.circle or 0) end
  for _, block in ipairs(sim:blocks()) do
    for _, r in ipairs(images(block.r, view.r, true, { 0 })) do
      for _, z in ipairs(images(block.z, view.z, grid.reflect, shifts)) do
        table.move({ r[1], r[2], r[2], r[1], r[1], 0 }, 1, 6, #x + 1, x)
        table.move({ z[1], z[1], z[2], z[2], z[1], 0 / 0 }, 1, 6, #y + 1, y)
      end
    end
  end
  return { x = x, y = y, style = "outline" }
end

return outlines
