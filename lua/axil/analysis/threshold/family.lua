-- Tells one family from another, by a description of one of its members.
local state = require "axil.simulation.state"

local family = {}

-- Another machine may round differently.
local ROUND_OFF = 1e-9
-- These say how well the data were solved and when to give up, and change no decided run.
local IGNORED = { ["data.error"] = true, ["refine.memory"] = true }

---@param text string
---@return string its FNV-1a hash
local function digest(text)
  local hash = 0xcbf29ce484222325
  for k = 1, #text do hash = (hash ~ text:byte(k)) * 0x100000001b3 end
  return ("#%016x"):format(hash)
end

---@param description table<string, string>
---@param name string
---@param value any
local function add(description, name, value)
  if IGNORED[name] then return end
  if type(value) == "table" then
    for key, item in pairs(value) do
      add(description, name == "" and tostring(key) or name .. "." .. key, item)
    end
  elseif type(value) == "number" then
    description[name] = ("%.12g"):format(value)
  else
    local text = tostring(value)
    description[name] = text:find("%c") and digest(text) or text
  end
end

---Every option of a new simulation, its mass, and its traced functions.
---@param sim axil.Simulation
---@return table<string, string>
function family.describe(sim)
  local description, own, parameters = {}, state.find(sim), sim.parameters
  if parameters.refine and parameters.refine.at_limit == "stop" then
    parameters.refine.levels = nil
  end
  add(description, "", parameters)
  add(description, "mass", sim:mass())
  local equations = own and own.saved.equations
  add(description, "formula", equations and { gauge = equations.gauge.formula,
    kappa = equations.kappa, potential = equations.potential } or {})
  return description
end

---@param a? string
---@param b? string
---@return boolean
local function agree(a, b)
  local x, y = tonumber(a or ""), tonumber(b or "")
  return a == b or x ~= nil and y ~= nil and math.abs(x - y) <= ROUND_OFF * math.abs(x)
end

---How two descriptions differ, if they do. An option is named before what follows from it.
---@param old table<string, string>
---@param new table<string, string>
---@return string?
function family.difference(old, new)
  local names = {}
  for name in pairs(old) do names[#names + 1] = name end
  for name in pairs(new) do names[#names + 1] = not old[name] and name or nil end
  table.sort(names)
  local last_resort
  for _, name in ipairs(names) do
    if not agree(old[name], new[name]) then
      local traced = name:match("^formula%.(.*)")
      local text = traced and ("the %s is another function"):format(traced)
        or ("%s is %s there and %s here"):format(name, old[name] or "unset", new[name] or "unset")
      if not traced and name ~= "mass" then return text end
      last_resort = last_resort or text
    end
  end
  return last_resort
end

return family
