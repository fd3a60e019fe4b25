-- Calls every function with spoiled arguments. tests/spec/bad_arguments_spec.lua runs it in a
-- scratch directory. Before each call it is written to `calls.log`, which then names the culprit
-- of a crash or a hang; poor error messages go to `complaints.log`.
local tests = arg[0]:match("^(.*)/fuzz/")
package.path = tests .. "/helpers/?.lua;" .. tests .. "/?.lua;" .. package.path

local calls = require "fuzz.calls"
local errors = require "axil.util.errors"
local kernel = require "axil.native.kernel"
local objects = require "fuzz.objects"
local refinement = require "axil.core.refinement"
local schema = require "axil.util.schema"
local targets = require "fuzz.targets"
local values = require "fuzz.values"
local watch = require "axil.native.watch"

local SEED = math.tointeger(os.getenv("AXIL_SEED")) or 1
local CALLS = math.tointeger(os.getenv("AXIL_CALLS")) or 30
local ONLY = os.getenv("AXIL_ONLY") or ""

local log, complaints = assert(io.open("calls.log", "w")), assert(io.open("complaints.log", "w"))
log:setvbuf("no")
complaints:setvbuf("no")

-- A request to evolve for ever is valid, so each call gets a few turns of the kernel and no more.
local turns = 0
do
  local class = getmetatable(objects.evolution)
  local advance = class.advance
  class.advance = function(evolution, t, proper_time, steps)
    turns = turns + 1
    if turns > 12 then error({ users_own = true }) end
    return advance(evolution, t, proper_time, steps, 0)
  end
  for _, target in ipairs(targets) do
    if target.f == advance then
      target.f = function(evolution, t, proper_time, steps, seconds)
        local long = tonumber(seconds) and tonumber(seconds) > 0.01 and tonumber(seconds) <= 3600
        return advance(evolution, t, proper_time, steps, long and 0.01 or seconds)
      end
    end
  end
end

-- So is a tolerance that refines the whole grid until memory runs out, so each mesh gets little.
local MOST_GIGABYTES = 0.01
do
  local install = refinement.install
  function refinement.install(state)
    local refine = state.saved.parameters.refine
    refine.memory = math.min(refine.memory or math.huge, MOST_GIGABYTES)
    install(state)
  end
end

local function is_plain_table(value)
  return type(value) == "table" and getmetatable(value) == nil
end

-- In an order that is the same on every run.
local function keys_of(plain)
  local keys = {}
  for key in pairs(plain) do
    if type(key) == "string" or type(key) == "number" then keys[#keys + 1] = key end
  end
  table.sort(keys, function(a, b) return tostring(a) < tostring(b) end)
  return keys
end

local function describe(value, depth)
  if not is_plain_table(value) or depth == 0 then
    return type(value) == "function" and "function:" .. debug.getinfo(value, "S").linedefined
      or schema.show(value):gsub("\n", "n")
  end
  local items = {}
  for k, key in ipairs(keys_of(value)) do
    items[k] = ("%.30s = %s"):format(tostring(key):gsub("%c", "?"), describe(value[key], depth - 1))
  end
  return "{ " .. table.concat(items, ", ") .. " }"
end

-- Replaces one value, at any depth.
local function spoil_within(plain, key)
  local inner = is_plain_table(plain[key]) and keys_of(plain[key]) or {}
  if #inner > 0 and math.random() < 0.8 then return spoil_within(plain[key], values.pick(inner)) end
  plain[key] = values.in_place_of(plain[key])
end

local function spoil_option(given, options)
  local key, option_type = table.unpack(values.pick(options.list))
  if option_type.options and math.random() < 0.8 then
    given[key] = is_plain_table(given[key]) and given[key] or {}
    return spoil_option(given[key], option_type.options)
  end
  given[key] = math.random() < 0.7 and values.accepted_by(option_type) or values.any()
end

local function spoil(target, arguments)
  local choice = math.random()
  if target.options and target.options.list[1] and choice < 0.6 then
    if not is_plain_table(arguments[arguments.n]) then
      arguments.n = arguments.n + 1
      arguments[arguments.n] = {}
    end
    spoil_option(arguments[arguments.n], target.options)
  elseif choice > 0.95 and arguments.n > 0 then -- as with a dot in place of a colon
    table.move(arguments, 2, arguments.n + 1, 1)
    arguments.n = arguments.n - 1
  else
    local spare = (arguments.n <= 1 or choice > 0.85) and 1 or 0
    local position = math.random(arguments.n + spare)
    arguments.n = math.max(arguments.n, position)
    spoil_within(arguments, position)
  end
end

local caller = assert(load("return table.pack((...)(select(2, ...)))", "=caller"))

-- In a coroutine, which takes with it any hook that the call leaves behind.
local function attempt(f, ...)
  turns = 0
  local survived, succeeded, result = coroutine.resume(coroutine.create(pcall), caller, f, ...)
  watch.set(nil, "")
  kernel.threads(1)
  if not survived then return false, succeeded end
  return succeeded, result
end

local RAW = { "attempt to [^c]", "attempt to c[ao][lmn][^b]", "bad argument", "stack overflow",
  "no integer representation", "not enough memory$", "invalid %a+ '?[%%t(]", "table index is",
  "'for' " }

-- An error must come from the caller's line in axil's words, or from a function of the user's.
local function is_helpful(message)
  if type(message) ~= "string" then return type(message) == "table" and message.users_own end
  if message:find("[^/]*/axil/[%w_/]+%.lua:%d") or message:find(errors.LIBRARY:sub(2), 1, true) then
    return false
  end
  if message:find("fuzz/[cv]%a+%.lua:%d+: ") then return true end
  for _, raw in ipairs(RAW) do
    if message:find(raw) then return false end
  end
  return message:find("^caller:1: ") ~= nil
end

local function judge(what, succeeded, message)
  if not succeeded and not is_helpful(message) then
    complaints:write(what, "\n    ", tostring(message):sub(1, 300), "\n")
  end
  return succeeded
end

local solves = 0 -- for one function; strange data can keep the solver busy for seconds

-- What is accepted must also work when it is put to use.
local function use(what, value)
  local class = getmetatable(value)
  local name = type(class) == "table" and rawget(class, "__name")
  judge(what .. ", printed", attempt(tostring, value))
  if name == "data" then
    solves = solves + 1
    if solves > CALLS // 10 then return end
  end
  if name == "gauge" or name == "data" then
    local options = objects.simulation_options()
    options[name] = value
    -- Some data exist only with non-compact z, or in four dimensions.
    if name == "data" and solves % 2 == 0 then options.dimension, options.grid.circle = 4, nil end
    local made, results = attempt(axil.simulation, options)
    if judge(what .. ", in a simulation", made, results) then use(what, results[1]) end
  elseif name == "simulation" then
    judge(what .. ", evolved", attempt(value.evolve, value, { steps = 2, quiet = true }))
  end
end

local function arguments_for(target)
  if calls[target.name] then return table.pack(calls[target.name]()) end
  local object = target.name:match("^(.*):")
  return object and table.pack(objects[object]) or { n = 0 }
end

local accepted, refused = 0, 0

local function try(target, spoilings)
  -- The last call may have closed an object that the valid arguments are made from.
  local prepared, arguments = pcall(arguments_for, target)
  if not prepared then
    objects.forget()
    arguments = arguments_for(target)
  end
  for _ = 1, spoilings do spoil(target, arguments) end
  local what = target.name .. " " .. describe(arguments, 4)
  log:write(what, "\n")

  collectgarbage("incremental", target.public and 120 or 1, 400, target.public and 13 or 8)
  local succeeded, results = attempt(target.f, table.unpack(arguments, 1, arguments.n))
  collectgarbage("incremental", 200, 100, 13)
  accepted, refused = accepted + (succeeded and 1 or 0), refused + (succeeded and 0 or 1)
  if spoilings == 0 and calls[target.name] and not succeeded
    and not tostring(results):find("need gnuplot") then
    complaints:write("the valid call is refused: ", what, "\n    ", tostring(results), "\n")
  elseif target.public and judge(what, succeeded, results) then
    use(what, target.options and target.name:find("^sim:") and arguments[1] or results[1])
  end
end

local known = {}
for _, target in ipairs(targets) do
  known[target.name] = true
  if target.name:find(ONLY) then
    local hash = 0
    for k = 1, #target.name do hash = hash * 131 + target.name:byte(k) end
    math.randomseed(SEED, hash)
    local started = os.clock()
    solves = 0
    for k = 0, target.options and 2 * CALLS or CALLS do
      if k % 10 == 0 then objects.forget() end
      try(target, k == 0 and 0 or math.random(5) // 4 + 1)
    end
    log:write(("%s took %.2f s\n"):format(target.name, os.clock() - started))
  end
end
for name in pairs(calls) do
  if not known[name] then complaints:write("there is no ", name, " to call\n") end
end
log:write(("finished: %d functions, %d calls accepted, %d refused\n")
  :format(#targets, accepted, refused))
