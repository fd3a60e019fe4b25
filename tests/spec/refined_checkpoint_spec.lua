local State = require "axil.core.state"
local bits = require "bits"
local helpers = require "files.helpers"
local python = require "files.python"
local runs = require "files.runs"
local support = require "support"

local refined = helpers.refined

describe("a checkpoint of a refined mesh", function()
  local directory, file
  before_each(function()
    directory = support.temp_dir()
    file = directory .. "/good.h5"
  end)

  local function assert_resumes(sim, steps)
    local copies = { axil.load(sim:save(file, { overwrite = true }) and file), sim:clone() }
    for _, copy in ipairs(copies) do assert.is_true(bits.same_state(sim, copy)) end
    sim:evolve { steps = steps, quiet = true }
    for _, copy in ipairs(copies) do
      assert.is_false(bits.same_fields(sim, copy))
      copy:evolve { steps = steps, quiet = true }
      assert.is_true(bits.same_state(sim, copy))
    end
  end

  it("resumes bit for bit while the blocks change, as a clone does", function()
    for _, grid in ipairs { { circle = 2 }, { reflect = false } } do
      grid.nr, grid.nz = 16, 16
      local sim = helpers.small { grid = grid, gauge = axil.gauge.pretorius {},
        refine = { level_at = function(p) return p.r < p.t and p.z > 0 and 2 or 0 end } }
      sim:evolve { steps = 1, quiet = true }
      local before = #sim:blocks()
      assert_resumes(sim, 10)
      assert.are_not.equal(before, #sim:blocks())
    end
  end)

  it("resumes bit for bit with a hole excised", function()
    local sim = helpers.small { grid = { nr = 32, nz = 32 }, data = axil.data.black_hole {},
      refine = { levels = 2, tolerance = 1 } }
    sim:evolve { steps = 2, quiet = true }
    assert.is_true(State.export(State.find(sim)).excised.level > 0)
    assert_resumes(sim, 3)
  end)

  it("leaves the same files after a signal as an unbroken run", function()
    local words = { "levels=1", "steps=16", "every=3" }
    local broken = support.temp_dir()
    assert.equal(75, runs.run(broken, { "signal=TERM", "at=5", table.unpack(words) }).status)
    runs.assert_same_files(runs.finished(words), runs.finished(words, broken))
  end)

  it("passes a few blocks at a time, and so does a clone", function()
    local sim = helpers.small { grid = { nr = 512, nz = 288, circle = 2 }, refine = { levels = 0 } }
    for _, pass in ipairs { sim.save, function() return axil.load(file) end, sim.clone } do
      local growth, result = helpers.heap_growth(sim, pass, sim, file)
      assert.is_true(growth < 1 / 3, growth)
      assert.is_true(bits.same_state(sim, result))
    end
  end)

  it("is plain to h5py", function()
    local sim = refined():save(file)
    local r, z, value = python.run(directory, "outside.py", "finest", "good.h5", "phi_re")
      :match("(%S+) (%S+) (%S+)")
    assert.near(sim:value("phi_re", tonumber(r), tonumber(z)), tonumber(value), 1e-14)
  end)

  it("is refused when it is damaged, with the cause", function()
    local sim = refined():save(file)
    local bytes, bad = support.read(file), directory .. "/bad.h5"
    for at = 9, #bytes, #bytes // 30 do
      support.write(bad, helpers.flipped(bytes, at, 4))
      local loaded, result = pcall(axil.load, bad)
      assert(loaded and bits.same_state(sim, result) or result:find("it is damaged"), at)
    end
    local without = "for k in 'level i j leaf r z'.split(): "
      .. "put(f, 'blocks/' + k, numpy.delete(f['blocks/' + k], %d, 0))"
    python.assert_edits_refused(directory, axil.load, {
      { "del f['blocks']", "/blocks is missing" },
      { "del f['parameters/refine']", "/parameters/refine is missing" },
      { "f['blocks'].attrs['nr'] = 7", "must divide" },
      { "f['blocks'].attrs['nz'] = 0", "/blocks/nz must be" },
      { "put(f, 'blocks/i', f['blocks/i'][1:])", "as long as /blocks/level" },
      { "f['blocks/level'][-1] = 2**40", "/blocks/level must be" },
      { "f['blocks/level'][-1] = 23", "tree" },
      { "f['blocks/j'][-1] = 2**62", "outside the grid" },
      { "f['blocks/i'][2] = 0", "each block once" },
      { without:format(-1), "tree" },
      { without:format(1), "tree" },
      { "f['blocks/r'][3] *= 1.5", "/blocks/r is not what" },
      { "put(f, 'blocks/z', f['blocks/z'][:, 1:])", "/blocks/z must be an array" },
      { "put(f, 'fields/g_tt', f['fields/g_tt'][1:])", "g_tt must be an array of %d+ by 12 by 16" },
      { "put(f, 'fields/g_tt', f['fields/g_tt'][:, 1:])", "g_tt must be an array of %d+ by 12" },
      { "put(f, 'fields/g_tt', f['fields/g_tt'][0])", "three dimensions.*/fields/g_tt" },
      { "put(f, 'fields/g_tt', shape=(2**30, 12, 16), dtype='f8', chunks=True)", "more values" },
      { "put(f, 'fields/g_tt', f['fields/g_tt'][...], compression='lzf')", "compressed" },
      { "f['fields/g_rr'][-1, 3, 4] = numpy.nan", "invalid: g_rr is not finite" },
      { "f['state/cut'] = [1, 2]", "/state/cut/cells is missing" },
      { "c = f.create_group('state/cut'); c.attrs['level'] = 1; c['rows'] = [0]; c['cells'] = [99]",
        "excised region" },
    })
  end)
end)
