local strings = require "strings"
local support = require "support"

describe("a black string ten radii long", function()
  local directory, coarse, fine

  setup(function()
    directory = support.temp_dir()
    local function finish(...)
      local rows, warnings = strings.run(directory, ...)
      local last = table.remove(rows)
      assert.same({}, warnings)
      print(("\nt = %d: area %.4f, bulges %.4f and %.4f, neck %.4f"):format(last.t, last.area,
        last.first, last.second, last.neck))
      return last
    end
    coarse, fine = finish("name=coarse", "nr=48", "nz=36", "horizon_cells=18"), finish()
  end)

  -- The tolerances are three times the differences between the two meshes.
  it("has the documented shape at t = 159, on both meshes", function()
    assert.same({ 159, 159 }, { coarse.t, fine.t })
    for key, known in pairs { area = { 1.3616, 1e-3 }, first = { 2.0341, 1e-3 },
      second = { 0.2553, 8e-3 }, neck = { 0.0303, 1e-3 } } do
      assert.near(known[1], fine[key], known[2], key)
      assert.near(fine[key], coarse[key], known[2], key)
    end
  end)

  it("is near the published end of the cascade", function()
    assert.near(2.04, fine.first, 0.018)
    assert.near(1.37, fine.area, 0.025)
  end)

  it("grows a second bulge on the thread that is left", function()
    local earlier = axil.snapshots(directory .. "/black_string"):nearest(fine.t - 10):horizons()[1]
    local radii = earlier.embedding.radius
    assert.is_true(fine.second > 2 * radii[#radii // 2 + 1])
    assert.is_true(fine.second > 5 * fine.neck and fine.second < fine.first / 5)
  end)

  it("resumes a finished run where it ended", function()
    assert.same({ fine }, (strings.run(directory)))
  end)
end)
