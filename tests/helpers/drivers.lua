-- The gauge drivers and the log-squared damped wave, on the paper's pulse in D = 5.
local distance = require "distance"
local pulses = require "pulses"

local drivers = {}

-- With its default forces, Pretorius's driver would barely leave harmonic gauge in so short a run.
local GAUGES = {
  { "Pretorius's driver", axil.gauge.pretorius { xi1 = 50 } },
  { "Pretorius's driver for every H_a", axil.gauge.pretorius { xi1 = 50, xi3 = 200 } },
  { "the first-order driver", axil.gauge.first_order_driver {} },
  { "the log-squared damped wave", axil.gauge.damped_wave { log_squared = true } },
}

-- By this time the pulse has bounced, and each gauge has acted.
local TIME = 0.3
local SOLUTION = { "phi_re", "g_tt", "g_tr", "g_rr", "H_t", "H_r", "H_z" }
local CONSTRAINTS = { "hamiltonian", "momentum_r", "C_t", "C_r", "C_z" }

local POSITIONS = {}
for k = 0, 15 do POSITIONS[k + 1] = k / 25 end

local function measure(sim)
  local measured = {}
  for _, name in ipairs(CONSTRAINTS) do measured[name] = sim:norm(name) end
  for _, name in ipairs(SOLUTION) do measured[name] = sim:sample(name, POSITIONS, POSITIONS) end
  return measured
end

-- Runs on nr x 3/4 nr cells, and on a half and a quarter of that each way. Returns the error of the
-- finest central history, and the order of convergence of each field and constraint.
local function study(gauge, order, nr)
  local levels, history_error = {}, nil
  for level = 1, 3 do
    local cells = nr >> 3 - level
    local sim = pulses.simulation { gauge = gauge, order = order,
      grid = { nr = cells, nz = cells * 3 // 4, circle = 2 } }
    sim:observe { every = { t = TIME },
      action = function() levels[level] = levels[level] or measure(sim) end }
    if level == 3 then
      history_error = pulses.history_error(sim)
    else
      sim:evolve { t = TIME, quiet = true }
    end
  end

  local orders = {}
  for _, name in ipairs(CONSTRAINTS) do
    orders[name] = math.log(levels[2][name] / levels[3][name], 2)
  end
  for _, name in ipairs(SOLUTION) do
    local coarse = distance(levels[1][name], levels[2][name])
    -- Pretorius's own driver has H_i = 0.
    if coarse ~= 0 or name ~= "H_r" and name ~= "H_z" then
      orders[name] = math.log(coarse / distance(levels[2][name], levels[3][name]), 2)
    end
  end
  return history_error, orders
end

-- What is wrong with a gauge at one order, as text. It also prints the figures. On these grids
-- the error's higher terms still count, most of all in H_t, so an order may exceed the scheme's.
-- The history is held to three times its error in docs/validation.md, or that of its reference.
local function faults_of(case, order, nr)
  local history_error, orders = study(case[2], order, nr)
  local least, most, faults = math.huge, 0, {}
  for name, found in pairs(orders) do
    least, most = math.min(least, found), math.max(most, found)
    if found ~= found or found <= order - 0.5 or found >= order + 1 then
      faults[#faults + 1] = ("%s has order %.2f"):format(name, found)
    end
  end
  if history_error >= 3 * math.max(1.5e-4 * (128 / nr) ^ 4 * (order == 4 and 1 or 0.05), 1e-5) then
    faults[#faults + 1] = "the central history is off"
  end
  print(("%s, order %d, nr = %d: history to %.1e, orders from %.2f to %.2f"):format(case[1], order,
    nr, history_error, least, most))
  return table.concat(faults, "; ")
end

-- Declares a test for each gauge and order, with busted's `it` and `assert`. Order 6 costs twice as
-- much, so `sixth_of` may name the only gauge to get it.
function drivers.declare(it, assert, nr, sixth_of)
  for _, case in ipairs(GAUGES) do
    for _, order in ipairs { 4, (sixth_of or case[1]) == case[1] and 6 or nil } do
      it(("%s gives the central history, and converges at order %d up to nr = %d"):format(
        case[1], order, nr), function() assert.equal("", faults_of(case, order, nr)) end)
    end
  end
end

return drivers
