-- The Weyl tensor's component C(k, w, k, w), where k = (n - s) / sqrt(2), n is the slice's normal,
-- s points away from the origin and w lies along the sphere around the axis. In four dimensions it
-- is Psi4.
--
-- With the areal radius X = r sqrt(W), the Riemann tensor has R_awbw = -(nabla_a nabla_b X) / X.
local calculus = require "axil.trace.calculus"
local geometry = require "axil.physics.geometry"
local matter = require "axil.physics.matter"
local symbol = require "axil.trace.symbol"

local along, hessian = geometry.along, geometry.hessian

---The unit vectors n, s, and e, which is normal to both.
---@param v axil.Variables
---@return axil.Vector n, axil.Vector s, axil.Vector e, axil.Value length of (r, z)
local function frame(v)
  local r, z, g_rr, g_rz, g_zz = v "r", v "z", v "g_rr", v "g_rz", v "g_zz"
  local lower_r, lower_z = g_rr * r + g_rz * z, g_rz * r + g_zz * z
  local length = math.sqrt(lower_r * r + lower_z * z)
  local area = length * math.sqrt(g_rr * g_zz - g_rz ^ 2)
  return geometry.normal(v), { t = 0, r = r / length, z = z / length },
    { t = 0, r = lower_z / area, z = -lower_r / area }, length
end

---The component is rest + factor * d(rate) / d log(distance from the origin). The kernels have no
---mixed derivative d_t d_i, so the caller takes that one between two spheres.
---@param graph axil.Graph
---@param setting axil.Setting
---@return axil.Value rest, axil.Value factor, axil.Value rate
return function(graph, setting)
  local function v(name) return symbol.variable(graph, name) end
  local X, n, coupling = v "r" * math.sqrt(v "W"), setting.n, 8 * math.pi * setting.G
  local normal, s, e, length = frame(v)
  local X_n, X_s, X_e, gradient = along(normal, X), along(s, X), along(e, X), {}
  for _, a in ipairs(calculus.AXES) do
    gradient[a] = -X_n * normal[a] + X_s * s[a] + X_e * e[a]
  end

  -- Einstein's equation along the sphere stands in for the second time derivative.
  local ss = hessian(v, X, gradient, s, s)
  local nn = ss + hessian(v, X, gradient, e, e) - (n - 1) * (1 + X_n ^ 2 - X_s ^ 2 - X_e ^ 2) / X
    + 2 * coupling * matter.isotropic_stress(v) * X / (n + 1)
  local k = { t = normal.t, r = normal.r - s.r, z = normal.z - s.z }
  local ricci = coupling * matter.stress(v, k, k) / 2
  return (hessian(v, X, gradient, normal, s) - (nn + ss) / 2) / X - ricci / (n + 1),
    normal.t / (length * X), calculus.derivative(X, "t")
end
