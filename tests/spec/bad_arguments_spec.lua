-- AXIL_SEED picks other calls, AXIL_CALLS sets how many each function gets, and AXIL_ONLY is a
-- pattern for the functions' names.
local support = require "support"

describe("bad arguments", function()
  it("never crash or hang a function, and a public one explains them at the caller's line",
    function()
      local outside = support.temp_dir()
      local inside = outside .. "/inside"
      assert.equal(0, support.run { "mkdir", inside }.status)
      -- The only program within reach does nothing, so no picture is drawn either.
      local programs = support.programs { ["true"] = "" }
      local result = support.run({ "timeout", "-s", "KILL", support.PATIENCE, "env",
        "HOME=" .. outside, "PATH=" .. programs, support.axil,
        support.root .. "/tests/fuzz/run.lua" }, { cwd = inside })

      local log = inside .. "/calls.log"
      local last = support.exists(log) and support.read(log):sub(-2000):match("([^\n]*)\n$")
      assert.equal(0, result.status, ("%s\nduring %s"):format(result.stderr:sub(-4000), last))
      assert.equal("", support.read(inside .. "/complaints.log"))
      assert.equal("inside ", support.listing(outside))
      print(last)
      assert.is_true(tonumber(last:match("^finished: (%d+) functions")) > 150)
    end)

  it("include a grid beyond memory, which is refused before any data are solved for", function()
    -- The solver would refuse these data, with another message.
    assert.error_matches(function()
      axil.simulation { dimension = 5, grid = { nr = 1 << 20, nz = 1 << 20, circle = 2 },
        data = axil.data.gaussian { amplitude = 100 } }
    end, "a grid of 1048576 x 1048576 cells needs [%d.e+]+ GB of memory")
  end)
end)
