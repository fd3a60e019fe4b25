-- label: slow
local noise = require "noise"
local pulses = require "pulses"

describe("flat space with noise", function()
  it("stays bounded for 1000 crossings of the Kaluza-Klein circle at order 4", function()
    noise.assert_bounded(4)
  end)

  it("dies away at the default time step in every dimension", function()
    for dimension = 4, 10 do
      for _, order in ipairs { 4, 6 } do
        local early, late = noise.sizes({ dimension = dimension, order = order,
          grid = { nr = 16, nz = 16 } }, 10)
        assert.is_true(late < early / 2 and late < 1000 * noise.SIZE)
        -- Noise first passes to the momenta, times the grid's highest frequency: 1180 in D = 10.
        assert.is_true(early < (dimension == 10 and 3500 or 1000) * noise.SIZE)
      end
    end
  end)
end)

describe("the 0.55 pulse", function()
  it("runs to t = 300 with constraints that fall", function()
    local sim = pulses.simulation { grid = { nr = 32, nz = 16, circle = 2 },
      data = axil.data.gaussian { amplitude = 0.55, omega = 20 } }
    local norms = {}
    for k, name in ipairs { "hamiltonian", "momentum_r", "C_t", "C_r" } do
      norms[k] = sim:record(name, { reduce = "norm", every = { t = 1 } })
    end
    sim:evolve { t = 300, quiet = true }
    for _, norm in ipairs(norms) do
      local early, middle, late = norm:window(0, 50):rms(), norm:window(50, 150):rms(),
        norm:window(150, 300):rms()
      print(("%s: %.1e, %.1e, %.1e"):format(norm.name, early, middle, late))
      assert.is_true(early > middle and middle > late and early > 10 * late)
    end
  end)
end)
