-- Numbers that carry a derivative, with a math library to match: the reference for traced
-- derivatives. With dual.noise > 0 every operand is disturbed, to show what round-off could do.
-- luacheck: read globals math.sinh math.cosh
local dual = { noise = 0, math = {} }

local Dual = {}

function dual.new(value, slope)
  return setmetatable({ value = value, slope = slope }, Dual)
end

local function jittered(x)
  return dual.noise == 0 and x or x * (1 + dual.noise * (2 * math.random() - 1))
end

function dual.parts(x)
  if type(x) == "number" then return x, 0 end
  return jittered(x.value), jittered(x.slope)
end

-- Each rule gives the value and its partial derivatives.
local function lift(rule)
  return function(a, b)
    local x, dx = dual.parts(a)
    local y, dy = dual.parts(b or 1)
    local value, by_x, by_y = rule(x + 0.0, y + 0.0)
    return dual.new(value + 0.0, (dx == 0 and 0 or by_x * dx) + (dy == 0 and 0 or (by_y or 0) * dy))
  end
end

for event, rule in pairs {
  __add = function(x, y) return x + y, 1, 1 end,
  __sub = function(x, y) return x - y, 1, -1 end,
  __mul = function(x, y) return x * y, y, x end,
  __div = function(x, y) return x / y, 1 / y, -x / y ^ 2 end,
  __pow = function(x, y) return x ^ y, y * x ^ (y - 1), x ^ y * math.log(x) end,
  __mod = function(x, y) return x % y, 1, -(x // y) end,
  __idiv = function(x, y) return x // y, 0, 0 end,
  __unm = function(x) return -x, -1 end,
} do
  Dual[event] = lift(rule)
end
Dual.__lt = function(a, b) return dual.parts(a) < dual.parts(b) end
Dual.__le = function(a, b) return dual.parts(a) <= dual.parts(b) end

for name, slope in pairs {
  abs = function(x) return x == 0 and 0 or x / math.abs(x) end,
  floor = function() return 0 end,
  ceil = function() return 0 end,
  sqrt = function(x) return x ^ -0.5 / 2 end,
  exp = math.exp,
  log = function(x) return 1 / x end,
  sin = math.cos,
  cos = function(x) return -math.sin(x) end,
  tan = function(x) return math.cos(x) ^ -2 end,
  asin = function(x) return 1 / math.cos(math.asin(x)) end,
  acos = function(x) return -1 / math.sin(math.acos(x)) end,
  sinh = math.cosh,
  cosh = math.sinh,
  tanh = function(x) return math.cosh(x) ^ -2 end,
} do
  dual.math[name] = lift(function(x) return math[name](x), slope(x) end)
end
dual.math.atan = lift(function(y, x)
  return math.atan(y, x), x / (x * x + y * y), -y / (x * x + y * y)
end)
dual.math.fmod = lift(function(x, y) return math.fmod(x, y), 1, -math.modf(x / y) end)
dual.math.max = function(a, b) return a < b and b or a end
dual.math.min = function(a, b) return b < a and b or a end

return dual
