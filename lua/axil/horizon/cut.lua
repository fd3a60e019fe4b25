-- The surface at which a hole is excised: its horizon, shrunk.
local array = require "axil.core.array"
local model = require "axil.simulation.model"
local surface = require "axil.horizon.surface"
local symbol = require "axil.trace.symbol"

local cut = {}

-- A sharp peak in g_rr grows just inside a young horizon, so at first the cut keeps close to it.
local YOUNG_FRACTION = 0.85
local YOUNG_UNTIL, MATURE_FROM = 2, 5 -- ages, in radii
local GAP = 2 -- the fewest cells between the cut and the horizon
local SLACK = 0.02 -- of its radius, by which a horizon may draw back before the cut does
local SMALLEST = 0.35 -- a cut that is a smaller fraction of the horizon removes nothing of use
local LAST_CELLS = 8 -- next to infinity, which always stay

---@alias axil.Curve { r: number[], z: number[] }

---@param positions number[] ascending
---@param limit number
---@return integer
local function count_below(positions, limit)
  local low, high = 0, #positions
  while low < high do
    local middle = (low + high + 1) // 2
    if positions[middle] < limit then low = middle else high = middle - 1 end
  end
  return low
end

---@param own axil.State
---@param axis "r" | "z"
---@param position number
---@return number
local function cell_size(own, axis, position)
  local positions, widths = own.evolution:axis(axis)
  position = axis == "z" and surface.wrap(position, own.setting.circle) or position
  if own.setting.reflect then position = math.abs(position) end
  return widths:row(1)[math.max(1, count_below(positions:row(1), position))]
end

---How many cells of the local size make up a horizon's radius, in r and in z.
---@param own axil.State
---@param horizon axil.Surface
---@return number across, number along
function cut.resolution(own, horizon)
  if horizon.topology == "cylinder" then
    return horizon.least_radius / cell_size(own, "r", horizon.least_radius), math.huge
  end
  local up, down = surface.radius(horizon, 0), surface.radius(horizon, math.pi)
  local out = surface.radius(horizon, math.pi / 2)
  return out / cell_size(own, "r", out),
    math.min(up / cell_size(own, "z", horizon.z + up), down / cell_size(own, "z", horizon.z - down))
end

---Where to cut, as a fraction of a horizon's coordinate radius.
---@param own axil.State
---@param horizon axil.Surface
---@return number fraction, number cell the largest on the horizon, as a fraction too
local function fraction_of(own, horizon)
  local wanted, cell = own.saved.parameters.excision, 1 / math.min(cut.resolution(own, horizon))
  local age = (own.evolution:clock() - own.saved.tracking.born) / horizon.areal_radius
  local youth = math.max(0, math.min(1, (MATURE_FROM - age) / (MATURE_FROM - YOUNG_UNTIL)))
  return math.min(youth * YOUNG_FRACTION + (1 - youth) * wanted, 1 - GAP * cell), cell
end

---@param horizon axil.Outline
---@param curve axil.Curve the horizon's
---@param fraction number of its coordinate radius
---@return axil.Curve
local function shrunk(horizon, curve, fraction)
  local r, z = {}, {}
  for k, height in ipairs(curve.z) do
    if horizon.topology == "sphere" then
      r[k], z[k] = fraction * curve.r[k], horizon.z + fraction * (height - horizon.z)
    else
      local depth, n_r, n_z = (1 - fraction) * curve.r[k], surface.normal(curve, k)
      r[k], z[k] = curve.r[k] - depth * n_r, height - depth * n_z
    end
  end
  return { r = r, z = z }
end

---How far from the axis a curve first crosses a height; 0 if the axis is outside it there.
---@param curve axil.Curve
---@param z number
---@return number
local function reach_at(curve, z)
  local heights, nearest, inside = curve.z, math.huge, false
  for k = 2, #heights do
    local from, to = heights[k - 1], heights[k]
    if (from < z) ~= (to < z) then
      local r = curve.r[k - 1] + (curve.r[k] - curve.r[k - 1]) * (z - from) / (to - from)
      nearest, inside = math.min(nearest, r), not inside
    end
  end
  return inside and nearest or 0
end

---Raises each row's count to the number of its cells within a shrunken horizon.
---@param own axil.State
---@param rows integer[]
---@param horizon axil.Surface
---@param curve axil.Curve
local function cover(own, rows, horizon, curve)
  local rs, round = own.evolution:axis("r"):row(1), horizon.topology == "sphere"
  local centre = round and horizon.z or 0
  for j, z in ipairs(own.evolution:axis("z"):row(1)) do
    local height = surface.wrap(z - centre, own.setting.circle)
    if not round or math.abs(height) < horizon.greatest_radius then
      local cells = math.min(count_below(rs, reach_at(curve, centre + height)), #rs - LAST_CELLS)
      rows[j] = math.max(rows[j], cells)
    end
  end
end

---Moves the cut to follow the horizons. The slack keeps a still hole's cut still.
---@param own axil.State
---@param horizons axil.Surface[]
---@param lost? table<axil.Surface, boolean> those not found again, perhaps for lack of room
function cut.follow(own, horizons, lost)
  local saved, must, may = own.saved, {}, {}
  for j = 1, saved.parameters.grid.nz do must[j], may[j] = 0, 0 end
  for _, horizon in ipairs(horizons) do
    local curve, fraction, cell = surface.curve(horizon), fraction_of(own, horizon)
    if lost and lost[horizon] then fraction = fraction - cell end
    if fraction >= SMALLEST then cover(own, must, horizon, shrunk(horizon, curve, fraction)) end
    fraction = math.max(SMALLEST, fraction + SLACK)
    cover(own, may, horizon, shrunk(horizon, curve, fraction))
  end
  for j, cells in ipairs(saved.cut or {}) do
    must[j] = math.max(must[j], math.min(cells, may[j]))
  end
  saved.cut = own.evolution:excise(must)
end

---How many cells a cylinder has crossed, where it has crossed the most.
---@param own axil.State
---@param horizon axil.Surface
---@param before axil.Surface the same horizon a little earlier
---@return number
function cut.travel(own, horizon, before)
  local curve, earlier, most = surface.curve(horizon), surface.curve(before), 0
  for k, z in ipairs(curve.z) do
    local r, n_r, n_z = curve.r[k], surface.normal(curve, k)
    local cell = math.max(n_r * cell_size(own, "r", r), math.abs(n_z) * cell_size(own, "z", z))
    most = math.max(most, n_r * math.abs(r - surface.width_at(earlier, z)) / cell)
  end
  return most
end

---The fastest that light moves outward just outside the cut, relative to the cut, as a fraction of
---its speed inward. It is negative where the light cones point inward.
---@param own axil.State
---@param horizon axil.Surface
---@param before axil.Surface the same horizon a little earlier
---@param interval number the time since then
---@return number? nothing, if no point could be measured
function cut.outflow(own, horizon, before, interval)
  local fraction, cell = fraction_of(own, horizon)
  fraction = fraction + SLACK + cell
  local curve = shrunk(horizon, surface.curve(horizon), fraction)
  local graph, nodes = symbol.graph(), {}
  for k, name in ipairs { "alpha", "beta_r", "beta_z", "g_rr", "g_rz", "g_zz" } do
    nodes[k] = graph:variable(name)
  end
  local values = model.accepted(own.evolution:at_points(graph, nodes, array.new(curve.r),
    array.new(curve.z), true))
  for k, column in ipairs(values) do values[k] = column:row(1) end
  local alpha, beta_r, beta_z, g_rr, g_rz, g_zz = table.unpack(values)

  local worst, round = nil, horizon.topology == "sphere"
  local moved = round and surface.wrap(horizon.z - before.z, own.setting.circle) or 0
  local earlier = not round and shrunk(before, surface.curve(before), fraction)
  for k = 2, #curve.z - 1 do
    local turn, angle = round and 1 or -1, math.pi * (k - 1) / (#curve.z - 1)
    local n_r = turn * (curve.z[k - 1] - curve.z[k + 1])
    local n_z = turn * (curve.r[k + 1] - curve.r[k - 1])
    local grown = earlier and curve.r[k] - surface.width_at(earlier, curve.z[k])
      or fraction * (surface.radius(horizon, angle) - surface.radius(before, angle))
    local advance = moved * n_z
      + grown * (round and n_r * math.sin(angle) + n_z * math.cos(angle) or n_r)
    local drift = beta_r[k] * n_r + beta_z[k] * n_z + advance / interval
    local light = alpha[k] * math.sqrt((g_zz[k] * n_r ^ 2 - 2 * g_rz[k] * n_r * n_z
      + g_rr[k] * n_z ^ 2) / (g_rr[k] * g_zz[k] - g_rz[k] ^ 2))
    local outward = (light - drift) / (light + math.abs(drift))
    if outward >= (worst or -1) then worst = outward end
  end
  return worst
end

return cut
