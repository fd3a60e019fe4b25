-- The paper's pulses, and what they should do.
local largest = require "largest"
local tables = require "axil.util.tables"

local pulses = {}

-- The paper's 0.4 (1 - i) pulse, with some of its options replaced.
function pulses.data(changes)
  return axil.data.gaussian(tables.merged({ amplitude = { 0.4, -0.4 }, omega = 20 }, changes))
end

-- The options of that pulse's simulation with periodic z, with some of them replaced.
function pulses.options(changes)
  return tables.merged({ dimension = 5, grid = { nr = 24, nz = 16, circle = 2 },
    potential = function(phi2) return phi2 end, data = pulses.data() }, changes)
end

function pulses.simulation(changes)
  return axil.simulation(pulses.options(changes))
end

-- Values at the centre at proper times 0, 0.1, ... 0.5, which do not depend on the gauge. They come
-- from a separate code of this project, in which two gauges at two resolutions agreed to 1e-5.
pulses.histories = {
  [5] = {
    amplitude = { 0.4, -0.4 },
    rho = { 34.5848, 45.7351, 36.9157, 127.422, 10.9586, 2.10832 },
    phi2 = { 0.32, 0.742365, 1.516118, 0.145751, 0.287157, 0.030917 },
    peak = 145.163, peak_time = 0.27866,
  },
  [6] = {
    amplitude = { 0.3, -0.3 },
    rho = { 27.4938, 22.6621, 22.8677, 17.4039, 1.77457, 1.00706 },
    phi2 = { 0.18, 0.422404, 0.384113, 0.059537, 0.074460, 0.011361 },
    peak = 32.3287, peak_time = 0.24410,
  },
}

-- Evolves to proper time 0.5. Returns the worst error of the history, as a fraction of its peak.
function pulses.history_error(sim)
  local reference = pulses.histories[sim.parameters.dimension]
  local density = sim:record("rho", { against = "proper_time" })
  local worst = 0
  for k = 1, 6 do
    sim:evolve { proper_time = (k - 1) / 10, quiet = true }
    local rho = math.abs(sim:value("rho", 0, 0) - reference.rho[k]) / reference.peak
    local phi2 = math.abs(sim:value("phi2", 0, 0) - reference.phi2[k])
      / math.max(table.unpack(reference.phi2))
    worst = largest(worst, rho, phi2)
  end
  local peak, time = density:max()
  return largest(worst, math.abs(peak / reference.peak - 1), math.abs(time - reference.peak_time))
end

return pulses
