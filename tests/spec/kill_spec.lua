-- label: slow
local runs = require "files.runs"
local support = require "support"

local run, finished, assert_same_files = runs.run, runs.finished, runs.assert_same_files

describe("a run", function()
  it("survives 50 kills at random moments, and 10 at random places in a write", function()
    local directory, steps = support.temp_dir(), 0
    math.randomseed(1)
    assert.equal(137, run(directory, { "every=1", "signal=KILL", "at=1" }).status)
    for k = 1, 60 do
      local in_write = k % 6 == 0
      local result = run(directory, { "every=1", "steps=100000", in_write
        and "kill_in_group=" .. math.random(80)
        or ("kill_after=%f"):format(0.001 + 0.05 * math.random()) })
      assert.equal(137, result.status, result.stderr)
      local sim = axil.load(directory .. "/run.h5")
      assert.is_true(sim.steps >= steps)
      steps = sim.steps
      if in_write then
        assert.matches("%.part", support.listing(directory) .. support.listing(directory .. "/out"))
      end
    end
    local words = { "steps=" .. steps + 20 }
    assert_same_files(finished(words), finished(words, directory))
  end)
end)
