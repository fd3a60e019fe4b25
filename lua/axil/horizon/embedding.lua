-- A horizon's own geometry, as that of a surface of revolution in flat space.
local slice = require "axil.horizon.slice"
local surface = require "axil.horizon.surface"

---@class axil.Embedding one entry for each point of the horizon's shape
---@field radius number[] areal
---@field length number[] proper, from the first point
---@field height number[] along the axis of flat space, from the first point

---@param state axil.State
---@param horizon axil.Surface
---@return axil.Embedding
return function(state, horizon)
  local curve = surface.curve(horizon, 2)
  local r, z = curve.r, curve.z
  local g_rr, g_rz, g_zz, W = slice.fields_on(state, curve, { "g_rr", "g_rz", "g_zz", "W" })
  local function radius(k) return r[k] * math.sqrt(W[k]) end
  local function chord(a, b) -- its proper length, and its rise in flat space
    local function mean(field) return (field[a] + field[b]) / 2 end
    local dr, dz = r[b] - r[a], z[b] - z[a]
    local squared = mean(g_rr) * dr ^ 2 + 2 * mean(g_rz) * dr * dz + mean(g_zz) * dz ^ 2
    return { length = math.sqrt(squared),
      height = math.sqrt(math.max(0, squared - (radius(b) - radius(a)) ^ 2)) }
  end

  local embedding = { radius = { radius(1) }, length = { 0.0 }, height = { 0.0 } }
  for k = 1, #r // 2 do
    -- The halves of a chord make a quarter of its error, which Richardson's rule removes.
    local whole, first, second = chord(2 * k - 1, 2 * k + 1), chord(2 * k - 1, 2 * k),
      chord(2 * k, 2 * k + 1)
    for key, rough in pairs(whole) do
      local step = math.max(0, (4 * (first[key] + second[key]) - rough) / 3)
      embedding[key][k + 1] = embedding[key][k] + step
    end
    embedding.radius[k + 1] = radius(2 * k + 1)
  end
  return embedding
end
