-- Random functions, traced and differentiated, against plain Lua. AXIL_SEED picks other ones.
local calculus = require "axil.trace.calculus"
local dual = require "dual"
local evolution = require "axil.native.evolution"
local formula = require "axil.trace.formula"
local kernel = require "axil.native.kernel"
local symbol = require "axil.trace.symbol"
local trace = require "axil.trace"

local SEED = math.tointeger(os.getenv("AXIL_SEED")) or 1
local FUNCTIONS, POINTS, TIME = 250, 6, 0.7
local AXES = { "t", "r", "z" }

-- Each # is an operand. Every one is finite for finite operands, short of overflow.
local FORMS = {
  "# + #", "# + #", "# - #", "# - #", "# * #", "# * #", "# * # + #", "# - # * #", "# * # - #",
  "-#", "# / (1 + # ^ 2)", "# / 3", "2 / (3 + math.sin(#))", "# ^ 2", "# ^ 3", "# ^ 0",
  "(0.5 + math.abs(#)) ^ -3", "(1 + # ^ 2) ^ 0.5", "(1 + # ^ 2) ^ -0.5", "math.abs(#) ^ 1.7",
  "(2 + math.cos(#)) ^ math.sin(#)", "# % 1.3", "# % (-2 + math.sin(#))", "# // 0.7",
  "math.fmod(#, 1.3)", "math.floor(#)", "math.ceil(#)", "math.abs(#)", "math.sqrt(math.abs(#))",
  "math.exp(-math.abs(#))", "math.log(1 + # ^ 2)", "math.sin(#)", "math.cos(#)", "math.tanh(#)",
  "math.log(math.sqrt(2 + math.sin(#)) * (-1 - # ^ 2) / (math.cos(#) - 2))", "math.atan(#)",
  "math.atan(#, 2 + math.sin(#))", "math.atan(1 + # ^ 2, #)", "math.tan(math.sin(#))",
  "math.asin(0.9 * math.sin(#))", "math.acos(0.9 * math.cos(#))", "math.sinh(math.atan(#))",
  "math.cosh(math.atan(#))", "math.max(#, #)", "math.min(#, #)",
}
local COMPARISONS = { "<", "<=", ">", ">=" }
local CONSTANTS = { "0.0", "1.0", "(-1.0)", "2.0", "0.5", "(-0.37)", "2.9" }

local function pick(list) return list[math.random(#list)] end

local function expression(names, depth)
  if depth == 0 or math.random() < 0.15 then
    return math.random() < 0.2 and pick(CONSTANTS) or pick(names)
  end
  return "(" .. pick(FORMS):gsub("#", function() return expression(names, depth - 1) end) .. ")"
end

-- Locals are used again, so values are shared and outlive others.
local function random_source()
  local names, lines = { "t", "r", "z", "r", "z" }, { "local t, r, z = ..." }
  local function condition()
    return ("%s %s %s"):format(expression(names, 1), pick(COMPARISONS), expression(names, 1))
  end
  for k = 1, math.random(0, 4) do
    local name = "v" .. k
    lines[#lines + 1] = ("local %s = %s"):format(name, expression(names, 2))
    names[#names + 1] = name
    if math.random() < 0.4 then
      lines[#lines + 1] = ("if %s then %s = %s elseif %s then return %s end"):format(
        condition(), name, expression(names, 2), condition(), expression(names, 2))
    end
  end
  lines[#lines + 1] = ("return %s + %s"):format(names[#names], expression(names, 3))
  return table.concat(lines, "\n")
end

-- The value and its three derivatives in plain Lua, and how far round-off could move each.
local function expected_at(source, at)
  local on_duals = assert(load(source, "=dual", "t", { math = dual.math }))
  local wanted, slack = { assert(load(source))(table.unpack(at)) }, { 0, 0, 0, 0 }
  for axis = 1, 3 do
    local arguments = {}
    for k = 1, 3 do arguments[k] = dual.new(at[k], k == axis and 1 or 0) end
    for trial = 0, 3 do
      dual.noise = trial == 0 and 0 or 1e-12
      local value, slope = dual.parts(on_duals(table.unpack(arguments)))
      wanted[1 + axis] = wanted[1 + axis] or slope
      slack[1] = slack[1] + math.abs(value - wanted[1]) / 3
      slack[1 + axis] = slack[1 + axis] + math.abs(slope - wanted[1 + axis])
    end
  end
  return wanted, slack
end

local function grids()
  local made = {}
  for _, each in ipairs(kernel.available()) do
    assert(kernel.choose(each.name))
    -- A row is longer than the longest strip, and ends inside a vector.
    made[each.name] = assert(evolution.new { n = 2, coupling = 1, order = 4, nr = 67, nz = 8,
      r_scale = 0.7, z_scale = 1, stretch = 0.1, half_circle = 2, damping_trace = 1 })
    made[each.name]:set_clock(TIME, 0, 0)
  end
  return made
end

it("random functions and their derivatives agree with plain Lua, seed " .. SEED, function()
  math.randomseed(SEED)
  local machines = grids()
  local rs, zs = machines.baseline:axis("r"):row(1), machines.baseline:axis("z"):row(1)
  local sharp, worst, branching = 0, 0, 0

  for _ = 1, FUNCTIONS do
    local source = random_source()
    local text = trace.formula { owner = source, f = assert(load(source)), results = { "value" },
      arguments = function(variable) return variable "t", variable "r", variable "z" end }
    branching = branching + (text:find("select") and 1 or 0)
    local graph = symbol.graph()
    local values = { formula.read(graph, text).value }
    local nodes = { values[1].node }
    for k, axis in ipairs(AXES) do
      values[1 + k] = calculus.partial(values[1], axis)
      nodes[1 + k] = values[1 + k].node
    end
    local on_cells = {}
    for name, machine in pairs(machines) do on_cells[name] = machine:on_cells(graph, nodes) end

    for _ = 1, POINTS do
      local i, j = math.random(#rs), math.random(#zs)
      local wanted, slack = expected_at(source, { TIME, rs[i], zs[j] })
      for k, value in ipairs(values) do
        local scale = 1 + math.abs(wanted[k])
        -- Elsewhere the point is on a jump, or the function is too steep to tell anything.
        if slack[k] < 1e-9 * scale then
          sharp = sharp + 1
          local found = { scalar = symbol.evaluate(value, { t = TIME, r = rs[i], z = zs[j] }) }
          for name, arrays in pairs(on_cells) do found[name] = arrays[k]:row(j)[i] end
          for name, number in pairs(found) do
            local difference = math.abs(number - wanted[k])
            worst = math.max(worst, difference / scale)
            assert(difference <= 1e-13 * scale + slack[k],
              ("%s gives %.17g, not %.17g, for d_%s at r = %.17g, z = %.17g of\n%s"):format(name,
                number, wanted[k], AXES[k - 1] or "none", rs[i], zs[j], source))
          end
        end
      end
    end
  end

  print(("%d numbers from %d functions, %d with branches; the worst relative error is %.2g")
    :format(sharp, FUNCTIONS, branching, worst))
  assert.is_true(sharp > 0.9 * 4 * FUNCTIONS * POINTS)
  assert.is_true(branching > FUNCTIONS / 3)
end)
