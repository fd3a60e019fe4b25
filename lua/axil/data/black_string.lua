local definition = require "axil.physics.data"
local errors = require "axil.util.errors"
local kerr_schild = require "axil.data.kerr_schild"
local manual = require "axil.util.manual"
local schema = require "axil.util.schema"
local surface = require "axil.horizon.surface"

local NAME = "axil.data.black_string"

local options = schema.options(NAME, {
  { "radius", definition.LENGTH, default = 1, doc = "The horizon's distance from the axis." },
  kerr_schild.speed_option,
})

---The source that keeps r the areal radius in vacuum. It is that of Kerr-Schild coordinates for a
---string of any radius and speed, so it suits each part of one that has grown uneven.
---@param p table
---@return axil.Value H_t, axil.Value H_r, axil.Value H_z
local function areal_source(p)
  return -p.g_tr / (p.r * p.W), -p.lambda / p.W, -p.g_rz / (p.r * p.W)
end

return manual.define({
  usage = NAME .. " { radius = 1, speed = 0 } -> data",
  doc = "The exact uniform black string around the Kaluza-Klein circle, in Kerr-Schild "
    .. "coordinates, which cross the horizon. Within 0.3 of the radius a flat core, which is no "
    .. "solution, replaces the singularity.",
  options = options,
}, function(given)
  local checked = options:check(given)

  return definition.new("black_string", function(setting)
    if not setting.circle then
      errors.raise("%s: a string has infinite mass unless the grid has a 'circle'", NAME)
    end
    local unit, n = surface.unit_area("cylinder", setting)
    local _, at_rest = surface.static_equivalent("cylinder", unit * checked.radius ^ n, setting)
    -- The tension, 1 / n of the energy per length, offsets part of the kinetic energy.
    local mass = at_rest * (1 + (n - 1) * kerr_schild.lorentz_factor(checked.speed) ^ 2) / n
    local prepared = kerr_schild.prepare({ topology = "cylinder", radius = checked.radius, z = 0,
      speed = checked.speed }, setting, checked, mass)
    prepared.source, prepared.shape.hides_axis = areal_source, true
    return prepared
  end)
end)
