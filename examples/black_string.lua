-- A black string in five dimensions, ten radii long, gathers into a bulge. The thread that is left
-- is unstable too, and grows a second generation. Takes about twelve minutes on one core.
-- Stop it at any time: the same command resumes it.
-- Another resolution: axil black_string.lua name=coarse nr=48 nz=36 horizon_cells=18
local run = axil.parameters { name = "black_string", nr = 64, nz = 48, horizon_cells = 24,
  amplitude = 1e-3, neck = 0.032 }
local checkpoint, picture = run.name .. ".h5", run.name .. ".png"

local sim = axil.resume(checkpoint) or axil.simulation {
  dimension = 5,
  grid = { nr = run.nr, nz = run.nz, circle = 10 },
  data = axil.data.perturbed_string { amplitude = run.amplitude },
  refine = { horizon_cells = run.horizon_cells },
}
sim:output { directory = run.name, every = { t = 5 }, fields = { "alpha" } }
sim:checkpoint { file = checkpoint, every = { seconds = 60 } }

-- The areal radii of the horizon's bulges, widest first, and that of its thinnest neck.
local function bulges_and_neck(horizon)
  local radii, bulges = horizon.embedding.radius, {}
  for k = 2, #radii do -- the last point is the first again
    if radii[k] > radii[k - 1] and radii[k] >= (radii[k + 1] or radii[2]) then
      bulges[#bulges + 1] = radii[k]
    end
  end
  table.sort(bulges, function(a, b) return a > b end)
  return bulges, math.min(table.unpack(radii))
end

local first_area = sim.series.horizon_area.y[1]
local function report()
  local horizon = assert(sim:horizons()[1], "the horizon is lost")
  local bulges, neck = bulges_and_neck(horizon)
  if sim.t % 10 == 0 or neck < math.max(0.3, 1.1 * run.neck) then
    print(("%5g %9.4f %9.4f %9.4f %9.4f"):format(sim.t, horizon.area / first_area, bulges[1] or 0,
      bulges[2] or 0, neck))
    io.stdout:flush()
  end
  return neck
end

print("    t      area     first    second      neck")
while sim.t % 1 > 0 or report() > run.neck do sim:evolve { t = sim.t // 1 + 1, quiet = true } end
sim:save(checkpoint)

local frames, figure = axil.snapshots(run.name), axil.figure { columns = 2 }
local function draw(slice, width, title)
  figure:add(slice:horizons()[1], { title = title or ("t = %g"):format(slice.t),
    x_range = { -width, width }, y_range = { -width / 4, width / 4 } })
end
for _, ago in ipairs { 50, 35, 25, 15 } do draw(frames:nearest(sim.t - ago), 10) end
draw(sim, 10)
draw(sim, 2, "its middle, five times as large")
figure:plot(picture)
print("the picture is in " .. picture)
