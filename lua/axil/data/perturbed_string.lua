local black_string = require "axil.data.black_string"
local errors = require "axil.util.errors"
local manual = require "axil.util.manual"
local perturbation = require "axil.data.perturbation"
local schema = require "axil.util.schema"

local NAME = "axil.data.perturbed_string"

local options = schema.options(NAME, {
  { "mode", schema.integer { min = 0, max = 64 }, default = 1,
    doc = "How many waves fit around the Kaluza-Klein circle: 1 or more for gravity." },
  table.unpack(perturbation.options),
})

---@param k number the wavenumber
---@param r axil.Symbol
---@param z axil.Symbol
---@param n integer
---@return axil.Pattern
local function pattern_of(k, r, z, n)
  local even, odd = math.cos(k * z), math.sin(k * z)
  return { distance = r, power = n - 1, scalar = even, curvature = function(shell)
    -- The constraints divide by k twice, which would make a long wave far stronger than asked.
    local R, N = shell.R, shell.stretch
    local trace = shell.profile * (k * R) ^ 2 / (1 + (k * R) ^ 2)
    local excess = -trace * (shell.anisotropy + n) / n -- of the radial part over the sphere's
    local mixed = (shell.slope(trace) - n * excess / R) / (N * k)
    local sphere = -((shell.slope(mixed) + n * mixed / R) / (N * k) + excess) / (n + 1)
    return { g_rr = N ^ 2 * (sphere + excess) * even, g_rz = N * mixed * odd,
      g_zz = (trace - n * sphere) * even, W = sphere * even }
  end }
end

return manual.define({
  usage = NAME .. ' { mode = 1, field = "gravity", amplitude = 1e-3 } -> data',
  doc = "axil.data.black_string, with a weak Gaussian shell around it that varies as a cosine "
    .. "along z. On a long circle this seeds the Gregory-Laflamme instability.",
  options = options,
}, function(given)
  local checked = options:complete(options:check(given))
  if checked.field == "gravity" and checked.mode == 0 then
    errors.raise("%s: 'mode' must be 1 or more, unless field = \"scalar\"", NAME)
  end
  return perturbation.new("perturbed_string", black_string { radius = checked.radius }, checked,
    true, function(r, z, setting)
      return pattern_of(2 * math.pi * checked.mode / setting.circle, r, z, setting.n)
    end)
end)
