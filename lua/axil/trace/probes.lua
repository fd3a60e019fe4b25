-- Compares a trace with its function on plain numbers, or with another trace. Whatever the tracer
-- cannot see, such as a table indexed by a traced value or a test of type(), is a disagreement.
local errors = require "axil.util.errors"
local schema = require "axil.util.schema"
local symbol = require "axil.trace.symbol"

local probes = {}

-- A smooth function that is wrong anywhere is wrong nearly everywhere. One made of pieces is not.
local FEW, MANY = 4, 200
local MAKES_PIECES = { floor = true, fmod = true, select = true, abs = true }
local NUDGES = 32

local finite = schema.number()

local FLAT = { g_tt = -1, g_rr = 1, g_zz = 1, W = 1, alpha = 1, det_gamma = 1, psi = 1 }
probes.FLAT = FLAT
local COORDINATE_RANGES = { 1, 3, 10, 0.1, 30, 1, 100, 10, 1000 }
local FIELD_RANGES = { 0.4, 0.4, 0.4, 1e-3, 1, 3, 10 }

---A fraction that is the same on every run. It leaves the state of math.random alone.
---@param probe integer
---@param name string
---@return number
local function scattered(probe, name)
  local hash = probe
  for k = 1, #name + 1 do
    hash = (hash + (name:byte(k) or 0)) * 0x9e3779b97f4a7c15
    hash = hash ~ hash >> 32
  end
  return ((hash >> 11) + 0.5) * 2 ^ -53
end

---Numbers for the variables, of many sizes, with the signs that they have in a spacetime.
---@param probe integer
---@return table<string, number>
function probes.point(probe)
  return setmetatable({}, { __index = function(values, name)
    local ranges = name:find("^[trz]$") and COORDINATE_RANGES or FIELD_RANGES
    local size = ranges[(probe - 1) % #ranges + 1] * scattered(probe, name)
    local sign = scattered(-probe, name) < 0.5 and -1 or 1
    values[name] = FLAT[name] and FLAT[name] * (1 + size) ^ sign
      or (name == "t" or name == "r" or name == "phi2") and size or sign * size
    return values[name]
  end })
end

---@param graph axil.Graph
---@return boolean
local function has_pieces(graph)
  for node = 0, graph:size() - 1 do
    if MAKES_PIECES[graph:describe(node)] then return true end
  end
  return false
end

---The function's results at a point; none if it fails there, which its simulation may never reach.
---@param on_numbers fun(variable: axil.Variables): axil.Value[]
---@param numbers table<string, number>
---@return axil.Value[]
local function plain_results(on_numbers, numbers)
  local ran, results = pcall(on_numbers, function(name) return numbers[name] end)
  if not ran and errors.exit_status(results) == errors.EXIT.interrupted then error(results, 0) end
  return ran and results or {}
end

---Whether round-off could account for a difference: whether moving the point by a hair changes
---either side by about as much.
---@param both fun(numbers: table<string, number>): number?, number?
---@param numbers table<string, number>
---@param plain number
---@param traced number
---@return boolean
local function is_round_off(both, numbers, plain, traced)
  local enough = math.abs(plain - traced) / 4
  for trial = 1, NUDGES do
    local near_plain, near_traced = both(setmetatable({}, { __index = function(_, name)
      return numbers[name] * (1 + 1e-11 * (scattered(trial, name) - 0.5))
    end }))
    if not near_plain or math.abs(near_plain - plain) >= enough
      or math.abs(near_traced - traced) >= enough then
      return true
    end
  end
  return false
end

---What the two give at the first point where they differ.
---@param values axil.Symbol[]
---@param on_numbers fun(variable: axil.Variables): axil.Value[]
---@return number? plain, number? traced
function probes.disagreement(values, on_numbers)
  local variables = {}
  for k, value in ipairs(values) do variables[k] = symbol.variables(value) end

  ---@param k integer which result
  ---@param numbers table<string, number>
  ---@param results? axil.Value[] the plain ones, if they are at hand
  ---@return number? plain, number? traced
  local function both(k, numbers, results)
    local plain = (results or plain_results(on_numbers, numbers))[k]
    if not finite.accepts(plain) then return nil end
    return plain, symbol.evaluate(values[k], numbers, variables[k])
  end

  for probe = 1, has_pieces(values[1].graph) and MANY or FEW do
    local numbers = probes.point(probe)
    local results = plain_results(on_numbers, numbers)
    for k = 1, #results do
      local plain, traced = both(k, numbers, results)
      if plain and traced and math.abs(plain - traced) > 1e-9 * math.abs(plain) + 1e-100
        and not is_round_off(function(near) return both(k, near) end, numbers, plain, traced) then
        return plain, traced
      end
    end
  end
  return nil
end

---The usual points; then the same nearer the origin, for small features; then points beside the
---expressions' constants, which is where their pieces meet.
---@param probe integer from 1 to 3 MANY
---@param constants number[]
---@return table<string, number>
local function searching_point(probe, constants)
  local usual = probes.point(probe)
  if probe <= MANY then return usual end
  return setmetatable({}, { __index = function(_, name)
    if probe <= 2 * MANY then
      return usual[name] / (name:find("^[trz]$") and 10 ^ (probe % 10) or 1)
    end
    local constant = constants[math.ceil(1.5 * #constants * scattered(probe, "which " .. name))]
    return constant and constant * (1 + 1e-6 * (scattered(probe, name) - 0.5)) or usual[name]
  end })
end

---Whether two expressions are one function, but for round-off, wherever both have a value.
---@param a axil.Symbol
---@param b axil.Symbol in the same graph
---@return boolean
function probes.agree(a, b)
  if a.node == b.node then return true end
  local constants, sizes = {}, {}
  for _, node in ipairs(a.graph:needed { a.node, b.node }) do
    constants[#constants + 1] = symbol.constant(symbol.wrap(a.graph, node))
  end
  local of_a, of_b = symbol.variables(a), symbol.variables(b)
  local function both(numbers)
    local x, y = symbol.evaluate(a, numbers, of_a), symbol.evaluate(b, numbers, of_b)
    if finite.accepts(x) and finite.accepts(y) then return x, y end
  end

  for probe = 1, MANY do
    local value = both(probes.point(probe))
    sizes[#sizes + 1] = value and math.abs(value)
  end
  if #sizes == 0 then return false end
  table.sort(sizes)
  -- Where terms cancel, as in 1 - cos(x) near 0, the round-off is that of a usual value.
  local noise = 1e-13 * sizes[#sizes // 2 + 1]
  for probe = 1, 3 * MANY do
    local numbers = searching_point(probe, constants)
    local x, y = both(numbers)
    if x and y and math.abs(x - y) > 1e-9 * math.abs(x) + noise + 1e-100
      and not is_round_off(both, numbers, x, y) then
      return false
    end
  end
  return true
end

return probes
