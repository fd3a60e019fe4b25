-- label: slow
local distance = require "distance"
local pulses = require "pulses"

local CONSTRAINTS = { "hamiltonian", "momentum_r", "momentum_z", "C_t", "C_r", "C_z" }
local SOLUTION = { "phi_re", "g_tt", "g_rr", "g_tr", "g_rz", "W", "kretschmann" }

local function steps(count, spacing, first)
  local list = {}
  for k = 1, count do list[k] = first + (k - 1) * spacing end
  return list
end

local REGIONS = {
  ["around the pulse"] = { steps(20, 0.05, 0), steps(20, 0.05, 0) },
  ["at the axis"] = { steps(3, 0.02, 0), steps(40, 0.025, 0) },
}

local function check(case)
  local sims = {}
  for level = 1, 3 do
    local cells = 24 << level
    sims[level] = pulses.simulation {
      dimension = case.dimension,
      order = case.order,
      dissipation = case.dissipation,
      grid = { nr = cells, nz = cells, circle = case.circle },
      data = axil.data.gaussian { amplitude = { 0.2, -0.2 }, omega = 20, er = 0.4 },
    }
    sims[level]:evolve { t = 0.1, quiet = true }
  end

  local least, most, wrong = math.huge, 0, {}
  local function expect(what, coarse, fine, smallest)
    local order = math.log(coarse / fine, 2)
    least, most = math.min(least, order), math.max(most, order)
    if not (math.abs(order - case.order) < 0.5 and fine < smallest) then
      wrong[#wrong + 1] = ("%s: order %.2f, error %.1e"):format(what, order, fine)
    end
  end
  for _, name in ipairs(CONSTRAINTS) do
    expect("the norm of " .. name, sims[2]:norm(name), sims[3]:norm(name), 1e-3)
  end
  for where, region in pairs(case.regions or REGIONS) do
    local function on(level, name) return sims[level]:sample(name, region[1], region[2]) end
    for _, name in ipairs(CONSTRAINTS) do
      expect(name .. " " .. where, distance(on(2, name)), distance(on(3, name)), 1e-2)
    end
    for _, name in ipairs(SOLUTION) do
      local finest = on(3, name)
      expect(name .. " " .. where, distance(on(1, name), on(2, name)),
        distance(on(2, name), finest), 1e-3 * distance(finest))
    end
  end
  print(("D = %d, order %d: from %.2f to %.2f"):format(case.dimension, case.order, least, most))
  assert.equal("", table.concat(wrong, "\n"))
end

describe("the solution and all constraints converge", function()
  it("at order 4 with default settings", function()
    check { dimension = 5, circle = 2, order = 4 }
  end)

  -- The dissipation's error is one order above the scheme's. At its default strength it is the
  -- larger one in some fields on these grids, which then show up to 7.5 at order 6.
  for _, order in ipairs { 4, 6 } do
    it(("at order %d with periodic z in D = 5"):format(order), function()
      check { dimension = 5, circle = 2, order = order, dissipation = 0.1 }
    end)
    it(("at order %d with non-compact z in D = 4"):format(order), function()
      check { dimension = 4, order = order, dissipation = 0.1 }
    end)
  end

  -- On the axis itself the constraints' error is h^4 log h, and the logarithm grows with D.
  it("at order 4 in D = 10", function()
    check { dimension = 10, circle = 2, order = 4, regions = { REGIONS["around the pulse"] } }
  end)
end)
