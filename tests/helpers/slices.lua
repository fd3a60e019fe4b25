-- Time-symmetric vacuum slices with known horizons, for the finder's tests and timings.
local State = require "axil.core.state"
local definition = require "axil.physics.data"
local model = require "axil.core.model"
local symbol = require "axil.trace.symbol"

local slices = {}

local function coordinates()
  local graph = symbol.graph()
  return graph, symbol.variable(graph, "r"), symbol.variable(graph, "z")
end

-- A simulation with G = 1 whose fields are metric(r, z, setting), and its state.
function slices.new(dimension, grid, scale, metric)
  local shape = { scale = scale, extent = { r = scale, z = scale } }
  local data = definition.new("test", function(setting)
    return { shape = shape, parameters = {}, fill = function(evolution)
      local graph, r, z = coordinates()
      model.assign(evolution, graph, metric(r, z, setting))
      return { mass = 0, error = 0 }
    end }
  end)
  local sim = axil.simulation { dimension = dimension, grid = grid, G = 1, data = data,
    gauge = axil.gauge.harmonic {} }
  return sim, State.find(sim)
end

-- Brill-Lindquist holes { z, size }: alone, each has its horizon at the coordinate radius `size`.
-- With periodic z they have images, summed in closed form in five dimensions.
function slices.holes(dimension, grid, holes, scale)
  return slices.new(dimension, grid, scale or 0.5, function(r, z, setting)
    local U, n = 1, setting.n
    for _, hole in ipairs(holes) do
      if setting.circle then
        assert(dimension == 5)
        local k = 2 * math.pi / setting.circle
        local decay = math.exp(-k * r)
        U = U + hole[2] ^ 2 * k / (2 * r) * (1 - decay ^ 2)
          / (1 + decay ^ 2 - 2 * decay * math.cos(k * (z - hole[1])))
      else
        U = U + (hole[2] ^ 2 / (r ^ 2 + (z - hole[1]) ^ 2)) ^ (n / 2)
      end
    end
    return { g_rr = U ^ (4 / n), g_zz = U ^ (4 / n), W = U ^ (4 / n) }
  end)
end

-- Leaves no numbers within `radius` of the point z on the axis, as excision does.
function slices.blank(state, centre, radius)
  local graph, r, z = coordinates()
  local inside = symbol.apply("less", r ^ 2 + (z - centre) ^ 2, radius ^ 2)
  model.assign(state.evolution, graph,
    { g_zz = symbol.apply("select", inside, 0 / 0, symbol.variable(graph, "g_zz")) })
end

return slices
