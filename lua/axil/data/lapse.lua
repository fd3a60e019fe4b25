-- The initial lapse of data that have a conformal factor.
local errors = require "axil.util.errors"
local formula = require "axil.trace.formula"
local schema = require "axil.util.schema"
local symbol = require "axil.trace.symbol"
local trace = require "axil.trace"

local lapse = {}

-- The grid stores 1 - alpha^2, so a lapse below this has few digits left.
local LEAST = 1e-6

---@param f function
---@return axil.Formula
local function traced(f)
  return trace.formula {
    owner = "the initial lapse",
    f = f,
    arguments = function(variable) return variable "psi" end,
    results = { "alpha" },
  }
end

-- As a formula it stays in sim.parameters, like the data's other functions.
local FUNCTION = schema.func("function(psi)")
FUNCTION.convert = traced

---@param default_text string
---@return axil.Option
function lapse.option(default_text)
  return { "lapse", FUNCTION, default_text = default_text,
    doc = "The initial lapse, from the conformal factor. It changes the coordinates alone." }
end

---@param given? axil.Formula
---@param psi axil.Symbol
---@param power number of psi in the default
---@return axil.Symbol
function lapse.of(given, psi, power)
  local text = given or traced(function(x) return x ^ power end)
  local alpha = formula.read(psi.graph, text).alpha
  schema.argument("the initial data", "lapse(1)", schema.type("1, for flat space at infinity",
    function(value) return math.abs(value - 1) < 1e-12 end), symbol.evaluate(alpha, { psi = 1 }))
  return symbol.substitute(alpha, function() return psi end)
end

---Has a tabulator raise an error where its values make the lapse too small.
---@param alpha axil.Symbol in the variable "given", which is psi^n - 1
---@param n integer
---@param tabulate axil.Tabulator
---@return axil.Tabulator
function lapse.checking(alpha, n, tabulate)
  return function(rs, zs)
    local u = tabulate(rs, zs)
    for _, sign in ipairs { 1, -1 } do
      local extreme = sign * u:largest(sign)
      local value = symbol.evaluate(alpha, { given = extreme })
      if value ~= value or value < LEAST then
        errors.raise("the initial lapse is %.2g where psi = %.4g, and must be at least %g; give "
          .. "the data another 'lapse', such as function(psi) return 1 / psi end", value,
          (1 + extreme) ^ (1 / n), LEAST)
      end
    end
    return u
  end
end

return lapse
