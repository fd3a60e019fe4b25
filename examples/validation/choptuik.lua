-- Critical collapse of a real massless field in four dimensions, with G = 1. The references are the
-- values known from spherical codes. Takes about five minutes. If it is stopped, run it again.
local run = axil.parameters { quick = false, order = 4, tolerance = 1e-4, file = "choptuik.txt",
  picture = "choptuik.png" }

local function pulse(amplitude)
  return axil.simulation { dimension = 4, G = 1, order = run.order, grid = { nr = 32, nz = 32 },
    refine = { tolerance = run.quick and 1e-2 or run.tolerance }, gauge = axil.gauge.critical {},
    data = axil.data.gaussian { amplitude = amplitude, width = 1 } }
end

local search = axil.threshold { family = pulse, between = { 0.28, 0.32 },
  tolerance = run.quick and 0.04 or 3e-7, approach = not run.quick and { to = 8e-7 } or nil,
  file = not run.quick and run.file or nil }
print(search)
axil.compare("threshold", search.value, 0.3033)

if run.quick then
  local peaks = axil.series { name = "peak curvature", x_name = "amplitude" }
  for _, each in ipairs(search) do peaks:append(each.parameter, each.peak_curvature) end
  peaks:plot(run.picture, { log = true, style = "points" })
else
  local law = search:fit()
  print(law)
  assert(law.decades >= 4, "the runs cover under four decades")
  axil.compare("gamma", law.gamma, 0.374)
  axil.compare("echoing period", law.period, 3.445)
  search:plot(run.picture)
end
