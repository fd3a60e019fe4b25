local Interpolant = require "axil.series.interpolant"
local array = require "axil.native.array"
local conformal = require "axil.data.conformal"
local definition = require "axil.physics.data"
local errors = require "axil.util.errors"
local geometry = require "axil.physics.geometry"
local manual = require "axil.util.manual"
local model = require "axil.core.model"
local schema = require "axil.util.schema"
local structure = require "axil.data.star_structure"
local symbol = require "axil.trace.symbol"

local NAME = "axil.data.boson_star"

local options = schema.options(NAME, {
  { "amplitude", schema.number { min = 1e-100, max = 1e100 }, required = true,
    doc = "|Phi| at the centre." },
  { "nodes", schema.integer { min = 0, max = 8 }, default = 0,
    doc = "How often the field crosses zero: 0 for the ground state." },
  { "perturbation", schema.number { min = -0.2, max = 0.2 }, default = 0,
    doc = "Strengthens the field by this fraction and solves the constraint again, which makes the "
      .. "star pulsate." },
})

local STEP = 0.01

---@param potential axil.Formula
---@return fun(phi2: number): number, number
local function on_numbers(potential)
  local V, dV = model.potential_at(potential, symbol.variable(symbol.graph(), "r"))
  local graph, nothing, z = V.graph, {}, array.new { 0 }
  return function(phi2)
    local r = array.new { phi2 }
    return graph:tabulate(V.node, nothing, r, z):sum(), graph:tabulate(dV.node, nothing, r, z):sum()
  end
end

---@param checked { amplitude: number, nodes: integer, perturbation: number }
---@param setting axil.Setting
---@param potential axil.Formula
---@return axil.Star, number error
local function solve(checked, setting, potential)
  local evaluate = on_numbers(potential)
  local mass2 = 2 * select(2, evaluate(0))
  if mass2 <= 0 then
    errors.raise("%s: a star needs a massive field; give the simulation a 'potential', such as "
      .. "function(phi2) return phi2 / 2 end", NAME)
  end
  local problem = { p = setting.n + 1, coupling = 8 * math.pi * setting.G, potential = evaluate,
    length = 1 / math.sqrt(mass2), amplitude = checked.amplitude, nodes = checked.nodes,
    factor = 1 + checked.perturbation }
  local star, rough = structure.solve(problem, STEP), structure.solve(problem, 2 * STEP)
  local uncertainty = star and rough and star.omega ^ 2 < mass2
    and math.abs(rough.far_q / star.far_q - 1) / 15 + star.tail or math.huge
  if uncertainty ~= uncertainty or uncertainty > conformal.WORST_ERROR then
    errors.raise("%s: shooting found no star with 'amplitude' = %g in this potential", NAME,
      checked.amplitude)
  elseif uncertainty > 10 * conformal.WANTED_ERROR then
    errors.warn("the boson star was solved only to about %.0e", uncertainty)
  end
  return assert(star), uncertainty
end

---@param star axil.Star
---@param evolution axil.Evolution
local function fill(star, evolution)
  local graph, farthest = symbol.graph(), star.X[#star.X]
  local function assign(profile, fields)
    local curve = Interpolant.new(star.X, star[profile])
    model.assign(evolution, graph, fields, function(r_cells, z_cells)
      local rs, zs, values = r_cells:row(1), z_cells:row(1), {}
      for _, z in ipairs(zs) do
        for _, r in ipairs(rs) do
          values[#values + 1] = curve:value(math.min(math.sqrt(r ^ 2 + z ^ 2), farthest))
        end
      end
      return array.new(values, #zs)
    end)
  end
  local function v(name) return symbol.variable(graph, name) end
  local given, r, z, W = v "given", v "r", v "z", v "W"
  local stretch = (given - W) / (r ^ 2 + z ^ 2)
  assign("W", { W = given })
  assign("radial",
    { g_rr = W + stretch * r ^ 2, g_rz = stretch * r * z, g_zz = W + stretch * z ^ 2 })
  assign("alpha", { g_tt = -given ^ 2 })
  assign("phi", { phi_re = given, P_phi_im = star.omega * given })
end

---The first and the last radius at which the field passes 1 / e of a peak.
---@param star axil.Star
---@return number core, number extent
local function sizes_of(star)
  local core, extent, peak = nil, nil, star.phi[1]
  for k = 2, #star.X do
    local size = math.abs(star.phi[k])
    if size > math.abs(star.phi[k - 1]) then peak = size end
    if size >= peak / math.exp(1) then extent = star.X[k] else core = core or extent end
  end
  ---@cast core number
  ---@cast extent number
  return core, extent
end

return manual.define({
  usage = NAME .. " { amplitude = 0.05, nodes = 0 } -> data",
  doc = "A round, stationary star of the scalar field, Phi = phi(R) exp(i omega t), for the "
    .. "simulation's dimension, G and potential. sim.parameters.data.omega is its frequency. It is "
    .. "built in harmonic coordinates. That is its default gauge, in which the metric is still.",
  options = options,
  example = [[
local sim = axil.simulation { dimension = 4, G = 1, grid = { nr = 48, nz = 48 },
  potential = function(phi2) return phi2 / 2 end, data = axil.data.boson_star { amplitude = 0.05 } }
print(sim:mass(), sim:noether_charge(), sim.parameters.data.omega)]],
}, function(given)
  local checked = options:check(given)
  return definition.new("boson_star", function(setting, potential)
    definition.require_line(NAME, setting)
    local star, uncertainty = solve(checked, setting, potential)
    local core, extent = sizes_of(star)
    local p = setting.n + 1
    return {
      shape = { scale = core, extent = { r = extent, z = extent }, frequency = star.omega },
      parameters = { amplitude = checked.amplitude, nodes = checked.nodes,
        perturbation = checked.perturbation, omega = star.omega },
      source = function() return 0, 0, 0 end,
      fill = function(evolution)
        fill(star, evolution)
        return { mass = p * geometry.sphere_area(p) * star.far_q / (16 * math.pi * setting.G),
          error = uncertainty }
      end,
    }
  end)
end)
