-- How well the Einstein constraints hold, as functions of a point.
local constraints = {}

---How far the Einstein constraints are from zero.
---@param p table
---@return axil.Value
function constraints.violation(p)
  return math.sqrt(p.hamiltonian ^ 2 + p.momentum_r ^ 2 / p.g_rr + p.momentum_z ^ 2 / p.g_zz)
end

---The size of the terms that must cancel in the constraints.
---@param p table
---@return axil.Value
function constraints.size_of_terms(p)
  local sum = 8 * math.pi * p.G * math.abs(p.rho)
  for _, name in ipairs { "g_rr", "g_rz", "g_zz", "W" } do
    local g, rate = p[name], p.d_n(p[name])
    sum = sum + (math.abs(p.d_r(p.d_r(g))) + math.abs(p.d_z(p.d_z(g)))) / p.W ^ 2
      + (rate ^ 2 + math.abs(rate) / p.scale) / p.W ^ 2
  end
  return sum
end

return constraints
