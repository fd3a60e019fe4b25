-- Flat space with noise in every field.
local assert = require "luassert"
local pulses = require "pulses"

local noise = { SIZE = 1e-9 }

-- Its largest size in each half of a run. Noise on the grid's scale soon dies. What is left in the
-- far cells drifts, but must not grow.
function noise.sizes(options, duration)
  options.data = axil.data.gaussian { amplitude = 0 }
  local sim = pulses.simulation(options)
  local size, largest = pulses.add_noise(sim, noise.SIZE), { 0, 0 }
  for k = 1, 20 do
    sim:evolve { t = duration * k / 20, quiet = true }
    local half = k <= 10 and 1 or 2
    largest[half] = math.max(largest[half], size())
  end
  return largest[1], largest[2]
end

-- For 1000 crossings of the circle. On so few cells the search for horizons would take a third of
-- the time, and it changes no field.
function noise.assert_bounded(order)
  local early, late = noise.sizes({ order = order, excision = false,
    grid = { nr = 16, nz = 8, circle = 2 } }, 2000)
  print(("order %d: noise x %.1f, then x %.1f"):format(order, early / noise.SIZE,
    late / noise.SIZE))
  assert.is_true(early < 1000 * noise.SIZE)
  assert.is_true(late < early)
end

return noise
