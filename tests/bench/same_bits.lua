-- Whether a change has altered any result: runs a set of problems in this axil and in an earlier
-- one, at each vector width, and compares every bit of their fields and diagnostics.
--   build/axil tests/bench/same_bits.lua earlier=path/to/another/axil
local run = axil.parameters { earlier = "", case = "", file = "" }

local function massive(phi2) return phi2 end
local pulse = axil.data.gaussian { amplitude = { 0.4, -0.4 }, omega = 20 }
local strong = axil.data.gaussian { amplitude = { 1.2, -1.2 }, omega = 20 }
local function periodic(nr, nz) return { nr = nr, nz = nz, circle = 2 } end

local CASES = {
  { "uniform", t = 0.4, data = pulse, grid = periodic(37, 24) },
  { "vacuum", t = 2, dimension = 4, order = 6, data = axil.data.brill { amplitude = 1 },
    grid = { nr = 40, nz = 40 }, radii = { 1.5 } },
  { "radiating", t = 0.6, dimension = 4, data = pulse, grid = { nr = 40, nz = 40 },
    radii = { 0.4 } },
  { "refined", t = 0.4, data = pulse, grid = periodic(32, 32), refine = {} },
  { "excised", t = 0.5, data = strong, grid = periodic(64, 32) },
  { "ranks", t = 0.4, data = strong, grid = periodic(32, 32), refine = { tolerance = 1e-3 } },
  { "driver", t = 0.4, data = pulse, grid = periodic(32, 24), gauge = axil.gauge.pretorius {},
    later = axil.gauge.first_order_driver {} },
  { "paper", t = 0.3, data = pulse, grid = periodic(31, 31), scheme = "paper",
    gauge = axil.gauge.pretorius {} },
  { "reduced", t = 0.3, data = pulse, grid = periodic(31, 31), formulation = "reduced" },
}

local function evolve(case)
  local options = { dimension = 5, potential = massive, health = "silent" }
  for _, key in ipairs { "dimension", "order", "data", "grid", "refine", "gauge", "scheme",
    "formulation" } do
    options[key] = case[key] or options[key]
  end
  local sim = axil.simulation(options)
  local waves = case.radii and sim:record_waves { radii = case.radii, highest_mode = 2 }
  sim:evolve { t = case.t / 4, quiet = true }
  if case.later then sim:set { gauge = case.later } end
  sim:evolve { t = case.t, quiet = true }
  sim:save(run.file)
  local function show(name, value) print(("%s %a"):format(name, value)) end
  for _, name in ipairs { "rho", "ricci", "hamiltonian", "momentum_r", "kretschmann", "C_t" } do
    show(name, sim:norm(name))
  end
  for _, horizon in ipairs(sim:horizons()) do
    for _, key in ipairs { "mass", "flux", "gravitational_flux" } do show(key, horizon[key]) end
  end
  for _, key in ipairs(waves and { "psi4", "strain" } or {}) do
    show(key, waves[key](waves, 2, case.radii[1]):rms())
  end
end

for _, case in ipairs(CASES) do
  if case[1] == run.case then return evolve(case) end
end

package.path = arg[0]:match("^(.*)/bench/") .. "/helpers/?.lua;" .. package.path
local bits = require "bits"
local kernel = require "axil.native.kernel"

local function result_of(program, case, isa)
  local file = os.tmpname()
  os.remove(file)
  local pipe <close> = assert(io.popen(("AXIL_ISA=%s %s '%s' '%s' case=%s file='%s'"):format(isa,
    case == "ranks" and "mpirun -n 2" or "", program, arg[0], case, file)))
  local values = {}
  for name, text in pipe:read("a"):gmatch("(%S+) (%S+)\n") do values[name] = tonumber(text) end
  local sim = axil.load(file)
  os.remove(file)
  return sim, values
end

local differs = false
for _, available in ipairs(kernel.available()) do
  for _, case in ipairs(available.name:find "^generic" and {} or CASES) do
    local old, before = result_of(run.earlier, case[1], available.name)
    local new, after = result_of(arg[-1], case[1], available.name)
    local same = bits.identical(old, new)
    differs = differs or not same
    io.write(("%-8s %-9s %s"):format(available.name, case[1], same and "same fields" or "DIFFERS"))
    for name, value in pairs(before) do
      if after[name] ~= value then io.write((", %s by %.0e"):format(name, after[name] / value - 1))
      end
    end
    print()
  end
end
os.exit(not differs)
