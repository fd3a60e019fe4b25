-- Solves the Hamiltonian constraint for a conformal factor, and says why when it cannot.
local array = require "axil.native.array"
local constraint = require "axil.native.constraint"
local errors = require "axil.util.errors"
local geometry = require "axil.physics.geometry"
local symbol = require "axil.trace.symbol"

local conformal = {}

conformal.WANTED_ERROR, conformal.WORST_ERROR = 1e-7, 1e-3

-- Beyond this ratio of the Kaluza-Klein circle to the data's scale, round-off spoils the longest
-- waves.
local LONGEST_CIRCLE = 1e6

---@param shape axil.DataShape
---@param setting axil.Setting
---@return axil.Feature[]
local function features_of(shape, setting)
  local height = math.min(shape.extent.z, (setting.circle or math.huge) / 2)
  return shape.features or { { r = { 0, shape.extent.r }, z = { -height, height },
    size = { r = shape.scale, z = shape.scale } } }
end

---Where to centre the solver's coordinates.
---@param shape axil.DataShape
---@param setting axil.Setting
---@return number z, boolean two_sided whether the data differ on its two sides
local function centre_of(shape, setting)
  if shape.symmetric ~= false then return 0, false end
  if shape.mirror_plane then return shape.mirror_plane, false end
  if setting.circle then return 0, true end
  local low, high = math.huge, -math.huge
  for _, feature in ipairs(features_of(shape, setting)) do
    low, high = math.min(low, feature.z[1]), math.max(high, feature.z[2])
  end
  return (low + high) / 2, true
end

---@param source axil.Symbol
---@param setting axil.Setting
---@param shape axil.DataShape
---@return axil.Solution solution, table report
local function run_solver(source, setting, shape)
  local centre, two_sided = centre_of(shape, setting)
  local reach, numbers = shape.extent.r, {}
  for _, feature in ipairs(features_of(shape, setting)) do
    local r, z, size = feature.r, feature.z, feature.size
    table.move({ r[1], r[2], z[1], z[2], size.r, size.z }, 1, 6, #numbers + 1, numbers)
    if not setting.circle then
      reach = math.max(reach, z[2] - centre + size.z, centre - z[1] + size.z)
    end
  end
  local creases = shape.creases and shape.creases[1] and array.new(shape.creases) or nil
  return constraint.solve(source.graph, source.node, setting.n, (setting.circle or 0) / 2,
    reach + 2 * shape.scale, centre, two_sided, array.new(numbers), creases)
end

---What limits the accuracy.
---@param report table
---@return string
local function hindrance(report)
  if report.error <= report.sensitivity * conformal.WANTED_ERROR and report.sensitivity > 30 then
    return "the data are very near the strongest that have a solution"
  elseif report.r == math.huge then
    return "the energy density falls off too slowly, and the mass may be infinite"
  end
  return ("the energy density has a step or a kink, or is very narrow for the space it lies in, "
    .. "near r = %.3g, z = %.3g"):format(report.r, report.z)
end

---@param strength number the largest multiple of the source that had a solution
local function refuse_as_too_strong(strength)
  local limit = strength == 0 and ""
    or strength > 0.98 and ". They are less than 2% above the strongest that have one"
    or (". One exists up to %.2g of their energy density, which is about %.2g of their amplitude")
      :format(strength, math.sqrt(strength))
  errors.raise("the initial data are too strong: the Hamiltonian constraint has no solution%s",
    limit)
end

---@param source axil.Symbol
---@return boolean
local function reads_held_copy(source)
  for _, name in ipairs(symbol.variables(source)) do
    if name == "held" then return true end
  end
  return false
end

---What multiplies psi^4 U rho in the constraint for U = psi^n.
---@param setting axil.Setting
---@return number
function conformal.coupling(setting)
  return 8 * math.pi * setting.G * setting.n / (2 * (setting.n + 1))
end

---The ADM mass of a solution, if its conformal metric is flat far away.
---@param report { integral: number, error: number }
---@param setting axil.Setting
---@return axil.DataReport
function conformal.summary(report, setting)
  return { mass = geometry.sphere_area(setting.n) * report.integral / conformal.coupling(setting),
    error = report.error }
end

---Solves Laplacian(u) + source = 0. The source knows u as the variable "given", and the last
---iterate as "held"; it may hold their first derivatives.
---@param source axil.Symbol
---@param setting axil.Setting
---@param shape axil.DataShape
---@return axil.Tabulator solution, { integral: number, error: number } report
function conformal.solve(source, setting, shape)
  if setting.circle and setting.circle > LONGEST_CIRCLE * shape.scale then
    errors.raise("the period in z is %.2g times the size of the initial data, and the limit is %g; "
      .. "leave out 'circle' for an infinite line", setting.circle / shape.scale, LONGEST_CIRCLE)
  end
  local solution, report = run_solver(source, setting, shape)
  if report.status == "too strong" and reads_held_copy(source) then
    errors.raise("the iteration of the rescaled field found no solution of the Hamiltonian "
      .. "constraint; leave out 's' to solve for the same data directly")
  elseif report.status == "too strong" then
    refuse_as_too_strong(report.strength)
  elseif report.status == "not finite" then
    errors.raise("the initial data have no finite energy density at r = %.4g, z = %.4g; check the "
      .. "profile, its slope and the potential there", report.r, report.z)
  elseif report.status == "too narrow" then
    errors.raise("the Hamiltonian constraint cannot be solved: the initial data have too many "
      .. "features that are narrow for their distance from each other or from the axis")
  elseif report.status == "no memory" then
    errors.raise("not enough memory to solve the Hamiltonian constraint")
  elseif report.status ~= "solved" or report.error > conformal.WORST_ERROR then
    errors.raise("the Hamiltonian constraint cannot be solved to better than %.0e: %s",
      report.error, hindrance(report))
  elseif report.error > conformal.WANTED_ERROR then
    errors.warn("the Hamiltonian constraint was solved only to about %.0e: %s", report.error,
      hindrance(report))
  end
  return function(rs, zs) return solution:tabulate(rs, zs) end, report
end

return conformal
