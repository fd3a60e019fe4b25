-- The Weyl tensor's component C(k, w, k, w), where k = (n - s) / sqrt(2), n is the slice's normal,
-- s points away from the origin and w lies along the sphere around the axis. In four dimensions it
-- is Psi4.
--
-- With the areal radius X = r sqrt(W), the Riemann tensor has R_awbw = -(nabla_a nabla_b X) / X.
local calculus = require "axil.trace.calculus"
local symbol = require "axil.trace.symbol"

local weyl = {}

local AXES, SPACE, d = calculus.AXES, { "r", "z" }, calculus.derivative

---@alias axil.Vector table<axil.Coordinate, axil.Value>

---@param vector axil.Vector
---@param value axil.Value
---@return axil.Value
local function along(vector, value)
  return vector.t * d(value, "t") + vector.r * d(value, "r") + vector.z * d(value, "z")
end

---@param graph axil.Graph
---@param a axil.Coordinate
---@param b axil.Coordinate
---@return axil.Symbol
local function metric(graph, a, b)
  return symbol.variable(graph, "g_" .. ((a == "t" or b == "z") and a .. b or b .. a))
end

---The unit vectors n, s, and e, which is normal to both.
---@param graph axil.Graph
---@return axil.Vector n, axil.Vector s, axil.Vector e, axil.Symbol length of (r, z)
local function frame(graph)
  local function v(name) return symbol.variable(graph, name) end
  local r, z, g_rr, g_rz, g_zz = v "r", v "z", v "g_rr", v "g_rz", v "g_zz"
  local lower_r, lower_z = g_rr * r + g_rz * z, g_rz * r + g_zz * z
  local length = math.sqrt(lower_r * r + lower_z * z)
  local area = length * math.sqrt(g_rr * g_zz - g_rz ^ 2)
  return { t = 1 / v "alpha", r = -v "beta_r" / v "alpha", z = -v "beta_z" / v "alpha" },
    { t = 0, r = r / length, z = z / length }, { t = 0, r = lower_z / area, z = -lower_r / area },
    length
end

---u^a v^b nabla_a nabla_b X, for a v within the slice, but without the term in d_t d_i X.
---@param X axil.Symbol
---@param gradient axil.Vector of X, with its index up
---@param u axil.Vector
---@param v axil.Vector
---@return axil.Value
local function hessian(X, gradient, u, v)
  local sum = 0
  for _, b in ipairs(SPACE) do
    for _, a in ipairs(AXES) do
      local term = a == "t" and 0 or d(d(X, a), b)
      for _, c in ipairs(AXES) do
        term = term - gradient[c] * (d(metric(X.graph, c, a), b) + d(metric(X.graph, c, b), a)
          - d(metric(X.graph, a, b), c)) / 2
      end
      sum = sum + u[a] * v[b] * term
    end
  end
  return sum
end

---The component is rest + factor * d(rate) / d log(distance from the origin). The kernels have no
---mixed derivative d_t d_i, so the caller takes that one between two spheres.
---@param graph axil.Graph
---@param setting axil.Setting
---@return axil.Symbol rest, axil.Symbol factor, axil.Symbol rate
function weyl.outgoing(graph, setting)
  local function v(name) return symbol.variable(graph, name) end
  local X, n, coupling = v "r" * math.sqrt(v "W"), setting.n, 8 * math.pi * setting.G
  local normal, s, e, length = frame(graph)
  local X_n, X_s, X_e, gradient = along(normal, X), along(s, X), along(e, X), {}
  for _, a in ipairs(AXES) do gradient[a] = -X_n * normal[a] + X_s * s[a] + X_e * e[a] end

  -- Einstein's equation along the sphere stands in for the second time derivative.
  local ss = hessian(X, gradient, s, s)
  local nn = ss + hessian(X, gradient, e, e) - (n - 1) * (1 + X_n ^ 2 - X_s ^ 2 - X_e ^ 2) / X
    + 2 * coupling * v "V" * X / (n + 1)
  local ricci = 0
  for _, part in ipairs { v "phi_re", v "phi_im" } do
    ricci = ricci + coupling * (along(normal, part) - along(s, part)) ^ 2 / 2
  end
  return (hessian(X, gradient, normal, s) - (nn + ss) / 2) / X - ricci / (n + 1),
    normal.t / (length * X), d(X, "t")
end

return weyl
