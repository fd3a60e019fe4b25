-- The horizon finder's cost in CPU time: OMP_NUM_THREADS=1 build/axil tests/bench/horizon.lua
package.path = (arg[0]:match("^(.*)/") or ".") .. "/../helpers/?.lua;" .. package.path
local State = require "axil.core.state"
local finder = require "axil.horizon.finder"
local pulses = require "pulses"
local slices = require "slices"

local options = axil.parameters { cells = 256, repeats = 7 }
local cells = options.cells

local function best_milliseconds(f, ...)
  local best = math.huge
  for _ = 1, options.repeats do
    local start = os.clock()
    f(...)
    best = math.min(best, os.clock() - start)
  end
  return 1000 * best
end

-- Follows from a surface that is 1% too small and off centre, as after some steps of a run.
local function report(name, sim)
  local state = State.find(sim)
  local found, follow = finder.search(state), ""
  if found[1] then
    local earlier = State.plain_copy(found[1])
    earlier.modes[1] = earlier.modes[1] - 0.01
    if not state.setting.reflect then earlier.z = earlier.z + 0.01 * earlier.least_radius end
    assert(finder.follow(state, earlier))
    follow = ("%6d %9.1f"):format(#earlier.modes, best_milliseconds(finder.follow, state, earlier))
  end
  print(("%-26s %8d %9.1f %s"):format(name, #found, best_milliseconds(finder.search, state),
    follow))
  sim:close()
end

local function collapse(nr, nz, pulse, excision)
  return pulses.simulation { grid = { nr = nr, nz = nz, circle = 2 }, excision = excision,
    data = pulses.data(pulse) }
end

local line, circle = { nr = cells, nz = cells }, { nr = cells, nz = cells, circle = 4 }
print(("%-26s %8s %9s %6s %9s"):format(("%d x %d cells"):format(cells, cells), "horizons",
  "search/ms", "modes", "follow/ms"))
report("no horizon", collapse(cells, cells, { amplitude = 0.5 }))
report("hole", axil.simulation { dimension = 5, grid = line, data = axil.data.black_hole {} })
report("moving hole", axil.simulation { dimension = 5,
  grid = { nr = cells, nz = cells, z_uniform = false, z_scale = 3 },
  data = axil.data.black_hole { speed = 0.3 } })
report("string", axil.simulation { dimension = 5, grid = circle, data = axil.data.black_string {} })
report("two holes, common horizon", (slices.holes(4, line, { { 0.75, 0.5 }, { -0.75, 0.5 } })))
report("two holes, just apart", (slices.holes(4, line, { { 0.8, 0.5 }, { -0.8, 0.5 } })))

-- A collapse takes turns, step for step, with a weak pulse that is not watched for horizons.
local nz = 3 * cells // 8
local watched = collapse(cells, nz, { amplitude = { 0.8, -0.8 } })
local plain = collapse(cells, nz, { amplitude = { 0.3, -0.3 } }, false)
local seconds = { [watched] = 0, [plain] = 0 }
print(("\nWhat the finder and excision add to a collapse on %d x %d cells:"):format(cells, nz))
for _, t in ipairs { 0.3, 1, 3 } do
  while watched.t < t do
    for sim in pairs(seconds) do
      local start = os.clock()
      sim:evolve { steps = 32, quiet = true }
      seconds[sim] = seconds[sim] + os.clock() - start
    end
  end
  print(("  %.1f%% up to t = %g"):format(100 * (seconds[watched] / seconds[plain] - 1), t))
end
