-- The panel that draws a horizon as a lit surface of revolution in flat space.
local arguments = require "axil.plot.arguments"
local colors = require "axil.plot.colors"
local description = require "axil.horizon.description"
local errors = require "axil.util.errors"
local label = require "axil.plot.label"
local panel = require "axil.plot.panel"
local scale = require "axil.plot.scale"
local schema = require "axil.util.schema"
local surface = require "axil.horizon.surface"

local embedding = {}

embedding.HORIZON = schema.instance(description.class, "a horizon")

local ROOM = 1.15 -- the default view, over the widest radius
local SMOOTHING = 0.1 -- of the radius: the light must not show the straight segments of the profile
local LIGHT = { -0.36, 0.48, 0.8 } -- to the right, up, and toward the viewer
local AMBIENT, DIFFUSE, GLOSS, SHARPNESS = 0.12, 0.7, 0.18, 30

---@type axil.Option[]
embedding.OPTIONS = {
  arguments.TITLE,
  { "x_range", arguments.RANGE, default_text = "the whole horizon; on a string, two bulges",
    doc = "The limits along the axis, from a hole's middle or from midway between those bulges." },
  { "y_range", arguments.RANGE, default_text = "the whole horizon", doc = "The limits across it." },
  { "palette", schema.choice(colors.PALETTE_NAMES), default = "heat", doc = "From dark to lit." },
}

---@class axil.Profile
---@field radius_at fun(x: number): number
---@field reach number along the axis, of the default view
---@field widest number

---@param found axil.Horizon
---@return axil.Profile
local function profile_of(found)
  local curve, widest = { r = found.embedding.radius, z = found.embedding.height }, 1
  for k, radius in ipairs(curve.r) do
    if radius > curve.r[widest] then widest = k end
  end
  local span, round = curve.z[#curve.z], found.topology == "sphere"
  local function radius_at(x)
    -- A sphere's points run toward lower z.
    local height = round and span / 2 - x or (x + curve.z[widest] + span / 2) % span
    return height >= 0 and height < span and surface.width_at(curve, height) or 0
  end
  return { radius_at = radius_at, widest = curve.r[widest],
    reach = span / 2 + (round and ROOM - 1 or 1.5 * ROOM) * curve.r[widest] }
end

---@param sine number of the angle around the axis, from the line of sight
---@param slope number of the radius, along the axis
---@return number from 0 to 1
local function brightness(sine, slope)
  local cosine, length = math.sqrt(1 - sine ^ 2), math.sqrt(1 + slope ^ 2)
  local lit = (sine * LIGHT[2] + cosine * LIGHT[3] - slope * LIGHT[1]) / length
  local mirrored = math.max(0, 2 * lit * cosine / length - LIGHT[3])
  return AMBIENT + DIFFUSE * ((1 + lit) / 2) ^ 2 + GLOSS * mirrored ^ SHARPNESS
end

---@param profile axil.Profile
---@param xs number[] the limits
---@param ys number[]
---@param pixel number its side
---@return axil.Image
local function paint(profile, xs, ys, pixel)
  local width, height = math.ceil((xs[2] - xs[1]) / pixel), math.ceil((ys[2] - ys[1]) / pixel)
  local dx, dy = (xs[2] - xs[1]) / width, (ys[2] - ys[1]) / height
  local radii, slopes, rows = {}, {}, {}
  for i = 1, width do
    local x = xs[1] + (i - 0.5) * dx
    radii[i] = profile.radius_at(x)
    local step = math.max(dx, SMOOTHING * radii[i])
    slopes[i] = (profile.radius_at(x + step) - profile.radius_at(x - step)) / (2 * step)
  end
  for j = 1, height do
    local y, row = ys[1] + (j - 0.5) * dy, {}
    for i, radius in ipairs(radii) do
      local depth = (radius - math.abs(y)) / math.sqrt(1 + slopes[i] ^ 2)
      local covered = math.min(0.5 + depth / dy, 2 * radius / dy, 1)
      row[i] = covered > 0
        and covered * brightness(math.max(-1, math.min(y / radius, 1)), slopes[i]) or 0
    end
    rows[j] = panel.pack_row(row)
  end
  return { width = width, rows = rows }
end

---@param owner string
---@param found axil.Horizon
---@param options table checked against embedding.OPTIONS
---@param pixels integer on the side of a square of the same area
---@return axil.Panel
function embedding.panel(owner, found, options, pixels)
  local profile = profile_of(found)
  local xs = options.x_range or { -profile.reach, profile.reach }
  local ys = options.y_range or { -ROOM * profile.widest, ROOM * profile.widest }
  local aspect = (xs[2] - xs[1]) / (ys[2] - ys[1])
  if not (aspect >= 0.01 and aspect <= 100) then
    errors.raise("%s: a horizon is drawn to scale, so neither of 'x_range' and 'y_range' may be "
      .. "over 100 times as long as the other", owner)
  end
  local image = paint(profile, xs, ys, (ys[2] - ys[1]) * math.sqrt(aspect) / pixels)
  image.palette = options.palette or "heat"
  return { owner = owner, subject = "embedding", curves = {}, image = image, aspect = aspect,
    title = label.literal(options.title), x = { scale = scale.linear(xs[1], xs[2]) },
    y = { scale = scale.linear(ys[1], ys[2]) }, color = { range = { 0, 1 }, hidden = true } }
end

return embedding
