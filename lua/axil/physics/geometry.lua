-- Facts about spheres.
local geometry = {}

---The area of the unit n-sphere.
---@param n integer
---@return number
function geometry.sphere_area(n)
  if n < 2 then return n == 0 and 2 or 2 * math.pi end
  return 2 * math.pi / (n - 1) * geometry.sphere_area(n - 2)
end

---The areal radius of the static hole that has a given mass.
---@param mass number
---@param setting axil.Setting
---@return number
function geometry.hole_radius(mass, setting)
  local n = setting.n
  return (16 * math.pi * setting.G * mass / ((n + 1) * geometry.sphere_area(n + 1))) ^ (1 / n)
end

return geometry
