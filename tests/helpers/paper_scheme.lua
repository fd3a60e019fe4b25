-- The paper's pulses in the paper's scheme.
local pulses = require "pulses"
local tables = require "axil.util.tables"

local paper = {}

paper.drivers = {
  ["Pretorius's driver"] = axil.gauge.pretorius {},
  ["Pretorius's driver for every H_a"] = axil.gauge.pretorius { xi3 = 10 },
  ["the first-order driver"] = axil.gauge.first_order_driver {},
}

-- The reference pulse of its dimension, at h = 1 / intervals, with some options replaced.
function paper.simulation(intervals, changes)
  changes = changes or {}
  local reference = pulses.histories[changes.dimension] or pulses.histories[5]
  return pulses.simulation(tables.merged({ scheme = "paper",
    grid = { nr = intervals - 1, nz = intervals - 1, circle = 2 },
    data = pulses.data { amplitude = reference.amplitude } }, changes))
end

-- The error of the central history, and the gauge constraint at its end.
function paper.errors(intervals, changes)
  local sim <close> = paper.simulation(intervals, changes)
  return { history = pulses.history_error(sim),
    constraint = sim:norm(function(p) return math.sqrt(p.C_t ^ 2 + p.C_r ^ 2 + p.C_z ^ 2) end) }
end

return paper
