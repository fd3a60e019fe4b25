local State = require "axil.core.state"

describe("a new excised region on a refined mesh", function()
  it("leaves the field as it was, where its band needs finer cells than there were", function()
    local sim <close> = axil.simulation { dimension = 5, grid = { nr = 64, nz = 64 },
      data = axil.data.gaussian { amplitude = 0.5 },
      refine = { boxes = { { r = { 0, 0.01 }, z = { 0, 0.01 }, level = 3 } } } }
    local finest = sim:blocks()[#sim:blocks()]
    local radius, curve = 1.2 * finest.r[2], { r = {}, z = {} }
    for k = 0, 64 do
      curve.r[k + 1] = radius * math.sin(math.pi * k / 64)
      curve.z[k + 1] = radius * math.cos(math.pi * k / 64)
    end
    local dr, _, level = sim:spacing(radius, 0)
    local before = sim:value("g_rr", radius + 2 * dr, 0)
    assert.equal(2, level)

    assert.is_nil(State.find(sim).evolution:excise({ curve }, { curve }))
    assert.equal(3, select(3, sim:spacing(radius, 0)))
    assert.near(before, sim:value("g_rr", radius + 2 * dr, 0), 1e-6)
  end)
end)
