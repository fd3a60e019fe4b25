-- Matter, as gravity knows it: by its summed stress tensor, in the form of src/einstein/stress.h.
local fields = require "axil.physics.fields"
local formula = require "axil.trace.formula"
local geometry = require "axil.physics.geometry"
local symbol = require "axil.trace.symbol"
local tables = require "axil.util.tables"

local matter = { PREFIX = "matter.", RESULTS = { "X_tt", "X_tr", "X_tz", "X_rr", "X_rz", "X_zz",
  "U" } }

---X_ab u^a w^b. For null vectors, that is T_ab u^a w^b.
---@param v axil.Variables
---@param u axil.Vector
---@param w axil.Vector
---@return axil.Value
function matter.stress(v, u, w)
  local sum = geometry.contract(function(ab) return v("X_" .. ab) end, u, w)
  for _, part in ipairs { v "phi_re", v "phi_im" } do
    sum = sum + geometry.along(u, part) * geometry.along(w, part)
  end
  return sum
end

---@param v axil.Variables
---@return axil.Value
function matter.isotropic_stress(v)
  return v "V" + v "U"
end

---@class axil.MatterModel
---@field fields table<string, table> as a gauge's, and each with a `weight`
---@field stress function of p; T_tt, T_tr, T_tz, T_rr, T_rz, T_zz and T^w_w along the sphere

---@param given axil.MatterModel
---@param setting axil.Setting
---@return axil.System, axil.Formula initial
function matter.trace(given, setting)
  local graph, made = symbol.graph(), { fields = {}, values = {}, initial = {} }
  local scope = { setting = setting, fields = {}, derivatives = true,
    reason = "it is computed from the matter" }
  for name in pairs(given.fields) do scope.fields[name] = matter.PREFIX .. name end
  for _, name in ipairs(tables.sorted_keys(given.fields)) do
    fields.add(made, name, given.fields[name], scope, graph, "matter")
  end
  scope.owner = "the matter's stress"
  local T = fields.trace(scope, given.stress, { "tt", "tr", "tz", "rr", "rz", "zz", "w" }, graph)
  local function v(name) return symbol.variable(graph, name) end
  for _, ab in ipairs { "tt", "tr", "tz", "rr", "rz", "zz" } do
    made.values["X_" .. ab] = T[ab] - v("g_" .. ab) * T.w
  end
  made.values.U = (T.w - geometry.trace(v, function(ab) return T[ab] end)) / 2
  return { formula = formula.write(graph, made.values), fields = made.fields },
    formula.write(graph, made.initial)
end

return matter
