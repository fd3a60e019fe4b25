-- What a list of runs proves about a threshold, and where to look next.
local bracket = {}

local SIDES = { dispersed = "dispersed", ["black hole"] = "collapsed",
  ["black string"] = "collapsed" }

---@class axil.Bracket
---@field lower number
---@field upper number
---@field inside axil.ThresholdRun[] the runs strictly between them, in order
---@field monotonic boolean

---@param run axil.ThresholdRun
---@return "dispersed" | "collapsed" | nil
function bracket.side(run)
  return SIDES[run.outcome]
end

---The narrowest interval that holds every change of outcome. Runs without a side narrow nothing.
---@param runs axil.ThresholdRun[] in order; the first and the last are on opposite sides
---@return axil.Bracket
function bracket.of(runs)
  local function furthest(from, step)
    local side, last = bracket.side(runs[from]), from
    for k = from, step > 0 and #runs or 1, step do
      local this = bracket.side(runs[k])
      if this == side then last = k elseif this then break end
    end
    return last
  end
  local low, high = furthest(1, 1), furthest(#runs, -1)
  local found = { lower = runs[low].parameter, upper = runs[high].parameter, monotonic = true,
    inside = table.move(runs, low + 1, high - 1, 1, {}) }
  for _, run in ipairs(found.inside) do
    if bracket.side(run) then found.monotonic = false end
  end
  return found
end

---@param found { lower: number, upper: number }
---@return number
function bracket.relative_width(found)
  return (found.upper - found.lower) / math.max(math.abs(found.lower), math.abs(found.upper))
end

---The middle of the widest gap between the runs in a bracket.
---@param found axil.Bracket
---@return number middle, number gap
function bracket.next_point(found)
  local middle, widest, from = found.lower, -1, found.lower
  for k = 1, #found.inside + 1 do
    local to = found.inside[k] and found.inside[k].parameter or found.upper
    if to - from > widest then middle, widest = from + (to - from) / 2, to - from end
    from = to
  end
  return middle, widest
end

return bracket
