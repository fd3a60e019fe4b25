local bits = require "bits"
local expect = require "expect"
local helpers = require "files.helpers"
local python = require "files.python"
local support = require "support"

local small, error_of = helpers.small, expect.error_of
local RAMP = { ramp = function(p) return p.r + 100 * p.z + 10000 * p.t end }

local directory, out
local function fresh_directory()
  directory = support.temp_dir()
  out = directory .. "/out"
end

describe("a snapshot", function()
  before_each(fresh_directory)

  it("reads back as the simulation's values, on every kind of grid", function()
    local data = axil.data.gaussian { amplitude = 0.05, width = 0.5 }
    for k, grid in ipairs { { circle = 2 }, {}, { circle = 2, reflect = false },
      { reflect = false } } do
      grid.nr, grid.nz = 48, grid.reflect == false and 80 or 40
      local sim, file = small { grid = grid, data = data }, ("%s/%d.h5"):format(directory, k)
      sim:evolve { t = 0.1 }
      sim:snapshot(file, { fields = { "phi_re", "g_tr", "g_rz" } })
      local snapshot = axil.snapshot(file)
      assert.same({ sim.t, sim.proper_time, sim.steps, sim.parameters, sim:coordinates() },
        { snapshot.t, snapshot.proper_time, snapshot.steps, snapshot.parameters,
          snapshot:coordinates() })
      for _, name in ipairs(snapshot.fields) do
        local size = sim:max(function(p) return math.abs(p[name]) end)
        for _, at in ipairs { { 0, 0 }, { 0.3, 0.2 }, { -0.3, -0.4 }, { 0.5, 1 }, { 0.2, 1.7 } } do
          assert.near(sim:value(name, at[1], at[2]), snapshot:value(name, at[1], at[2]),
            1e-4 * size)
        end
      end
      assert.near(sim:slice("phi_re", { r = 0 }).y[5], snapshot:slice("phi_re", { r = 0 }).y[5],
        1e-6)
      assert.equal(2 * snapshot:value("g_tr", 2, 0),
        snapshot:value(function(p) return p.r * p.g_tr end, 2, 0))
      assert.equal("nan", tostring(snapshot:value("g_tr", 1e9, 0)):match("nan"))
    end
  end)

  it("holds the horizons, and draws them", function()
    local sim = small { grid = { nr = 48, nz = 48 }, data = axil.data.black_hole { mass = 2 } }
    sim:output { directory = out, every = { steps = 2 }, fields = { "alpha" } }
    sim:evolve { steps = 2 }
    local last = axil.snapshots(out)[2]
    assert.near(2, last:horizons()[1].mass, 0.01)
    assert.same(sim:horizons(), last:horizons())
    assert.equal(tostring(sim:horizons()[1]), tostring(last:horizons()[1]))
    assert.matches("\n  a horizon of mass [%d.]+: a sphere at z = 0$", tostring(last))
    local function curves(subject, options)
      options.r_range, options.z_range, options.aspect = { 0, 3 }, { 0, 3 }, 10
      return support.panels(axil.figure():add(subject, "alpha", options))[1].curves
    end
    assert.equal(bits.text(curves(sim, {})), bits.text(curves(last, {})))
    assert.equal(#curves(last, { horizons = false }) + 1, #curves(last, {}))

    small():snapshot(directory .. "/flat.h5")
    assert.same({}, axil.snapshot(directory .. "/flat.h5"):horizons())
  end)

  it("replaces nothing unless asked, and refuses what it cannot store", function()
    local sim, file = small(), directory .. "/a.h5"
    sim:snapshot(file)
    sim:evolve { steps = 1 }
    assert.matches("a.h5' exists", error_of(sim.snapshot, sim, file))
    assert.equal(0, axil.snapshot(file).steps)
    assert.equal(1, axil.snapshot(sim:snapshot(file, { overwrite = true }) and file).steps)
    for message, fields in pairs { ["did you mean 'rho'"] = { "rhoo" },
      ["needs a name"] = { print }, ["'rho' twice"] = { "rho", rho = "alpha" },
      ["each name"] = { ["<a>"] = "rho" }, ["'fields' must be"] = {} } do
      assert.matches(message, error_of(sim.snapshot, sim, out, { fields = fields }))
    end
    local snapshot = axil.snapshot(file)
    assert.matches("no field \"alhpa\".*'alpha'", error_of(snapshot.value, snapshot, "alhpa", 0, 0))
    assert.equal("a.h5 a.xmf ", support.listing(directory))
  end)
end)

describe("scheduled output", function()
  before_each(fresh_directory)

  local function run_with_checkpoint()
    local sim = small()
    sim:output { directory = out, every = { t = 0.1 }, fields = { "alpha" } }
    sim:evolve { t = 0.1 }
    sim:save(directory .. "/middle.h5")
    sim:evolve { t = 0.3 }
    return sim, axil.load(directory .. "/middle.h5")
  end

  it("is read back as a list, a history, pictures and an animation", function()
    local sim = run_with_checkpoint()
    local run = axil.snapshots(out)
    assert.same({ 0, 0.1, 0.2, 0.3 }, run:times())
    assert.same({ 4, 0.2, 0.3 }, { #run, run:nearest(0.17).t, run:nearest(1e300).t })
    assert.matches("^4 snapshots in .* from t = 0 to 0.3, of alpha", tostring(run))
    assert.near(sim:value("alpha", 0.2, 0.1), run:history("alpha", { at = { 0.2, 0.1 } }).y[4],
      1e-5)
    run[2]:plot("alpha", directory .. "/a.png", { mirror = true })
    expect.png(directory .. "/a.png")
    run:animate("alpha", directory .. "/a.gif", { stride = 2, z = 0 })
    assert.equal(2, helpers.gif_frames(directory .. "/a.gif"))
  end)

  it("never replaces another run's, unless asked", function()
    local sim = run_with_checkpoint()
    local options = { directory = out .. "/", every = { t = 0.1 } }
    for _, other in ipairs { small(), sim:clone() } do
      assert.matches("snapshots of another run", error_of(other.output, other, options))
    end
    sim:clone():evolve { t = 0.5 }
    assert.equal(4, #axil.snapshots(out))
    support.write(out .. "/notes", "mine")
    options.overwrite = true
    small():output(options)
    assert.equal("000000.h5 index.xmf notes ", support.listing(out))
    assert.matches("now holds the snapshots of another", error_of(sim.evolve, sim, { t = 0.5 }))
  end)

  it("is continued by a loaded run", function()
    local _, again = run_with_checkpoint()
    local index = support.read(out .. "/index.xmf")
    assert.same({}, expect.warnings(function() again:evolve { t = 0.2 } end))
    assert.equal(index, support.read(out .. "/index.xmf"))
    again:evolve { t = 0.4 }
    assert.same({ 0, 0.1, 0.2, 0.3, 0.4 }, axil.snapshots(out):times())
  end)

  it("is moved aside, and not lost, when a loaded run takes another course", function()
    local sim, branch = run_with_checkpoint()
    sim:save(directory .. "/end.h5")
    local last = support.read(out .. "/000003.h5")
    branch:set { gauge = axil.gauge.harmonic {} }
    assert.matches("2 later snapshots are moved to '.*superseded%-1'",
      expect.warning_of(function() branch:evolve { t = 0.2 } end))
    assert.same({ 0, 0.1, 0.2 }, axil.snapshots(out):times())
    assert.is_true(last == support.read(out .. "/superseded-1/000003.h5"))
    assert.matches("will not write", expect.warning_of(function()
      axil.load(directory .. "/end.h5"):evolve { t = 0.4 }
    end))
    assert.equal(3, #axil.snapshots(out))
  end)
end)

describe("other programs", function()
  before_each(fresh_directory)

  it("may hold the files open with h5py while the run goes on", function()
    local function script(steps)
      return helpers.SMALL:gsub("axil.simulation", 'axil.resume "run.h5" or %0') .. ([[
        sim:checkpoint { file = "run.h5", every = { steps = 4 } }
        sim:output { directory = "out", every = { steps = 2 } }
        sim:evolve { steps = %d }]]):format(steps)
    end
    assert.equal(0, support.run_axil({ "-e", script(3) }, { cwd = directory }).status)
    assert.equal("axil checkpoint 1 (12, 16)\n",
      python.run(directory, "outside.py", "hold", support.axil, script(5)))
    assert.equal(5, #axil.snapshots(out))
  end)

  local with_paraview = python.has_xdmf_readers() and it or pending
  with_paraview("see the grid the right way round in VTK, whatever the names", function()
    local sim, name = small(), [[ é 'a' "b" <c> & $(d) %s]]
    sim:snapshot(("%s/%s.h5"):format(directory, name), { fields = RAMP })
    sim:output { directory = ("%s/%s"):format(directory, name), every = { t = 0.1 }, fields = RAMP }
    sim:evolve { t = 0.2 }
    assert.equal(("(16, 12, 1) (0.0,)\n(16, 12, 1) (0.0, 0.1, 0.2)\n"):rep(2),
      python.run(directory, "outside.py", "show", name .. ".xmf", name .. "/index.xmf"))
    sim:save(directory .. "/x" .. name)
    assert.equal(0.2, axil.load(directory .. "/x" .. name).t)
    assert.matches("gets no XDMF", expect.warning_of(function() sim:snapshot(out .. ":1.h5") end))
  end)

  it("get the same bytes from a decimal-comma locale", function()
    local places = {}
    for k, env in ipairs { { LC_ALL = "C" }, support.german_locale() } do
      places[k] = support.temp_dir()
      local run = support.run_axil({ "-e", 'assert(os.setlocale "") ' .. helpers.SMALL .. [[
        sim:output { directory = "out", every = { t = 0.05 } }
        axil.load(sim:save("a.h5") and "a.h5"):evolve { t = 0.1 }]] },
        { cwd = places[k], env = env })
      assert.equal(0, run.status, run.stderr)
    end
    assert.equal("", support.run { "diff", "-r", places[1], places[2] }.stdout)
    assert.matches('Time Value="0.05', support.read(places[2] .. "/out/index.xmf"), 1, true)
  end)
end)

describe("docs/files.md", function()
  before_each(fresh_directory)

  it("has an example that runs, and runs again", function()
    local code = support.read(support.root .. "/docs/files.md"):match("```lua\n(.-)```")
    for _ = 1, 2 do
      local run = support.run_axil({ "-e", code }, { cwd = directory })
      assert.equal(0, run.status, run.stderr)
      assert.matches("^4 snapshots in 'run'", run.stdout)
    end
  end)
end)
