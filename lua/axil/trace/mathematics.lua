-- Teaches Lua's math library about traced values. On numbers it behaves as before.
local core = require "axil.native.graph"
local symbol = require "axil.trace.symbol"

local apply = symbol.apply

---@type table<string, function>
local traced = {}

for _, name in ipairs { "abs", "floor", "sqrt", "exp", "sin", "cos", "tan", "asin", "acos", "sinh",
  "cosh", "tanh" } do
  traced[name] = function(x) return apply(name, x) end
end

---@param x axil.Value
---@param base? axil.Value
---@return axil.Value
function traced.log(x, base)
  return base and math.log(x) / math.log(base) or apply("log", x)
end

---@param x axil.Symbol
---@return axil.Value whole, axil.Value fraction
function traced.modf(x)
  local whole = apply("select", apply("less", x, 0), math.ceil(x), math.floor(x))
  return whole, x - whole
end

traced.atan = function(y, x) return apply("atan2", y, x or 1) end
traced.atan2 = traced.atan
traced.ceil = function(x) return -math.floor(-x) end
traced.fmod = function(a, b) return apply("fmod", a, b) end
traced.deg = function(x) return x * (180 / math.pi) end
traced.rad = function(x) return x * (math.pi / 180) end
traced.log10 = function(x) return math.log(x, 10) end
traced.ldexp = function(x, exponent) return x * 2 ^ exponent end
traced.pow = function(x, y) return x ^ y end
traced.type = function() return "float" end

-- These select without branching, so they do not count toward the limit on branches.
for name, larger in pairs { max = true, min = false } do
  traced[name] = function(best, ...)
    for k = 1, select("#", ...) do
      local other = select(k, ...)
      if symbol.is(best) or symbol.is(other) then
        local replace = larger and apply("less", best, other) or apply("less", other, best)
        best = apply("select", replace, other, best)
      else
        best = math[name](best, other)
      end
    end
    return best
  end
end

traced.tointeger = function(x)
  symbol.refuse(x.graph,
    "math.tointeger cannot be traced; use math.floor, and 'if' in place of a table")
end

for name, on_traced in pairs(traced) do
  local plain = math[name]
  if plain then rawset(math, name, core.overload(plain, symbol.class, on_traced)) end
end
