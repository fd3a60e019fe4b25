-- The generic kernels round alike, so any bit in which they differ has leaked from
-- one lane to another, or from a lane that holds no cell in use.
local State = require "axil.core.state"
local bits = require "bits"
local formula = require "axil.trace.formula"
local kernel = require "axil.native.kernel"
local largest = require "largest"
local support = require "support"
local symbol = require "axil.trace.symbol"
local tables = require "axil.util.tables"
local trace = require "axil.trace"

local hole, string = axil.data.black_hole, axil.data.black_string
local pulse = axil.data.gaussian { amplitude = { 0.2, 0.1 }, width = 0.5 }

-- Rows start and end inside a vector.
local CASES = {
  ["a pulse, with a gauge's fields"] = { data = pulse, grid = { nr = 37, nz = 9, circle = 2 },
    gauge = axil.gauge.first_order_driver {} },
  ["a pulse at sixth order"] = { data = pulse, grid = { nr = 26, nz = 12, circle = 2 }, order = 6 },
  ["a moving hole"] = { data = hole { z = -1, speed = 0.5 }, steps = 12,
    grid = { nr = 47, nz = 128, z_uniform = true, z_scale = 5 } },
  ["a refined hole"] = { data = hole {}, grid = { nr = 32, nz = 32 },
    refine = { levels = 2, tolerance = 1 } },
  ["a refined string at sixth order"] = { data = string { radius = 0.5 }, order = 6,
    grid = { nr = 35, nz = 8, circle = 2 }, refine = { levels = 2, tolerance = 1 } },
  ["a hole in the paper's scheme"] = { scheme = "paper", data = hole { radius = 0.5 },
    grid = { nr = 47, nz = 47 }, gauge = axil.gauge.pretorius {} },
  ["a pulse in the reduced formulation"] = { scheme = "paper", formulation = "reduced",
    data = pulse, grid = { nr = 18, nz = 9, circle = 2 } },
}

local function measurements(sim)
  local found = { sim:norm "hamiltonian", sim:integral "rho", (sim:max "kretschmann") }
  if sim.parameters.scheme == "paper" then found[#found + 1] = sim:residual() end
  return found
end

local function evolved(case)
  local options, steps = tables.merged({ dimension = 5 }, case), case.steps or 2
  options.steps = nil
  local sim = axil.simulation(options)
  sim:evolve { steps = steps, quiet = true }
  local clone = sim:clone()
  for _, each in ipairs { sim, clone } do each:evolve { steps = 1, quiet = true } end
  return sim, clone
end

local function largest_difference(a, b)
  local first, second, worst = State.export(State.find(a)), State.export(State.find(b)), 0
  for _, name in ipairs { "g_tt", "g_rz", "P_W", "phi_im" } do
    for block, place in ipairs(first.blocks or { { leaf = true } }) do
      local x, y = first.field(name)(block), second.field(name)(block)
      for j = 1, place.leaf and x:shape() or 0 do
        local row = y:row(j)
        for i, value in ipairs(x:row(j)) do worst = largest(worst, math.abs(value - row[i])) end
      end
    end
  end
  return worst
end

describe("every kernel that this processor runs", function()
  it("includes each width, with the generic ones last", function()
    local all = kernel.available()
    assert.same({ { name = "generic2", lanes = 2 }, { name = "generic4", lanes = 4 },
      { name = "generic8", lanes = 8 } }, { table.unpack(all, #all - 2) })
    assert.not_matches("generic",
      support.run_axil({ "--version" }, { env = { AXIL_ISA = "" } }).stdout)
  end)

  it("takes a cosine in one way, however large the angles in the other lanes", function()
    local text = trace.formula { owner = "test", results = { "value" },
      f = function(r, z) return math.cos(10 * r + z) end,
      arguments = function(variable) return variable "r", variable "z" end }
    local function values(name)
      assert(kernel.choose(name))
      local sim <close> = axil.simulation { dimension = 5, data = pulse,
        grid = { nr = 16, nz = 2048, circle = 2, r_scale = 1 } }
      local graph = symbol.graph()
      return State.find(sim).evolution:on_cells(graph, { formula.read(graph, text).value.node })[1]
    end
    assert.is_true(values "generic4" == values "generic8")
  end)

  for title, case in pairs(CASES) do
    it("agrees with the others, and with its own clone, on " .. title, function()
      local all, reference = kernel.available(), nil
      for k = #all, 1, -1 do
        local name = all[k].name
        assert(kernel.choose(name))
        local sim, clone = evolved(case)
        assert.is_true(bits.same_state(sim, clone), name)
        reference = reference or sim
        if name:find "^generic" then
          assert.is_true(bits.same_state(reference, sim), name)
          assert.equal(bits.text(measurements(reference)), bits.text(measurements(sim)), name)
        else
          assert.near(0, largest_difference(reference, sim), 1e-12, name)
        end
      end
    end)
  end
end)
