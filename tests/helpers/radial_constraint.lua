-- The Hamiltonian constraint for a field that depends on one radius, by shooting with RK4 in
-- log(radius). It shares nothing with the spectral solver.
local STEPS = 10000

local function sphere_area(n)
  if n < 2 then return n == 0 and 2 or 2 * math.pi end
  return 2 * math.pi / (n - 1) * sphere_area(n - 2)
end

-- Returns U at infinity and the flux, given U at the centre. Q is radius dU/dradius.
local function shoot(source, m, inner, outer, U)
  local function rate(x, u, q)
    local R = math.exp(x)
    return q, -(m - 1) * q - R * R * source(u, R)
  end
  local h = math.log(outer / inner) / STEPS
  local Q = -inner ^ 2 * source(U, inner) / (m + 1)
  U = U + Q / 2
  for step = 0, STEPS - 1 do
    local x = math.log(inner) + step * h
    local u1, q1 = rate(x, U, Q)
    local u2, q2 = rate(x + h / 2, U + h / 2 * u1, Q + h / 2 * q1)
    local u3, q3 = rate(x + h / 2, U + h / 2 * u2, Q + h / 2 * q2)
    local u4, q4 = rate(x + h, U + h * u3, Q + h * q3)
    U, Q = U + h / 6 * (u1 + 2 * u2 + 2 * u3 + u4), Q + h / 6 * (q1 + 2 * q2 + 2 * q3 + q4)
  end
  return U + Q / (m - 1), -Q * outer ^ (m - 1)
end

-- The case is { dimension, field, outer [, inner, omega, potential, G, circle] }, where field(R)
-- returns |Phi| and its slope, and nothing lies beyond `outer`. With a circle, the field is a
-- uniform string. Returns the mass and psi at the centre.
return function(case)
  local n = case.dimension - 3
  local m = case.circle and n or n + 1
  local coupling = 8 * math.pi * (case.G or 1 / (8 * math.pi)) * n / (2 * (n + 1))
  local function source(U, R)
    local phi, slope = case.field(R)
    local psi4 = U ^ (4 / n)
    local rho = (((case.omega or 0) * phi / U ^ 2) ^ 2 + slope ^ 2 / psi4) / 2
      + (case.potential and case.potential(phi ^ 2) or 0)
    return coupling * psi4 * U * rho
  end
  local function try(U) return shoot(source, m, case.inner or 1e-4 * case.outer, case.outer, U) end

  local before, centre = case.guess or 1, 1.001 * (case.guess or 1)
  local reached_before = try(before)
  for _ = 1, 30 do
    local reached, flux = try(centre)
    if math.abs(reached - 1) < 1e-13 * math.abs(centre) then
      return sphere_area(m) * (case.circle or 1) * flux / coupling, centre ^ (1 / n)
    end
    before, centre = centre, centre + (1 - reached) * (centre - before) / (reached - reached_before)
    reached_before = reached
  end
  error("the shooting did not converge")
end
