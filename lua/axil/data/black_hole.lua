local definition = require "axil.physics.data"
local errors = require "axil.util.errors"
local geometry = require "axil.physics.geometry"
local kerr_schild = require "axil.data.kerr_schild"
local manual = require "axil.util.manual"
local schema = require "axil.util.schema"

local NAME = "axil.data.black_hole"

local options = schema.options(NAME, {
  { "radius", definition.LENGTH, default_text = "1, or from the mass",
    doc = "The horizon's areal radius." },
  { "mass", schema.number { above = 0 }, default_text = "from the radius",
    doc = "The rest mass, in place of the radius." },
  { "z", schema.number { min = -1e9, max = 1e9 }, default = 0,
    doc = "The centre at t = 0. Any but 0 turns grid.reflect off." },
  kerr_schild.speed_option,
})

return manual.define({
  usage = NAME .. " { radius = 1, z = 0, speed = 0 } -> data",
  doc = "The exact Schwarzschild-Tangherlini hole with non-compact z, in Kerr-Schild coordinates, "
    .. "which cross the horizon. Within 0.3 of the radius a flat core, which is no solution, "
    .. "replaces the singularity.",
  options = options,
}, function(given)
  local checked = options:check(given)
  if checked.radius and checked.mass then
    errors.raise("%s: give 'radius' or 'mass', not both", NAME)
  end

  return definition.new("black_hole", function(setting)
    if setting.circle then
      errors.raise("%s: no exact hole with periodic z is known; leave out 'grid.circle', or use "
        .. "axil.data.black_string", NAME)
    end
    local radius = checked.radius or checked.mass and schema.argument(NAME,
      "the radius of that mass", definition.LENGTH, geometry.hole_radius(checked.mass, setting))
      or 1
    local mass = checked.mass or (radius / geometry.hole_radius(1, setting)) ^ setting.n
    local hole = { topology = "sphere", radius = radius, z = checked.z, speed = checked.speed }
    return kerr_schild.prepare(hole, setting,
      { radius = radius, mass = mass, z = hole.z, speed = hole.speed },
      mass * kerr_schild.lorentz_factor(hole.speed))
  end)
end)
