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

  it("gathers into a bulge of radius 2.04, with 1.37 times the area", function()
    assert.near(2.04, fine.first, 0.05 * 2.04)
    assert.near(1.37, fine.area, 0.02 * 1.37)
  end)

  it("grows a second bulge on the thread that is left", function()
    local earlier = axil.snapshots(directory .. "/black_string"):nearest(fine.t - 10):horizons()[1]
    local radii = earlier.embedding.radius
    assert.is_true(fine.second > 2 * radii[#radii // 2 + 1])
    assert.is_true(fine.second > 5 * fine.neck and fine.second < fine.first / 5)
  end)

  it("has the same shape on a coarser mesh", function()
    assert.equal(fine.t, coarse.t)
    for key, tolerance in pairs { area = 0.005, first = 0.005, second = 0.05, neck = 0.05 } do
      assert.near(fine[key], coarse[key], tolerance * fine[key], key)
    end
  end)

  it("resumes a finished run where it ended", function()
    assert.same({ fine }, (strings.run(directory)))
  end)
end)
