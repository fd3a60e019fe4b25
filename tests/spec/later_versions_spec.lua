-- What this axil stored must serve a later one, which traces functions to other text and has more
-- options.
local formula = require "axil.trace.formula"
local helpers = require "files.helpers"
local model = require "axil.core.model"
local options = require "axil.core.options"
local support = require "support"

describe("a script of the first release", function()
  it("goes on from its files, and repeats nothing", function()
    local directory, samples = support.temp_dir(), support.root .. "/tests/files/script-1"
    support.run { "cp", "-r", samples .. "/.", directory }
    local run = support.run_axil({ samples .. ".lua", "t=0.4" }, { cwd = directory })
    assert.equal("hole\t5\t17\t3\t1\npaper\t0.4\ttrue\nsearch\t4\t0.7\n", run.stdout, run.stderr)
    assert.equal(2, select(2, run.stderr:gsub("resuming from '%a+%.h5' at t = 0%.2,", "")))
    -- Its grids are tiny, to keep the samples small.
    assert.not_matches("warning", (run.stderr:gsub("[^\n]*not resolved[^\n]*", "")))
  end)
end)

describe("the file of a search", function()
  local file

  -- Its runs are made up, since only the family matters here.
  local function search(changes)
    local searched, problem = pcall(axil.threshold, { between = { 1, 2 }, tolerance = 0.9,
      file = file, quiet = true, family = function(parameter)
        local sim = helpers.small(changes)
        rawset(sim, "outcome", function()
          return parameter == 1 and "dispersed" or "black hole", { reason = "", horizons = {} }
        end)
        return sim
      end })
    if searched then return "accepted" end
    return problem:match("another family: [^,]*, (.*)%. Choose") or problem
  end

  local function verdict(first, second)
    file = support.temp_dir() .. "/search.txt"
    assert.equal("accepted", search(first))
    return search(second)
  end

  local function pulse(changes)
    changes.amplitude, changes.width = 0.05, 0.5
    return { data = axil.data.gaussian(changes) }
  end

  it("is accepted if its functions are traced to other text", function()
    local function family(product)
      return { potential = function(phi2) return product(phi2, phi2) end,
        kappa = function(t, R) return 1 / (1 + product(t, R)) end,
        refine = { level_at = function(p) return product(p.rho, p.alpha) end },
        gauge = axil.gauge.first_order_driver { nu = function(p) return product(p.alpha, p.W) end },
        data = axil.data.profile { scale = 0.5,
          lapse = function(psi) return 2 / product(psi, psi) end,
          phi = function(p) return 0.05 * math.exp(-product(p.r ^ 2, p.z ^ 2) - p.z ^ 2) end } }
    end
    assert.equal("accepted", verdict(family(function(a, b) return a * (b + 1) end),
      family(function(a, b) return a * b + a end)))
  end)

  it("is accepted if an option is new and at its default, but not if it is chosen", function()
    assert.equal("accepted", verdict())
    local declared, added = options.simulation, { "viscosity", require("axil.util.schema").number(),
      default = 0.5 }
    table.insert(declared.list, added)
    declared.by_key.viscosity = added
    finally(function() declared.by_key[table.remove(declared.list)[1]] = nil end)
    assert.equal("accepted", search())
    assert.equal("viscosity is unset there and 1 here", search { viscosity = 1 })

    local older = support.read(file)
    for _, name in ipairs { "data.phase", "grid.stretch", "courant", "gauge.log_squared" } do
      local count
      older, count = older:gsub(("option\t%s\t[^\n]*\n"):format(name), "")
      assert.equal(1, count)
    end
    support.write(file, older)
    assert.equal("accepted", search())
    assert.equal("data.phase is unset there and 1 here", search(pulse { phase = 1 }))
    assert.equal("'gauge' is another function",
      search { gauge = axil.gauge.damped_wave { log_squared = true } })
  end)

  it("is refused, with the difference, for any other family", function()
    local box = { r = { 0, 0.1 }, level = 1 }
    local function above(bound)
      return { refine = { level_at = function(p) return p.rho > bound and 1 or 0 end } }
    end
    local function lapse(power) return pulse { lapse = function(psi) return psi ^ power end } end
    for expected, pair in pairs {
      ["dissipation is 0.4 there and 0.3 here"] = { {}, { dissipation = 0.3 } },
      ["refine is unset there and a table here"] = { {}, { refine = { levels = 0 } } },
      ["refine is a table there and unset here"] = { { refine = { levels = 0 } }, {} },
      ["data.s is unset there and -3 here"] = { {}, pulse { s = -3 } },
      ["refine.boxes is a list of 1 there and a list of 2 here"] =
        { { refine = { boxes = { box } } }, { refine = { boxes = { box, box } } } },
      ["'refine.level_at' is another function"] = { above(0.01), above(0.0101) },
      ["'data.lapse' is another function"] = { lapse(-2), lapse(-2.001) },
    } do
      assert.equal(expected, verdict(pair[1], pair[2]))
    end
  end)
end)

describe("two formulas", function()
  local function equivalent(f, g)
    local a, b = model.trace_potential(f), model.trace_potential(g)
    assert.are_not.equal(a, b)
    return formula.equivalent(a, b)
  end

  it("are equivalent if only their round-off differs, even where terms cancel", function()
    assert.is_true(equivalent(function(x) return 1 - math.cos(x) + 1e-9 * x end,
      function(x) return 2 * math.sin(x / 2) ^ 2 + 1e-9 * x end))
  end)

  it("are not, for a small change or one within a narrow range", function()
    assert.is_false(equivalent(function(x) return x end, function(x) return x + 1e-7 * x ^ 2 end))
    assert.is_false(equivalent(function(x) return x < 0.02 and x or 0 end,
      function(x) return x < 0.020001 and x or 0 end))
  end)

  it("are not, for data that differ only on a small scale", function()
    local function pulse(width)
      return require("axil.data.scalar").trace(function(p)
        return math.exp(-((p.r / width) ^ 2 + (p.z / width) ^ 2))
      end, {})
    end
    assert.is_false(formula.equivalent(pulse(1e-6), pulse(1.01e-6)))
  end)
end)
