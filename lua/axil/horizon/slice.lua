-- What the finder reads from a slice, as expressions in the fields.
local array = require "axil.native.array"
local calculus = require "axil.trace.calculus"
local geometry = require "axil.physics.geometry"
local matter = require "axil.physics.matter"
local model = require "axil.core.model"
local symbol = require "axil.trace.symbol"

local slice = {}

local d = calculus.derivative

---@class axil.SliceExpressions
---@field graph axil.Graph
---@field samples integer[] in the order of the structures in src/horizon/slice.h
---@field spreading axil.Symbol the expansion of the cylinder r = constant, over that in flat space

---@param v axil.Variables
---@param K axil.Value[]
---@param n integer
---@return axil.Value
local function spreading(v, K, n)
  local r, W, g_rz, g_zz = v "r", v "W", v "g_rz", v "g_zz"
  local tilt = g_rz / g_zz
  local function across(x) return d(x, "r") - tilt * d(x, "z") end
  local growth = (across(g_zz) / g_zz + n * across(W) / W) / 2 - d(tilt, "z") + n / r
  local theta = growth / math.sqrt(v "g_rr" - tilt * g_rz) - K[3] / g_zz - n * K[4]
  return theta * r * math.sqrt(W) * (1 / n)
end

---@param n integer
---@param traced_matter boolean without it, the kernels need not run the traced functions
---@return axil.SliceExpressions
local function build(n, traced_matter)
  local graph, samples = symbol.graph(), {}
  local function v(name)
    return name:find "^X_" and not traced_matter and 0 or symbol.variable(graph, name)
  end
  local function add(value) samples[#samples + 1] = symbol.node(graph, value) end
  for _, derivative in ipairs { "", ",r", ",z" } do
    for _, name in ipairs { "g_rr", "g_rz", "g_zz", "W" } do add(v(name .. derivative)) end
  end
  local K = geometry.extrinsic_curvature(v)
  for _, component in ipairs(K) do add(component) end
  add(v "alpha")
  local normal, r, z = geometry.normal(v), geometry.BASIS.r, geometry.BASIS.z
  for _, pair in ipairs { { normal, normal }, { normal, r }, { normal, z }, { r, r }, { r, z },
    { z, z } } do
    add(matter.stress(v, pair[1], pair[2]))
  end
  return { graph = graph, samples = samples, spreading = spreading(v, K, n) }
end

---@type table<integer, axil.SliceExpressions> by n, or by -n with traced matter
local built = {}

---@param state axil.State
---@return axil.SliceExpressions
function slice.expressions(state)
  local key = state.setting.n * (state.saved.equations.matter and -1 or 1)
  built[key] = built[key] or build(state.setting.n, key < 0)
  return built[key]
end

---A list of values for each of some fields, at the points of a curve.
---@param state axil.State
---@param curve axil.Polyline
---@param names string[]
---@return number[] ...
function slice.fields_on(state, curve, names)
  local graph, nodes, lists = symbol.graph(), {}, {}
  for k, name in ipairs(names) do nodes[k] = graph:variable(name) end
  local values = model.accepted(state.evolution:at_points(graph, nodes, array.new(curve.r),
    array.new(curve.z), true))
  for k, column in ipairs(values) do lists[k] = column:row(1) end
  return table.unpack(lists)
end

return slice
