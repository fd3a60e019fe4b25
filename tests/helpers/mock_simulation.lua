-- Stands in for a simulation in the specs of pictures: its fields are formulas.
local Mock = { plot = require "axil.plot.field" }
Mock.__index = Mock

local FIELDS = {
  rho = function(r, z, t)
    return 30 * math.exp(-(math.sqrt(r ^ 2 + 1.5 * z ^ 2) - t) ^ 2 / 0.06) / (1 + t) ^ 3
  end,
  ricci = function(r, z)
    return 80 * math.cos(14 * math.sqrt(r ^ 2 + z ^ 2)) * math.exp(-5 * r ^ 2 - 8 * z ^ 2)
  end,
  alpha = function(r, z)
    local radius = math.sqrt(r ^ 2 + z ^ 2)
    return radius < 0.2 and 0 / 0 or 1 - 0.15 / radius
  end,
  flat = function() return 0 end,
}

function Mock:sample(quantity, rs, zs)
  local field, rows = FIELDS[quantity] or quantity, {}
  for j, z in ipairs(zs) do
    rows[j] = {}
    for i, r in ipairs(rs) do rows[j][i] = field(r, z, self.t) end
  end
  return rows
end

function Mock:coordinates()
  local rs, zs, circle = {}, {}, self.parameters.grid.circle
  for i = 1, 64 do
    local x = (i - 0.5) / 64
    rs[i], zs[i] = x / (1 - x), circle and x * circle / 2 or x / (1 - x)
  end
  return rs, zs
end

return function(circle)
  return setmetatable({ t = 0, proper_time = 0,
    parameters = { scale = 0.25, grid = { circle = circle, r_scale = 1, z_scale = 1 } } }, Mock)
end
