-- Once there are holes, the default gauge and kappa take their scale from them.
local damped_wave = require "axil.physics.gauge.damped_wave"
local settings = require "axil.core.settings"
local surface = require "axil.horizon.surface"

local adaptation = {}

-- With half this strength or two thirds of this width, a hole's mass runs away. Far out kappa must
-- vanish, or the error left by waves that die in the coarse cells would linger there.
local STRENGTH, WIDTH = 2.5, 3.2
local NEARLY_UNIFORM = 0.8 -- a string's least radius over its greatest

---@class axil.Hole
---@field radius number areal; an uneven string's widest
---@field z number
---@field neck? number an uneven string's thinnest

---@class axil.Adapted what the defaults are suited to; a key is absent once the user has chosen
---@field gauge? number a length
---@field kappa? axil.Hole[]

---@param holes axil.Hole[]
---@return function
local function kappa_around(holes)
  return function(_, R, p)
    local rate = 0
    for _, hole in ipairs(holes) do
      local distance2 = p.circle and R ^ 2 or p.W * (p.r ^ 2 + (p.z - hole.z) ^ 2)
      local spread = 1 + distance2 / (WIDTH * hole.radius) ^ 2
      -- Each part of a string gets the rate of a uniform one as thick.
      local radius = hole.neck and math.min(math.max(R, hole.neck), hole.radius) or hole.radius
      rate = math.max(rate, STRENGTH * (p.n + 1) / radius / spread ^ 4)
    end
    return rate
  end
end

---@param old axil.Hole[]
---@param new axil.Hole[]
---@param circle number | false
---@return boolean
local function differ(old, new, circle)
  for k, hole in ipairs(#old == #new and new or {}) do
    local moved = not circle and math.abs(surface.wrap(hole.z - old[k].z, circle)) or 0
    local grown = math.max(math.abs(hole.radius / old[k].radius - 1),
      math.abs((hole.neck or hole.radius) / (old[k].neck or old[k].radius) - 1))
    if moved > 0.3 * hole.radius or grown > 0.2 then return true end
  end
  return #old ~= #new
end

---@param horizon axil.Surface
---@return axil.Hole
local function hole_of(horizon)
  local thinning = horizon.least_radius / horizon.greatest_radius
  if horizon.topology == "sphere" or thinning > NEARLY_UNIFORM then
    return { radius = horizon.areal_radius, z = horizon.z }
  end
  local widest = horizon.equatorial_length / (2 * math.pi)
  return { radius = widest, z = horizon.z, neck = thinning * widest }
end

---@param state axil.State
function adaptation.apply(state)
  local adapted, holes, smallest, changes = assert(state.saved.adapted), {}, math.huge, {}
  for k, horizon in ipairs(state.saved.horizons) do
    holes[k] = hole_of(horizon)
    smallest = math.min(smallest, horizon.areal_radius)
  end
  if adapted.kappa and differ(adapted.kappa, holes, state.setting.circle) then
    adapted.kappa, changes.kappa = holes, kappa_around(holes)
  end
  -- A young horizon is always small, so the gauge is slow to follow one downward.
  local ratio = adapted.gauge and not state.saved.handover and smallest / adapted.gauge or 1
  -- In the paper's own coordinates the light cones at the excision boundary do not point inward.
  -- Its second-order differences need the gentler profiles of a slower gauge as well.
  local paper = state.setting.scheme == "paper"
  local unsuited = paper and adapted.gauge and not state.saved.parameters.gauge.cartesian
  if unsuited or ratio > 1.5 or ratio < 1 / 3 then
    adapted.gauge, changes.handover = smallest, smallest
    changes.gauge = damped_wave { scale = (paper and 2 or 1) * smallest, t0 = 0, cartesian = paper }
  end
  -- An invalid state is left for the next step, which reports it as a failure of the evolution.
  if next(changes) and not state.evolution:flaw() then settings.apply(state, changes) end
end

return adaptation
