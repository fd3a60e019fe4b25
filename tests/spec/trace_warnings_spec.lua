local captured = require "axil.trace.captured"
local expect = require "expect"
local point = require "axil.physics.point"
local support = require "support"
local trace = require "axil.trace"
local tracing = require "tracing"

local scope = { owner = "f", derived = true, derivatives = true,
  setting = { dimension = 5, n = 2, G = 1, circle = 2, scale = 0.25 },
  defined = { twice = "1 variable alpha\n2 add 1 1\nvalue = 2\n" } }

local function trace_of_point(f)
  return trace.formula { owner = "f", f = f, results = { "value" },
    arguments = function(variable) return point.new(scope, variable) end }
end

local function of_body(body)
  return (tracing.load([[
local mode, sizes = 2, { 1, 2 }
local function same(x) return x end local function through(x) return same(x) end
local function sign(x) return x < 0 and -1 or 1 end
return function(p) ]] .. body .. " end"))
end

local SMALL = "dimension = 5, grid = { nr = 8, nz = 8, circle = 2 }, "
  .. "data = axil.data.gaussian { amplitude = 0.01 }"

describe("== on a traced value", function()
  for body, line in pairs {
    ["return p.r == 0 and 1 or math.sin(p.r) / p.r"] = 4,
    ["if 0 ~= p.t then return 1 end return 0"] = 4,
    ["return p['r'] == 0 and 1 or 0"] = 4,
    ["local name = 'r' return p[name] == 0 and 1 or 0"] = 4,
    ["local x = p.r + 1 if x == 1 then return 0 end return x"] = 4,
    ["local x = p.r + 1 if x == 1 then return 0 end return same(x * 2)"] = 4,
    ["local x = p.r\nif (x + 1) * 2 == mode then\nreturn 0\nend\nreturn x"] = 5,
    ["x = p.r\nreturn x == 0 and 1 or 0"] = 5,
    ["local v = { p.r, p.z }\nfor i = 1, 2 do\nif v[i] == 0 then return 0 end\nend return 1"] = 6,
    ["local v = { x = p.r }\nreturn v.x == 0 and 1 or 0"] = 5,
    ["local function sinc(x)\nreturn x == 0 and 1 or math.sin(x) / x\nend\nreturn sinc(p.r)"] = 5,
    ["return coroutine.wrap(function()\nreturn p.r == 0 and 1 or 0\nend)()"] = 5,
    ["return math.abs(p.z) == 0 and 1 or 0"] = 4,
    ["local abs = math.abs return abs(p.z) == 0 and 1 or 0"] = 4,
    ["return same(p.r) == 0 and 1 or 0"] = 4,
    ["return through(p.r) == 0 and 1 or 0"] = 4,
    ["return p.d_r(p.alpha) == 0 and 1 or 0"] = 4,
    ["if p.r > 1 then return 1 end\nreturn p.z == 0 and 1 or 0"] = 5,
  } do
    it("draws one warning: " .. body, function()
      local f = of_body(body)
      local said = expect.warning_of(function() trace_of_point(f) trace_of_point(f) end)
      assert.matches("^case%d+%.lua:" .. line .. ": '==' on a traced value is always false", said)
    end)
  end

  for _, body in ipairs {
    "return p.dimension == 5 and p.r or p.z",
    "if p.n ~= 2 or p.circle == false or p.scale == 1 then return p.r end return p.z",
    "local x = p.r if mode == 2 then return x end return 0",
    "local x = p.r local yes = mode == 2 x = x + 1 return yes and x or 0",
    "local x = p.r return x ~= nil and type(x) ~= 'string' and x or 0",
    "return sign(p.z) == 1 and p.r or 0",
    "return (p.r > 1) == (p.z > 1) and 1 or 0",
    "local v = { p.r, p.z } return #v == 2 and v[1] or 0",
    "return sizes[mode] == 2 and p.r or 0",
    "return #'p.r == 0' * p.r -- p.r == 0\n",
  } do
    it("is not seen in: " .. body, function()
      assert.same({}, expect.warnings(function() trace_of_point(of_body(body)) end))
    end)
  end

  local line = "sim = axil.simulation { " .. SMALL
    .. ", kappa = function(t) if t == 0 then return 0 end return 1 end }"

  it("is reported with -e, at the prompt, from the standard input and in a module", function()
    local directory = support.temp_dir()
    support.write(directory .. "/mine.lua", "\n" .. line)
    for place, result in pairs {
      ["%(command line%):1"] = support.run_axil { "-e", line },
      ["prompt%S*:1"] = support.run_axil({ "-i" }, { stdin = line .. "\n",
        env = { HOME = directory, XDG_STATE_HOME = directory } }),
      ["stdin:1"] = support.run_axil({ "-" }, { stdin = line }),
      ["mine.lua:2"] = support.run_axil({ "-e", "require 'mine'" }, { cwd = directory }),
    } do
      assert.equal(0, result.status, result.stderr)
      assert.matches("warning: [./]*" .. place .. ": '==' on a traced value", result.stderr)
    end
  end)
end)

describe("p", function()
  for body, advice in pairs {
    ["return p.alpah"] = "did you mean 'alpha'",
    ["p.alpha = 1"] = "keep the value in a local",
    ["for _ in pairs(p) do end return 0"] = "read its fields by name",
    ["return 1 + p.d_r('alpha')"] = "takes an expression",
    ["return p.d_n(p.alpha) + (sizes[math.floor(p.r)] or 0)"] = "a table look-up",
    ["return p.twice + (sizes[math.floor(p.r)] or 0)"] = "a table look-up",
  } do
    it("refuses: " .. body, function()
      local message = expect.error_of(trace_of_point, of_body(body))
      assert.matches("^case%d+%.lua:4: ", message)
      assert.matches(advice, message, 1, true)
    end)
  end

  it("gives true derivatives in the formula, whatever the check on numbers used", function()
    assert.matches("variable alpha,r\nvalue", trace_of_point(of_body "return p.d_r(p.alpha)"))
  end)
end)

describe("a value that changes after tracing", function()
  local function said_after(source)
    local made = tracing.load(source)
    local captures = captured.snapshot(made[1], "the gauge")
    made[2]()
    return expect.warnings(function()
      captured.warn_of_changes(captures)
      captured.warn_of_changes(captures)
    end)
  end

  for _, case in ipairs {
    { "local mu = 1", "mu", "mu = 2", "'mu' has changed from 1 to 2" },
    { "mu = 1", "mu", "mu = 2", "'mu' has changed from 1 to 2" },
    { "", "mu or 1", "mu = 2", "'mu' has changed from nil to 2" },
    { "local on = true", "on and 1 or 0", "on = false", "'on' has changed from true to false" },
    { "local mu = 1", "(function() return mu end)()", "mu = 0 / 0", "'mu' has changed from 1" },
    { "mu = 1", "(function() return mu end)()", "mu = nil", "'mu' has changed from 1 to nil" },
    { "set = { mu = 1 }", "set.mu", "set.mu = 2", "'set.mu' has changed" },
    { "local set = { mu = 1 }", "set.mu", "set = { mu = 2 }", "'set.mu' has changed" },
    { "local set = { { 1, 2 } }", "set[1][2]", "set[1][2] = 3", "'set[1][2]' has changed" },
    { "local mu = 1 local function f() return mu end", "f()", "mu = 2", "'mu' has changed" },
    { "function f() return 1 end", "f()", "function f() return 2 end", "'f' has been redefined" },
    { "local set = { mu = 1 } local function f(t) return t.mu end", "#set + f(set)", "set.mu = 2",
      "'set.mu' has changed" },
    { "local object = setmetatable({ mu = 1 }, {})", "object.mu", "object.mu = 2",
      "'object.mu' has changed" },
    { "t, alpha = 1, 1", "p.t * p.alpha", "t, alpha = 2, 2" },
    { "local set = { mu = 1, other = 1 }", "set.mu", "set.other = 2" },
    { "local set = { mu = 1 }", "set.mu", "set = { mu = 1.0 }" },
    { "local nan = 0 / 0", "nan", "nan = 0 / 0" },
    { "x = 1 local function f(y) x = y return x end", "f(p.r)", "x = 2" },
    { "local ring = {} ring.ring = ring", "#ring.ring", "" },
  } do
    local before, read, change, expected = table.unpack(case)
    it(("is %s: %s; %s"):format(expected and "reported once" or "no alarm", read, change),
      function()
        local said = said_after(("%s\nreturn { function(p) return %s end, function() %s end }")
          :format(before, read, change))
        assert.equal(expected and 1 or 0, #said, said[1])
        if expected then assert.matches(expected, said[1], 1, true) end
      end)
  end

  it("is reported by sim:evolve, even if an observer changed it, until it is set again", function()
    local result = support.run_axil { "-e", [[
      local rate = 1
      local function kappa() return rate end
      sim = axil.simulation { ]] .. SMALL .. [[, kappa = kappa }
      rate = 2
      sim:evolve { steps = 1, quiet = true }
      rate = 3
      sim:set { kappa = kappa }
      sim:observe { every = { steps = 1 }, action = function() rate = 4 end }
      sim:evolve { steps = 2, quiet = true }]] }
    local said = {}
    for line, change in result.stderr:gmatch(":(%d+): 'rate' has changed (from %d to %d)") do
      said[#said + 1] = line .. " " .. change
    end
    assert.same({ "5 from 1 to 2", "9 from 3 to 4" }, said, result.stderr)
  end)

  it("is reported at once if it is a simulation", function()
    local sim = load("return axil.simulation { " .. SMALL .. " }")()
    local said = expect.warning_of(function()
      sim:set { kappa = function() return sim.parameters.scale end }
      sim:set { kappa = function() return sim:value("alpha", 0, 0) end }
    end)
    assert.matches("kappa reads the simulation 'sim' once", said)
  end)
end)
