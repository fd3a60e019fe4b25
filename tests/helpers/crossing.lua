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

local ZS = {}
for k = 1, 25 do ZS[k] = 0.024 * (k - 1) end
-- Past r = 0.4 the coarsest cells are too wide to show order 6, with or without a box.
local RS = table.move(ZS, 1, 17, 1, {})

local function evolved(box, cells, scheme)
  local sim = axil.simulation {
    dimension = 5, order = scheme.order, dissipation = scheme.dissipation,
    courant = scheme.order == 6 and 1 / math.sqrt(cells) or nil, -- so that RK4 keeps up
    grid = { nr = cells, nz = cells, circle = 1.2, r_scale = 0.6, z_scale = 0.6, stretch = 1,
      r_uniform = true },
    data = axil.data.gaussian { amplitude = { 0.1, -0.1 }, omega = 5, width = 0.13 },
    refine = { boxes = { { r = box.r, z = box.z, level = 2 }, { level = 1 } } },
  }
  -- The worst moment: the ripple that the box's edge made at the start is focused on the axis.
  sim:evolve { t = 0.3, quiet = true }
  assert(select(3, sim:spacing(0.28, box.z[1])) == 2 and select(3, sim:spacing(0.31, 0.3)) == 1)
  return sim
end

-- The constraints' orders from the first two resolutions and, if there are three, the fields'. On
-- the third, the constraints at order 6 are lost in round-off, at about 1e-9.
local function orders(sims, rs)
  local range = { least = math.huge, most = 0 }
  local function on(k, name) return sims[k]:sample(name, rs, ZS) end
  local function note(name, coarse, fine)
    local order = math.log(coarse / fine, 2)
    assert(order == order, name)
    if order < range.least then range.least, range.worst = order, name end
    range.most = math.max(range.most, order)
  end
  for _, name in ipairs(CONSTRAINTS) do note(name, distance(on(1, name)), distance(on(2, name))) end
  for _, name in ipairs(sims[3] and SOLUTION or {}) do
    note(name, distance(on(1, name), on(2, name)), distance(on(2, name), on(3, name)))
  end
  return range.least, range.worst, range.most
end

-- The focus amplifies a ripple of a cell's width by 1 / h, which may cost the axis one order.
function crossing.check(box, resolutions, scheme)
  local sims = {}
  for k, cells in ipairs(resolutions) do sims[k] = evolved(box, cells, scheme) end
  for _, region in ipairs { { "overall", RS, 0.5 }, { "at the axis", { 0, 0.01, 0.02 }, 1 } } do
    local least, worst, most = orders(sims, region[2])
    local text = ("order %d, %s, %s: %.2f (%s) to %.2f"):format(scheme.order, box.name, region[1],
      least, worst, most)
    print(text)
    assert(least > scheme.order - region[3], text)
  end
end

return crossing
