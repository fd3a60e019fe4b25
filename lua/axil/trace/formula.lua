-- Named expressions as text: the form in which traced functions are kept, compared and stored.
-- Reading one runs no code. docs/files.md gives the grammar.
local core = require "axil.native.graph"
local decimal = require "axil.util.decimal"
local errors = require "axil.util.errors"
local probes = require "axil.trace.probes"
local symbol = require "axil.trace.symbol"
local tables = require "axil.util.tables"

local formula = {}

---@alias axil.Formula string

local SPECIAL = { inf = math.huge, ["-inf"] = -math.huge, nan = 0 / 0, ["-0"] = -0.0 }

---@param graph axil.Graph
---@param values table<string, axil.Value>
---@return axil.Formula
function formula.write(graph, values)
  local names, roots = tables.sorted_keys(values), {}
  for k, name in ipairs(names) do roots[k] = symbol.node(graph, values[name]) end

  local lines, line_of = {}, {}
  for k, node in ipairs(graph:needed(roots)) do
    ---@type any[]
    local words = { graph:describe(node) }
    for w = 2, #words do
      words[w] = words[1] == "constant" and decimal(words[w])
        or words[1] == "variable" and words[w] or line_of[words[w]]
    end
    lines[k], line_of[node] = k .. " " .. table.concat(words, " "), k
  end
  for k, name in ipairs(names) do
    lines[#lines + 1] = ("%s = %d"):format(name, line_of[roots[k]])
  end
  return table.concat(lines, "\n") .. "\n"
end

---@param graph axil.Graph
---@param operation string
---@param rest string
---@param earlier axil.Symbol[]
---@return axil.Symbol?
local function read_node(graph, operation, rest, earlier)
  if operation == "variable" then
    return rest:find("^[%w_.,]+$") and symbol.variable(graph, rest)
  elseif operation == "constant" then
    local number = SPECIAL[rest] or tonumber(rest)
    return number and symbol.of(graph, number)
  end
  local operands = {}
  for word in rest:gmatch("%S+") do
    operands[#operands + 1] = earlier[tonumber(word)]
    if not earlier[tonumber(word)] then return nil end
  end
  return #operands == core.arities[operation] and symbol.apply(operation, table.unpack(operands))
    or nil
end

---@param graph axil.Graph
---@param text axil.Formula
---@return table<string, axil.Symbol>
function formula.read(graph, text)
  local nodes, values = {}, {}
  for line in text:gmatch("[^\n]+") do
    local number, operation, rest = line:match("^(%d+) (%S+) (.+)$")
    local name, result = line:match("^(%S+) = (%d+)$")
    local read
    if name then
      read = not values[name] and nodes[tonumber(result)]
      values[name] = read
    elseif tonumber(number or "") == #nodes + 1 then
      read = read_node(graph, operation, rest, nodes)
      nodes[#nodes + 1] = read
    end
    if not read then errors.raise("a stored formula is damaged, at %q", line:sub(1, 60)) end
  end
  if text:sub(-1) ~= "\n" or nodes[1] and not next(values) then
    errors.raise("a stored formula is damaged: it is cut short")
  end
  return values
end

---Whether two formulas give the same results. Another version of axil may trace one function to
---other text, so a formula from a file is compared in this way.
---@param a axil.Formula
---@param b axil.Formula
---@return boolean
function formula.equivalent(a, b)
  local graph = symbol.graph()
  local first, second = formula.read(graph, a), formula.read(graph, b)
  for name in pairs(tables.merged(first, second)) do
    if not (first[name] and second[name] and probes.agree(first[name], second[name])) then
      return false
    end
  end
  return true
end

return formula
