-- What the specs of traced functions share.
local formula = require "axil.trace.formula"
local symbol = require "axil.trace.symbol"
local trace = require "axil.trace"

local tracing = {}

-- The formula of a function of two numbers, which are called r and z.
function tracing.formula(f)
  return trace.formula {
    owner = "f",
    f = f,
    arguments = function(variable) return variable "r", variable "z" end,
    results = { "value" },
  }
end

function tracing.expression(f, graph)
  return formula.read(graph or symbol.graph(), tracing.formula(f)).value
end

local chunks = 0

-- Runs source as the file case<n>.lua, with globals of its own. Returns its result and the globals.
function tracing.load(source)
  chunks = chunks + 1
  local globals = setmetatable({}, { __index = _G })
  local name = ("@case%d.lua"):format(chunks)
  return assert(require("axil.shell.chunks").compile(source, name, globals))(), globals
end

return tracing
