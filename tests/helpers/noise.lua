-- Noise in every field, and what becomes of it in flat space.
local State = require "axil.core.state"
local array = require "axil.native.array"
local assert = require "luassert"
local largest = require "largest"
local pulses = require "pulses"

local noise = { SIZE = 1e-9 }

-- Fills every evolved field with noise. Returns a function that gives its present size.
function noise.add(sim, size)
  local evolution = State.find(sim).evolution
  local grid = sim.parameters.grid
  math.randomseed(1)
  for _, name in ipairs(evolution:fields()) do
    local values = {}
    for k = 1, grid.nr * grid.nz do values[k] = size * (2 * math.random() - 1) end
    evolution:write(name, array.new(values, grid.nz))
    evolution:refresh()
  end
  return function()
    local most = 0
    for _, name in ipairs(evolution:fields()) do
      local values = evolution:read(name)
      most = largest(most, (values:largest(1)), (values:largest(-1)))
    end
    return most
  end
end

-- Its largest size in each half of a run. Noise on the grid's scale soon dies. What is left in the
-- far cells drifts, but must not grow.
function noise.sizes(options, duration)
  options.data = axil.data.gaussian { amplitude = 0 }
  local sim = pulses.simulation(options)
  local size, most = noise.add(sim, noise.SIZE), { 0, 0 }
  for k = 1, 20 do
    sim:evolve { t = duration * k / 20, quiet = true }
    local half = k <= 10 and 1 or 2
    most[half] = largest(most[half], size())
  end
  return most[1], most[2]
end

-- For 1000 crossings of the Kaluza-Klein circle. On so few cells the search for horizons would take
-- a third of the time, and it changes no field.
function noise.assert_bounded(order)
  local early, late = noise.sizes({ order = order, excision = false,
    grid = { nr = 16, nz = 8, circle = 2 } }, 2000)
  print(("order %d: noise x %.1f, then x %.1f"):format(order, early / noise.SIZE,
    late / noise.SIZE))
  assert.is_true(early < 1000 * noise.SIZE)
  assert.is_true(late < early)
end

return noise
