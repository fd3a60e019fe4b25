-- Comparisons in which every bit counts.
local State = require "axil.core.state"

local bits = {}

-- A text that differs if any bit of some plain data does.
function bits.text(value)
  if math.type(value) == "float" then return ("%q"):format(string.pack("d", value)) .. "f" end
  if type(value) == "userdata" then
    local rows = {}
    for j = 1, value:shape() do rows[j] = value:row(j) end
    return "array" .. bits.text(rows)
  end
  if type(value) ~= "table" then return ("%q"):format(value) end
  local parts = {}
  for key, item in pairs(value) do
    parts[#parts + 1] = bits.text(key) .. "=" .. bits.text(item)
  end
  table.sort(parts)
  return "{" .. table.concat(parts, ",") .. "}"
end

-- Whether two simulations have the same blocks, and the very same numbers on them.
function bits.same_fields(a, b)
  local first, second = State.export(State.find(a)), State.export(State.find(b))
  if bits.text(first.blocks) ~= bits.text(second.blocks) then return false end
  for _, name in ipairs(State.find(a).evolution:fields()) do
    for k = 1, #first.blocks do
      if first.field(name)(k) ~= second.field(name)(k) then return false end
    end
  end
  return true
end

-- The same fields, at the same moment.
function bits.identical(a, b)
  return bits.same_fields(a, b) and a.t == b.t and a.proper_time == b.proper_time
    and a.steps == b.steps
end

-- The same in all that a checkpoint holds.
function bits.same_state(a, b)
  local first, second = State.export(State.find(a)), State.export(State.find(b))
  first.field, second.field = nil, nil
  return bits.text(first) == bits.text(second) and bits.same_fields(a, b)
end

return bits
