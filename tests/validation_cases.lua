-- Runs the scripts of examples/validation, and holds what they print to its tolerances.
local assert = require "luassert"
local expect = require "expect"
local support = require "support"

local cases = {}

-- Each check is { a pattern of labels, the tolerance of the full run, that of the quick one }. A
-- quick run is a smoke test on a grid of a few dozen cells, and may print fewer lines.
cases.list = {
  { "vacuum_data",
    { "mass", 1e-5, 1e-5 }, { "area", 1e-4, 1e-4 }, { "threshold", 1e-3, 1e-3 } },
  { "teukolsky",
    { "order", 0.1, 0.1 }, { "strain", 0.01, 0.1 }, { "Psi4", 0.01, 0.15 },
    { "energy", 0.01, 0.05 } },
  { "brill_dispersal", { "horizons", 0, 0 }, { "energy", 0.02, 0.06 } },
  { "brill_collapse",
    { "^hole and", 0.02, 0.02 }, { "^radiation", 0.05, 0.15 }, { "polar", 0.01, 0.1 } },
  { "kaluza_klein", { "energy$", 0.01, 0.1 }, { "mode 1", 0.01, 0.1 } },
  { "quasinormal_modes", { "real", 0.01, 0.02 }, { "imaginary", 0.02, 0.05 } },
  { "gregory_laflamme",
    { "^D = %d, length", 0.02, 0.02 }, { "if any", 0, 0 }, { "critical", 0.01, 0.02 } },
  { "boson_star",
    { "ADM mass", 1e-5 }, { "of the field", 1e-5, 1e-5 }, { "at the end", 1e-4, 1e-3 },
    { "radial mode", 0.02, 0.1 } },
  { "choptuik", { "threshold", 6.5e-4, 0.02 }, { "gamma", 0.053 }, { "period", 0.1 } },
  { "head_on", settings = { "dimension=4", "dimension=5", "dimension=6" },
    { "horizons", 0, 0 }, { "ringdown", 0.02, 0.02 }, { "fraction", 0.1 },
    { "final mass", 2e-3, 0.01 } },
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

  for label, measured, reference in
    run.stdout:gmatch("([^\n]-) +measured (%S+) +reference (%S+) +error") do
    local tolerance = assert(tolerance_of(case, label, column, used), "no tolerance for " .. label)
    local size = tonumber(reference) == 0 and 1 or math.abs(tonumber(reference))
    assert.near(tonumber(reference), tonumber(measured), tolerance * size, label)
  end
  for k = 2, #case do
    assert(used[k] or not case[k][column], "nothing was printed for " .. case[k][1])
  end
  expect.png(("%s/%s.png"):format(directory, name))
end

return cases
