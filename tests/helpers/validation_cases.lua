-- Runs the scripts of examples/validation, and holds what they print to its tolerances.
local assert = require "luassert"
local expect = require "expect"
local support = require "support"

local cases = {}

-- Each check is { a pattern of labels, the tolerance of the full run, that of the quick one }, and
-- the first pattern that fits counts. A tolerance is about three times the error that
-- docs/validation.md gives. A quick run has a few dozen cells, and may print fewer lines.
cases.list = {
  { "vacuum_data",
    { "mass", 6e-7, 2e-7 }, { "Brill area", 1e-5, 5e-6 }, { "area", 7e-8, 2e-6 },
    { "Brill threshold", 1.2e-4, 1e-3 }, { "threshold", 3e-5, 7e-4 } },
  { "teukolsky",
    { "order", 0.1, 0.1 }, { "strain", 6e-4, 0.1 }, { "Psi4", 2e-3, 0.15 },
    { "energy", 4e-4, 0.05 } },
  { "brill_dispersal", { "horizons", 0, 0 }, { "energy", 7e-4, 0.04 } },
  { "brill_collapse",
    { "^hole and", 6e-3, 0.02 }, { "^radiation", 0.05, 0.15 }, { "polar", 3e-3, 0.1 } },
  { "kaluza_klein",
    { "gravitational", 6e-5, 0.01 }, { "energy$", 0.01, 0.1 }, { "mode 1", 2e-3, 0.015 } },
  { "quasinormal_modes", { "real", 6e-4, 6e-4 }, { "imaginary", 2e-3, 5e-3 } },
  { "gregory_laflamme",
    { "^D = 5, length", 4e-4, 5e-3 }, { "^D = 6", 9e-4 }, { "if any", 0, 0 },
    { "critical", 3e-3, 0.017 } },
  { "boson_star",
    { "ADM mass", 1e-6 }, { "of the field", 1e-6, 1e-6 }, { "at the end", 6e-6, 2.5e-4 },
    { "radial mode", 5e-3, 0.08 } },
  { "choptuik", { "threshold", 5e-4, 0.02 }, { "gamma", 0.053 }, { "period", 0.1 } },
  { "head_on", setting = "dimension=4",
    { "horizons", 0 }, { "ringdown", 0.017 }, { "fraction", 0.1 }, { "final mass", 7e-6 } },
  { "head_on", setting = "dimension=5",
    { "horizons", 0 }, { "ringdown", 0.013 }, { "fraction", 0.1 }, { "final mass", 6e-4 } },
  { "head_on",
    { "horizons", 0, 0 }, { "ringdown", 4e-3, 4e-3 }, { "fraction", 0.03 },
    { "final mass", 1e-3, 0.01 } },
}

local function tolerance_of(case, label, column, used)
  for k = 2, #case do
    if label:find(case[k][1]) then
      used[k] = true
      return case[k][column]
    end
  end
end

-- `setting` is a word for the command line, and "quick=true" chooses the quick tolerances.
function cases.check(case, setting)
  local name, directory, used = case[1], support.temp_dir(), {}
  local column = setting == "quick=true" and 3 or 2
  local run = support.run_axil({ ("%s/examples/validation/%s.lua"):format(support.root, name),
    setting }, { cwd = directory })
  assert.equal(0, run.status, run.stderr)
  print(("\n%s %s\n%s"):format(name, setting or "", run.stdout))

  if column == 2 then assert.same({}, support.warnings(run)) end
  for label, error in run.stdout:gmatch("([^\n]-) +measured %S+ +reference %S+ +error (%S+)") do
    local tolerance = assert(tolerance_of(case, label, column, used), "no tolerance for " .. label)
    assert.near(0, tonumber(error), tolerance, label)
  end
  for k = 2, #case do
    assert(used[k] or not case[k][column], "nothing was printed for " .. case[k][1])
  end
  expect.png(("%s/%s.png"):format(directory, name))
end

return cases
