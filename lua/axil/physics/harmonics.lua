-- The axisymmetric harmonics on the sphere around a point of the axis, which has n + 1 dimensions.
local geometry = require "axil.physics.geometry"

local harmonics = {}

---Gegenbauer's polynomial C_l^nu.
---@param l integer
---@param nu number
---@param x axil.Value
---@return axil.Value
local function gegenbauer(l, nu, x)
  local before, value = 0, l < 0 and 0 or 1
  for k = 1, l do
    before, value = value, (2 * (k + nu - 1) * x * value - (k + 2 * nu - 2) * before) / k
  end
  return value
end

---Minus the eigenvalue of the sphere's Laplacian.
---@param l integer
---@param n integer
---@return integer
function harmonics.eigenvalue(l, n)
  return l * (l + n)
end

---The integral of Y_AB Y^AB, where Y_AB is the traceless second derivative of the harmonic Y.
---@param l integer
---@param n integer
---@return number
function harmonics.tensor_norm(l, n)
  local lambda = harmonics.eigenvalue(l, n)
  return n * lambda * (lambda - n - 1) / (n + 1)
end

---The harmonic Y whose square has integral 1, at the angle theta from the +z axis.
---@param l integer
---@param n integer
---@param sine axil.Value
---@param cosine axil.Value
---@return axil.Value Y, axil.Value Y_theta, axil.Value Y_theta_theta of the traceless Y_AB
function harmonics.at(l, n, sine, cosine)
  local nu = n / 2
  local unit = math.sqrt((l + nu) / (nu * geometry.sphere_area(n + 1) * gegenbauer(l, nu, 1)))
  return unit * gegenbauer(l, nu, cosine), -unit * n * sine * gegenbauer(l - 1, nu + 1, cosine),
    unit * n ^ 2 * (n + 2) / (n + 1) * sine ^ 2 * gegenbauer(l - 2, nu + 2, cosine)
end

---Even angles, with weights that integrate polynomials in cos(theta) over the sphere exactly, up to
---the degree count - n.
---@param count integer
---@param n integer
---@return number[] angles, number[] weights
function harmonics.quadrature(count, n)
  local angles, weights = {}, {}
  for j = 1, count do
    local angle = math.pi * (j - 0.5) / count
    local weight = math.pi
    if n % 2 == 1 then -- Fejer's first rule
      weight = 2
      for k = 1, count // 2 do weight = weight - 4 * math.cos(2 * k * angle) / (4 * k ^ 2 - 1) end
    end
    angles[j] = angle
    weights[j] = geometry.sphere_area(n) * weight / count * math.sin(angle) ^ (n - n % 2)
  end
  return angles, weights
end

return harmonics
