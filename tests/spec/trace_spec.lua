local calculus = require "axil.trace.calculus"
local expect = require "expect"
local formula = require "axil.trace.formula"
local symbol = require "axil.trace.symbol"
local tracing = require "tracing"

local SAMPLES = { -7.3, -2, -0.6, 0, 0.25, 1, 1.5, 4.1 }

local function assert_traces(f)
  local value
  assert.same({}, expect.warnings(function() value = tracing.expression(f) end))
  local compared = 0
  for _, r in ipairs(SAMPLES) do
    for _, z in ipairs(SAMPLES) do
      local plain = f(r + 0.0, z + 0.0)
      if math.abs(plain) < math.huge then
        compared = compared + 1
        local traced = symbol.evaluate(value, { r = r, z = z })
        assert(math.abs(traced - plain) <= 1e-14 * (1 + math.abs(plain)),
          ("at (%g, %g): %.17g, not %.17g"):format(r, z, traced, plain))
      end
    end
  end
  assert.is_true(compared >= 16)
end

local function of_body(body)
  return (tracing.load("local kept, list = nil, { 1, 2, 3 }\nreturn function(x, y)\n" .. body
    .. "\nend"))
end

local function refusal(f)
  local message
  expect.warnings(function() message = expect.error_of(tracing.formula, f) end)
  return message
end

describe("a traced function", function()
  for _, body in ipairs {
    "return 3",
    "return x",
    "return -x + 2 * y - x / (y - 3) - (1 - x) * -y",
    "return x ^ 2 + x ^ -3 + x ^ 0 + y ^ 65 + y ^ 7",
    "return x ^ 0.5 + x ^ -0.5 + x ^ y + 2 ^ y + x ^ 1.5",
    "return x % 0.1 + x % -1.5 + 7 % y + x % y",
    "return x // 2 + x // -1.5 + 7 // y + x // y",
    "return '2' * x + y / '0.5'",
    "return 2 * (3 * x) - 6 * x + (x ^ 3 - x * x * x) / 100",
    "return math.log(x, 2) + math.log(x, 10) + math.log(3, x) + math.atan(x)",
    "local whole, part = math.modf(x) return 10 * whole + part",
    "return math.max(x, y, 1, 0.5) + 10 * math.min(2, 3, y, x) + math.max(x)",
    "return math.type(x) == 'float' and x or 0",
    "local sum = 0 for k = 1, 20 do sum = sum + math.cos(k * x) / k end return sum",
    "local sum = 0 for k, c in ipairs(list) do sum = sum + c * x ^ k end return sum",
    "local function fall(k) return k == 0 and 1 or x * fall(k - 1) / k end return fall(6)",
    "scratch = x * y return scratch + 1",
    "if x > 1 then return y elseif x > 0 then if y <= x then return 1 end return 2 end return 3",
    "if x < 1 then return y elseif x >= 1 then return -y end",
    "if x < y then return 1 elseif y <= x then return 2 end",
    "if x <= 0 then return 1 elseif x > 0 and x < 2 then return 2 elseif x >= 2 then return 3 end",
    "if x < x then return nil elseif x <= x then return y end",
    "return x > 0 and y > 0 and x * y or not (x >= y) and 1 or 2",
    "return (x > 0) == (y > 0) and 1 or -1",
    "return x > 0 and math.log(x) or 0",
    "local k = 0 for edge = -20, 20 do if x > edge / 4 then k = k + 1 end end return k",
    "local k = 1 while k < 3 and x > k do k = k + 1 end return list[k]",
    "local sorted = { x, y, 1 } table.sort(sorted) return sorted[2]",
    "return coroutine.wrap(function() coroutine.yield(x > 0 and x or y) end)()",
    "return select(2, pcall(function() return x < y and x or 2 * y end))",
    "local memo = {} memo[x] = memo[x] or math.exp(x) return memo[x] + memo[x]",
  } do
    it("may " .. body, function() assert_traces(of_body(body)) end)
  end

  it("may call every function of the math library that makes sense", function()
    local refused = { random = true, randomseed = true, tointeger = true, ult = true, frexp = true }
    local binary = { atan = true, atan2 = true, fmod = true, pow = true, max = true, min = true }
    for name, f in pairs(math) do
      if refused[name] then
        assert.matches("trace", refusal(function(x) return (f(x, x)) end))
      elseif binary[name] then
        assert_traces(function(x, y) return f(x, y) end)
      elseif type(f) == "function" and name ~= "type" then
        assert_traces(function(x) return (f(x, name == "ldexp" and 3 or nil)) end)
      end
    end
  end)

  it("leaves the math library as it was for numbers", function()
    assert.equal("integer", math.type(math.floor(2.5)))
    assert.equal("integer", math.type(math.max(1, 2)))
    assert.error_matches(function() math.exp({}) end, "bad argument #1 to 'exp'")
    math.randomseed(5)
    local drawn = math.random()
    math.randomseed(5)
    tracing.formula(function(x) return math.floor(x) end)
    assert.equal(drawn, math.random())
  end)

  it("may trace another, and may be suspended while another is traced", function()
    assert_traces(function(x)
      local inner = tracing.expression(function(a) return a + 2 end)
      return x < 1 and symbol.evaluate(inner, { r = 3 }) or x
    end)
    local function traced_in_turns(f)
      return coroutine.wrap(function()
        return tracing.formula(function(x, y) coroutine.yield() return f(x, y) end)
      end)
    end
    local functions = { of_body "return x < 1 and y or x", of_body "return y > x and 2 or y" }
    local resume, texts = { traced_in_turns(functions[1]), traced_in_turns(functions[2]) }, {}
    repeat
      for k = 1, 2 do texts[k] = texts[k] or resume[k]() end
    until texts[1] and texts[2]
    for k = 1, 2 do assert.equal(tracing.formula(functions[k]), texts[k]) end
  end)

  it("has a finite slope where a root of it is level", function()
    for _, body in ipairs { "math.sqrt(math.max(x, 0))", "math.max(x, 0) ^ 0.3",
      "math.asin(math.min(-x, 1))", "math.max(x, 0) ^ (1 + x * x)" } do
      local slope = calculus.partial(tracing.expression(of_body("return " .. body)), "r")
      assert.equal(0, symbol.evaluate(slope, { r = -2 }), body)
    end
    local steep = calculus.partial(tracing.expression(of_body "return math.sqrt(x)"), "r")
    assert.equal(math.huge, symbol.evaluate(steep, { r = 0 }))
  end)
end)

describe("what cannot be traced", function()
  local AT_DEFINITION, IN_BODY = 2, 3
  for _, case in ipairs {
    { "return x == y and 1 or 0", IN_BODY, "write math.abs(a - b) <" },
    { "return x & 1", IN_BODY, "use arithmetic, // and %" },
    { "return #('x = ' .. x)", IN_BODY, "print numbers outside the function" },
    { "return #x", IN_BODY, "has no length" },
    { "return x.alpha", IN_BODY, "has no field 'alpha'" },
    { "return x(1 + y)", IN_BODY, "write * to multiply" },
    { "return x * misspelt", IN_BODY, "look for a misspelt name" },
    { "return #('%g'):format(x)", IN_BODY, "the math library alone" },
    { "for _ = 1, x do end", IN_BODY, "loop up to a fixed number" },
    { "return 1 + math.tointeger(x)", IN_BODY, "use math.floor" },
    { "return 2 * list[math.floor(x)]", IN_BODY, "choose with 'if'" },
    { "return y * list[math.floor(x)]", IN_BODY, "which needs 'if'" },
    { "if x < 0 then error('negative') end return x", IN_BODY, "follows every branch" },
    { "while x > 1 do x = x / 2 end return x", IN_BODY, "loop a fixed number of times" },
    { "return x + 1e-20 * math.random()", IN_BODY, "Draw the numbers outside" },
    { "return math.random(1000000) > 1 and x or y", IN_BODY, "Draw the numbers outside" },
    { "kept = kept or x return kept * y", IN_BODY, "kept from an earlier call" },
    { "if x < (kept or 9) then kept = x end return y", IN_BODY, "kept from an earlier call" },
    { "local d = x - (kept or x) kept = x return d", IN_BODY, "kept from an earlier call" },
    { "pcall(function() return x == y end) return x", IN_BODY, "write math.abs(a - b) <" },
    { "pcall(function() while x > 1 do x = x / 2 end end) return x", IN_BODY, "256 ways" },
    { "kept = (kept or 0) + 1e-14 return x * (1 + kept)", AT_DEFINITION, "Keep counters" },
    { "return x + os.clock()", AT_DEFINITION, "Keep counters, clocks" },
    { "return list[math.floor(x)] or 0", AT_DEFINITION, "a table look-up" },
    { "return 1e-12 * (list[math.floor(x)] or 0)", AT_DEFINITION, "a table look-up" },
    { "return ({ [7] = 1 })[math.floor(x)] or y", AT_DEFINITION, "a table look-up" },
    { "return math.floor(x) == 2 and 1 or 0", AT_DEFINITION, "in place of ==" },
    { "return math.max(x, 20) ~= 20 and 1 or 0", AT_DEFINITION, "in place of ==" },
    { "return type(x) == 'number' and x or 0", AT_DEFINITION, "type()" },
    { "if x > 50 then return tonumber(y) or 0 end return y", AT_DEFINITION, "type()" },
    { "return tonumber(tostring(x)) or 0", AT_DEFINITION, "tostring" },
    { "return pcall(string.format, '%g', x) and x or 0", AT_DEFINITION, "on plain numbers" },
    { "return x > 0", AT_DEFINITION, "must return one number (value), but its result 1 is true" },
    { "return x, y", AT_DEFINITION, "its result 2 is a traced" },
    { "if x < 1 then return 1 elseif x > 1 then return 2 end", AT_DEFINITION, "every branch" },
  } do
    local body, line, advice = table.unpack(case)
    it("is refused: " .. body, function()
      local message = refusal(of_body(body))
      assert.matches("^case%d+%.lua:" .. line .. ": ", message)
      assert.matches(advice, message, 1, true)
    end)
  end

  it("leaves no hook behind, and a kept value cannot be compared later", function()
    local kept
    refusal(function(x) kept = x end)
    assert.is_nil(debug.gethook())
    assert.error_matches(function() return kept < 1 end, "kept from an earlier call")
  end)
end)

describe("the limits of tracing", function()
  local sin = math.sin -- busted's globals are slow

  local function with_ways(count)
    return function(x)
      local low, high = 1, count
      while low < high do
        local middle = (low + high) // 2
        if x <= middle then high = middle else low = middle + 1 end
      end
      return low
    end
  end

  local function with_operations(count)
    return function(x)
      for _ = 3, count do x = sin(x) end -- r and z are the first two
      return x
    end
  end

  it("allow exactly the number of ways that the message states", function()
    assert.equal(255, symbol.evaluate(tracing.expression(with_ways(256)), { r = 254.5 }))
    assert.matches("more than 256 ways", refusal(with_ways(257)))
  end)

  it("allow exactly the number of operations that the message states", function()
    assert.matches("value = 19999\n$", tracing.formula(with_operations(20000)))
    assert.matches("function is too large: the limit is 20000 ", refusal(with_operations(20001)))
  end)

  it("stop a function that would never end", function()
    assert.matches("limit is 20000 ", refusal(with_operations(math.maxinteger)))
    assert.matches("256 ways", refusal(function(x)
      local count = 0
      for k = 1, 60 do count = count + (sin(k * x) > 0 and 1 or 0) end
      return count
    end))
  end)

  it("state the limit of the graph that is full", function()
    local x = symbol.variable(symbol.graph(10), "r")
    assert.error_matches(function() with_operations(20)(x) end, "derivatives.* limit is 10 ")
  end)
end)

describe("a formula", function()
  local function rewritten(text)
    local graph = symbol.graph()
    return formula.write(graph, formula.read(graph, text))
  end

  it("keeps every bit of a number", function()
    for _, number in ipairs { 0.1, 1 / 3, -0.0, 5e-324, 1.7976931348623157e308, 2.0 ^ 63, 1e15 + 1,
      -2.0 ^ 53, math.huge, -math.huge } do
      local text = formula.write(symbol.graph(), { value = number })
      local read = symbol.constant(formula.read(symbol.graph(), text).value)
      assert.equal(string.pack("d", number), string.pack("d", read))
    end
    assert.equal("1 constant nan\nx = 1\n", rewritten(formula.write(symbol.graph(), { x = 0 / 0 })))
  end)

  local text = tracing.formula(of_body "return x < 1 and math.atan(y, x) ^ 2.5 or -x / 3")

  it("reads back as itself", function()
    assert.equal(text, rewritten(text))
    assert.equal("\n", rewritten "\n")
  end)

  it("is refused when it is cut short anywhere", function()
    for length = 0, #text - 1 do
      assert.error_matches(function() rewritten(text:sub(1, length)) end, "formula is damaged")
    end
  end)

  it("is refused when a line is damaged", function()
    for _, line in ipairs { "2 add 1 2", "2 add 1 3", "2 add 1", "2 add 1 1 1", "2 add 0 1",
      "2 add 1 x", "2 launch 1", "3 neg 1", "1 neg 1", "2 constant one", "2 constant", "x = 1",
      "2 variable a b", "2 variable \0", "y = 2", "y = 99999999999999999999", "os.exit(1)" } do
      assert.error_matches(function() rewritten("1 variable r\n" .. line .. "\nx = 1\n") end,
        "formula is damaged, at")
    end
  end)
end)
