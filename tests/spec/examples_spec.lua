local expect = require "expect"
local support = require "support"

-- Runs an example, by default on a small grid, and returns what it prints.
local function run(name, words)
  local directory = support.temp_dir()
  local result = support.run_axil({ ("%s/examples/%s.lua"):format(support.root, name),
    table.unpack(words or { "nr=48", "nz=36" }) }, { cwd = directory })
  assert.equal(0, result.status, result.stderr)
  assert.same({}, support.warnings(result))
  expect.png(("%s/%s.png"):format(directory, name))
  return result.stdout
end

describe("the example", function()
  it("of a collapse finds the pulse's mass", function()
    assert.matches("ADM mass 0.675275", run "collapse", 1, true)
  end)

  it("of a new gauge finds the same physics in it", function()
    local gap = tonumber(run("new_gauge"):match("differ by (%S+)"))
    assert.is_true(gap > 0 and gap < 1e-2)
  end)

  it("of a shoot-out takes five gauges to the end", function()
    local output = run("shootout", { "nr=64", "nz=48" })
    assert.not_matches("failed", output)
    assert.equal(5, select(2, output:gsub("\n[%a -]+ 1 +0%.%d+ ", "")))
  end)

  it("of a black hole finds one, with less than all of the mass", function()
    local output = run("black_hole", { "nr=64", "nz=32", "amplitude=1.3", "t=0.6" })
    local held, all = output:match("^black hole: .*it holds (%S+) of the ADM mass of (%S+)")
    assert.is_true(tonumber(held) > tonumber(all) / 2 and tonumber(held) < tonumber(all), output)
  end)

  it("of work against error finds its orders, and says where it extrapolates", function()
    local output = run("work_against_error", { "finest=64", "target=0.01" })
    for name, order in pairs { scheme = 2, ["order 4"] = 4, ["order 6"] = 6 } do
      local function missed(size) return output:match(name .. " +" .. size .. " +error (%S+)") end
      assert.near(order, math.log(missed(48) / missed(64), 4 / 3), 0.75)
    end
    assert.matches("scheme reaches 0.01 in %S+ s %(extrapolated%)", output)
    assert.matches("order 4 reaches 0.01 in %S+ s, %d+ times sooner", output)
  end)
end)
