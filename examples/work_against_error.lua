-- What accuracy costs: the paper's scheme against orders 4 and 6, on the peak density of a pulse.
-- Takes two minutes. Run it with OMP_NUM_THREADS=1, since waiting threads count as CPU time.
local run = axil.parameters { target = 1e-4, finest = 512, picture = "work_against_error.png" }

local PEAK = 145.163 -- at proper time 0.2787, to about 1e-5, from a separate code of this project

local methods = {
  { name = "the paper's scheme", order = 2, sizes = { 32, 48, 64, 96, 128, 192, 256, 384, 512 } },
  { name = "order 4", order = 4, sizes = { 32, 48, 64, 96, 128, 192 } },
  { name = "order 6", order = 6, sizes = { 32, 48, 64, 96 } },
}

---@param order integer
---@param size integer
---@return number error, number seconds of the evolution, without the initial data
local function measure(order, size)
  local paper = order == 2
  local sim <close> = axil.simulation {
    dimension = 5,
    scheme = paper and "paper" or "default",
    order = order,
    grid = paper and { nr = size - 1, nz = size - 1, circle = 2 }
      or { nr = size, nz = size * 3 // 4, circle = 2 },
    potential = function(phi2) return phi2 end,
    data = axil.data.gaussian { amplitude = { 0.4, -0.4 }, omega = 20 },
    excision = false,
    health = "silent", -- the coarsest grids are there to show large errors
  }
  collectgarbage()
  local started = os.clock()
  sim:evolve { proper_time = 0.26, quiet = true }
  local density = sim:record("rho", { against = "proper_time" })
  sim:evolve { proper_time = 0.3, quiet = true }
  return math.abs(density:max() / PEAK - 1), os.clock() - started
end

---The time after which the error stays below the target. Past the finest run, the error is taken
---to fall as h^order, and the time to grow as 1 / h^3.
---@param errors number[]
---@param times number[]
---@param order integer
---@return number seconds, boolean extrapolated
local function time_to_target(errors, times, order)
  local k = #errors
  while k > 1 and errors[k] <= run.target do k = k - 1 end
  local outside = k == #errors or errors[k] <= run.target
  local power = outside and -3 / order
    or math.log(times[k + 1] / times[k]) / math.log(errors[k + 1] / errors[k])
  return times[k] * (run.target / errors[k]) ^ power, outside
end

local curves, labels = {}, {}
for k, method in ipairs(methods) do
  local errors, times = {}, {}
  for _, size in ipairs(method.sizes) do
    if size <= run.finest or #errors == 0 then
      local missed, seconds = measure(method.order, size)
      if seconds > (times[#times] or 0) then -- the clock's noise can put a short run out of order
        errors[#errors + 1], times[#times + 1] = missed, seconds
      end
      print(("%-18s  %3d  error %.2e  %.3f s"):format(method.name, size, missed, seconds))
    end
  end
  method.seconds, method.extrapolated = time_to_target(errors, times, method.order)
  curves[k], labels[k] = axil.series { x = times, y = errors }, method.name
end

for k, method in ipairs(methods) do
  print(("%s reaches %g in %.3g s%s%s"):format(method.name, run.target, method.seconds,
    method.extrapolated and " (extrapolated)" or "",
    k > 1 and (", %.0f times sooner"):format(methods[1].seconds / method.seconds) or ""))
end
axil.plot(curves, run.picture, { labels = labels, log = "xy", style = "line_points",
  x_label = "CPU seconds", y_label = "relative error of the peak density", size = { 720, 480 } })
print("the picture is in " .. run.picture)
