local black_hole = require "axil.data.black_hole"
local errors = require "axil.util.errors"
local harmonics = require "axil.physics.harmonics"
local manual = require "axil.util.manual"
local perturbation = require "axil.data.perturbation"
local schema = require "axil.util.schema"

local NAME = "axil.data.perturbed_hole"

local options = schema.options(NAME, {
  { "l", schema.integer { min = 0, max = 16 }, default = 2,
    doc = "The multipole: 2 or more for gravity. An odd one turns grid.reflect off." },
  table.unpack(perturbation.options),
})

---@param l integer
---@param r axil.Symbol
---@param z axil.Symbol
---@param n integer
---@return axil.Pattern
local function pattern_of(l, r, z, n)
  local distance, p, lambda = math.sqrt(r ^ 2 + z ^ 2), n + 1, harmonics.eigenvalue(l, n)
  local s, c, peak = r / distance, z / distance, harmonics.at(l, n, 0, 1)
  local Y, Y_theta, Y_tensor = harmonics.at(l, n, s, c)
  return { distance = distance, power = n, scalar = Y / peak, curvature = function(shell)
    local R, N, trace = shell.R, shell.stretch, shell.profile / peak
    local radial = -trace * (shell.anisotropy + n) / p
    local mixed = (p * radial - trace - R * shell.slope(trace)) / (N * lambda)
    local shear = ((R * shell.slope(mixed) + (p + 1) * mixed) / N - radial - n * trace / p)
      * p / (n * (lambda - p))

    local RR, RT = N ^ 2 * radial * Y, N * mixed * Y_theta
    local TT = trace * Y / p + shear * Y_tensor
    return {
      g_rr = s ^ 2 * RR + 2 * s * c * RT + c ^ 2 * TT,
      g_rz = s * c * (RR - TT) + (c ^ 2 - s ^ 2) * RT,
      g_zz = c ^ 2 * RR - 2 * s * c * RT + s ^ 2 * TT,
      W = trace * Y / p - shear * Y_tensor / n,
    }
  end }
end

return manual.define({
  usage = NAME .. ' { l = 2, field = "gravity", amplitude = 1e-3 } -> data',
  doc = "axil.data.black_hole, with a weak Gaussian shell of one multipole around it, which makes "
    .. "it ring.",
  options = options,
}, function(given)
  local checked = options:complete(options:check(given))
  if checked.field == "gravity" and checked.l < 2 then
    errors.raise("%s: gravity has no waves with 'l' = %d; use 2 or more, or field = \"scalar\"",
      NAME, checked.l)
  end
  return perturbation.new("perturbed_hole", black_hole { radius = checked.radius }, checked,
    checked.l % 2 == 0, function(r, z, setting) return pattern_of(checked.l, r, z, setting.n) end)
end)
