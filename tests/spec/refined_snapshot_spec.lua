local expect = require "expect"
local helpers = require "files.helpers"
local largest = require "largest"
local python = require "files.python"
local support = require "support"

local error_of, refined = expect.error_of, helpers.refined
local directory = support.temp_dir()

local function snapshot_of(sim, fields)
  sim:snapshot(directory .. "/good.h5", { fields = fields, overwrite = true })
  return axil.snapshot(directory .. "/good.h5")
end

describe("a snapshot of a refined mesh", function()
  it("holds the leaves, and the simulation's values on them", function()
    local sim = refined()
    sim:evolve { steps = 1, quiet = true }
    local snapshot = snapshot_of(sim, { "phi_re" })
    assert.same({ sim:blocks(), sim.parameters }, { snapshot:blocks(), snapshot.parameters })
    for k in ipairs(snapshot:blocks()) do
      local rs, zs = snapshot:coordinates(k)
      assert.near(sim:value("phi_re", rs[2], zs[5]), snapshot:cells("phi_re", k)[5][2], 1e-14)
    end
    assert.same(sim:slice("phi_re", { z = 0 }).x, snapshot:slice("phi_re", { z = 0 }).x)
    assert.matches("16 x 12 cells, refined to level 2 in %d+ blocks", tostring(snapshot))
    assert.matches("give a block's index", error_of(snapshot.cells, snapshot, "phi_re"))
    assert.matches("'block' must be", error_of(snapshot.coordinates, snapshot, 1000))
  end)

  it("interpolates at sixth order across levels, mirrors and the periodic boundary", function()
    local function wave(p) return p.r * math.exp(-p.r ^ 2) * math.sin(math.pi * p.z) end
    local rs, zs = {}, {}
    for k = 1, 150 do rs[k], zs[k] = (k - 30) / 80, (k - 70) / 47 end
    local shapes = { { circle = 2 }, { circle = 2, reflect = false }, { reflect = false } }
    for _, shape in ipairs(shapes) do
      local worst = {}
      for k, cells in ipairs { 64, 128 } do
        local sim = helpers.small { data = axil.data.gaussian { amplitude = 1e-6 },
          grid = { nr = cells, nz = cells, circle = shape.circle, reflect = shape.reflect,
            r_scale = 1, z_scale = 1, stretch = 0.5 },
          refine = { levels = 1, boxes = { { r = { 0, 0.1 }, z = { 0.05, 0.1 }, level = 1 } } } }
        worst[k] = 0
        for j, row in ipairs(snapshot_of(sim, { wave = wave }):sample("wave", rs, zs)) do
          for i, value in ipairs(row) do
            worst[k] = largest(worst[k], math.abs(value - wave { r = rs[i], z = zs[j] }))
          end
        end
      end
      assert.near(6, math.log(worst[1] / worst[2], 2), 0.3)
      -- Non-compact cells widen, and hold this wave less well.
      if shape.circle then assert.is_true(worst[2] < 1e-6, worst[2]) end
    end
  end)

  it("in blocks of one level reads as the uniform grid's does", function()
    local samples = {}
    for k, refine in ipairs { false, { levels = 0 } } do
      local sim = helpers.small { grid = { nr = 64, nz = 96, circle = 2, reflect = false },
        refine = refine or nil }
      samples[k] = snapshot_of(sim, { "phi_re" })
        :sample("phi_re", { 0, 0.3, sim:coordinates()[32] }, { -1, -0.33, 0, 0.3, 0.999 })
    end
    for j, row in ipairs(samples[1]) do
      for i, value in ipairs(row) do assert.near(value, samples[2][j][i], 1e-15) end
    end
  end)

  it("is refused when its blocks do not fit together", function()
    snapshot_of(refined(), { "alpha" })
    python.assert_edits_refused(directory, axil.snapshot, {
      { "del f['blocks/r_range']", "/blocks/r_range must be an array" },
      { "f['blocks/z_range'][0, 1] = numpy.nan", "each row of /blocks/z_range" },
      { "f['blocks/r'][1, 3] = 0", "each row of /blocks/r must be a list of rising" },
      { "f['blocks/level'][-1] = 3", "cover the grid exactly once" },
      { "f['blocks/i'][0] = 0; f['blocks/j'][0] = 0", "cover the grid exactly once" },
      { "put(f, 'fields/alpha', f['fields/alpha'][1:])", "alpha must be an array of" },
    })
  end)
end)

describe("scheduled output of a refined mesh", function()
  local out, sim = directory .. "/out", refined()
  sim:output { directory = out, every = { t = 0.05 },
    fields = { "alpha", ramp = function(p) return p.r + 100 * p.z + 10000 * p.t end } }
  sim:evolve { t = 0.05, quiet = true }
  sim:set { refine = { levels = 1, boxes = { { r = { 0, 0.1 }, z = { 0, 0.1 }, level = 1 } } } }
  sim:save(directory .. "/middle.h5")
  axil.load(directory .. "/middle.h5"):evolve { t = 0.1, quiet = true }
  local run = axil.snapshots(out)

  it("is read back as a history and an animation, whatever the blocks", function()
    assert.is_true(#run[3]:blocks() < #run[1]:blocks())
    assert.near(sim:value("alpha", 0, 0), run:history("alpha").y[2], 1e-7)
    run:animate("alpha", directory .. "/a.gif", { blocks = true })
    assert.equal(3, helpers.gif_frames(directory .. "/a.gif"))
  end)

  local with_paraview = python.has_xdmf_readers() and it or pending
  with_paraview("opens in VTK, with each value on its cell", function()
    local counts = {}
    for k, snapshot in ipairs(run) do counts[k] = 16 * 12 * #snapshot:blocks() end
    assert.equal(("[%s]\n"):format(table.concat(counts, ", ")):rep(2),
      python.run(directory, "outside.py", "show_refined", "out"))
  end)
end)

describe("a picture of a refined mesh", function()
  local SIZE = 1e-4
  local function spike(p) return math.exp(-(p.r ^ 2 + p.z ^ 2) / SIZE ^ 2) end
  local sim = helpers.small { grid = { nr = 16, nz = 16, circle = 2 }, refine = { levels = 14,
    boxes = { { r = { 0, 3 * SIZE }, z = { 0, 3 * SIZE }, level = 14 } } } }
  sim:define("spike", spike)
  local snapshot = snapshot_of(sim, { "spike" })
  local function panel_of(subject, options)
    return support.panels(axil.figure():add(subject, "spike", options))[1]
  end

  it("finds and shows a structure 1e4 times smaller than the data", function()
    for _, subject in ipairs { sim, snapshot } do
      local map = panel_of(subject, {})
      local reach, width = map.x.scale.value(1), map.image.width
      assert.is_true(reach > SIZE and reach < 10 * SIZE, reach)
      for i, value in ipairs(require("axil.plot.panel").row(map.image, 1)) do
        assert.near(spike { r = reach * (i - 0.5) / width, z = reach * 0.5 / width }, value, 1e-6)
      end
      local profile = panel_of(subject, { z = 0, r_range = { 0, 1 } })
      assert.near(spike { r = sim:spacing(0, 0) / 2, z = 0 }, profile.y.extent.high, 1e-6)
    end
  end)

  it("outlines each block, and its images", function()
    local function count(subject, options)
      options.blocks = true
      return #panel_of(subject, options).curves[1].x // 6
    end
    local blocks = #sim:blocks()
    assert.equal(blocks, count(sim, { view = "compact" }))
    assert.equal(4 * blocks, count(snapshot, { view = "compact", mirror = true }))
    assert.equal(3 * blocks, count(sim, { r_range = { 0, 100 }, z_range = { 0, 3 } }))
    assert.equal(1, count(sim, { r_range = { 0, 1e-9 } }))
    assert.matches("'blocks' does not apply", error_of(count, sim, { z = 0 }))
  end)
end)
