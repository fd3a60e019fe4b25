-- A pulse that crosses the edges of refined boxes.
local distance = require "distance"

local crossing = {}

local SOLUTION = { "phi_re", "g_tt", "g_rr", "g_tr", "g_rz", "W" }
local CONSTRAINTS = { "hamiltonian", "momentum_r", "momentum_z", "C_t", "C_r", "C_z" }

-- The pulse starts at the origin. These ends lie just within the same blocks at every resolution.
crossing.BOXES = {
  { name = "into coarser cells", r = { 0, 0.29 }, z = { 0, 0.29 } },
  { name = "into finer cells", r = { 0, 0.29 }, z = { 0.31, 0.59 } },
}

local EVERYWHERE = {}
for k = 1, 25 do EVERYWHERE[k] = 0.024 * (k - 1) end
local REGIONS = { [""] = EVERYWHERE, [" at the axis"] = { 0, 0.01, 0.02 } }

local function evolved(box, cells, scheme)
  local sim = axil.simulation {
    dimension = 5, order = scheme.order, dissipation = scheme.dissipation,
    courant = scheme.order == 6 and 1 / math.sqrt(cells) or nil, -- so that RK4 keeps up
    grid = { nr = cells, nz = cells, circle = 1.2, r_scale = 0.6, z_scale = 0.6, stretch = 1,
      r_uniform = true },
    data = axil.data.gaussian { amplitude = { 0.1, -0.1 }, omega = 5, width = 0.13 },
    refine = { boxes = { { r = box.r, z = box.z, level = 2 }, { level = 1 } } },
  }
  -- At t = 0.3 the ripple that the box's edge made at the start is focused on the axis.
  sim:evolve { t = 0.4, quiet = true }
  assert(select(3, sim:spacing(0.28, box.z[1])) == 2 and select(3, sim:spacing(0.31, 0.3)) == 1)
  return sim
end

-- The constraints' orders from the last two resolutions and, if there are three, the fields'.
-- Returns the least and the greatest, and the name of the least.
function crossing.orders(box, resolutions, scheme)
  local sims, least, most, worst = {}, math.huge, 0, nil
  for k, cells in ipairs(resolutions) do
    sims[#resolutions + 1 - k] = evolved(box, cells, scheme)
  end
  for where, rs in pairs(REGIONS) do
    local function on(k, name) return sims[k]:sample(name, rs, EVERYWHERE) end
    local function note(name, coarse, fine)
      local order = math.log(coarse / fine, 2)
      assert(order == order, name)
      if order < least then least, worst = order, name .. where end
      most = math.max(most, order)
    end
    for _, name in ipairs(CONSTRAINTS) do
      note(name, distance(on(2, name)), distance(on(1, name)))
    end
    for _, name in ipairs(sims[3] and SOLUTION or {}) do
      note(name, distance(on(3, name), on(2, name)), distance(on(2, name), on(1, name)))
    end
  end
  return least, most, worst
end

return crossing
