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
local REGIONS = { [""] = table.move(ZS, 1, 17, 1, {}), [" at the axis"] = { 0, 0.01, 0.02 } }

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
-- Returns two ranges: of the constraints at the axis, which differentiate the ripple and so may
-- lose an order, and of all the rest.
local function orders(box, resolutions, scheme)
  local sims, focus, rest = {}, { least = math.huge, most = 0 }, { least = math.huge, most = 0 }
  for k, cells in ipairs(resolutions) do sims[k] = evolved(box, cells, scheme) end
  for where, rs in pairs(REGIONS) do
    local function on(k, name) return sims[k]:sample(name, rs, ZS) end
    local function note(range, name, coarse, fine)
      local order = math.log(coarse / fine, 2)
      assert(order == order, name)
      if order < range.least then range.least, range.worst = order, name .. where end
      range.most = math.max(range.most, order)
    end
    for _, name in ipairs(CONSTRAINTS) do
      note(where == "" and rest or focus, name, distance(on(1, name)), distance(on(2, name)))
    end
    for _, name in ipairs(sims[3] and SOLUTION or {}) do
      note(rest, name, distance(on(1, name), on(2, name)), distance(on(2, name), on(3, name)))
    end
  end
  return focus, rest
end

function crossing.check(box, resolutions, scheme)
  local focus, rest = orders(box, resolutions, scheme)
  local text = ("order %d, %s: %.2f (%s) to %.2f; constraints at the axis %.2f to %.2f"):format(
    scheme.order, box.name, rest.least, rest.worst, rest.most, focus.least, focus.most)
  assert(rest.least > scheme.order - 0.5 and focus.least > scheme.order - 1, text)
  print(text)
end

return crossing
