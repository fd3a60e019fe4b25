local completion = require "axil.shell.completion"
local manual = require "axil.util.manual"
local schema = require "axil.util.schema"
local support = require "support"

local function complete(text)
  return completion.candidates(text:match("^(.-)([%w_]*)$"))
end

describe("completion", function()
  local calls = 0
  local function count_call() calls = calls + 1 end

  setup(function()
    local methods = { internal = count_call }
    methods.advance = manual.define({ name = "toy:advance", doc = "",
      options = schema.options("toy:advance", {
        { "until_time", schema.number() },
        { "view", schema.choice { "physical", "compact" } },
        { "mesh", schema.nested { { "cells", schema.number() }, { "cut", schema.number() } } },
      }) }, function() count_call() end)
    _G.toy = setmetatable({ handle = 1 }, { methods = methods, attributes = { "time", "turns" },
      __index = function(_, key) return methods[key] end })
    _G.toys = { _G.toy, make = count_call, [2.5] = 0, ["not a name"] = 0 }
  end)

  it("keeps the workings of an object to itself", function()
    _G.held = { axil.figure(), axil.animation(), axil.gauge.harmonic(),
      axil.data.gaussian { amplitude = 0 } }
    for k, fields in ipairs { {}, {}, { "name" }, { "name" } } do
      assert.same(fields, complete(("held[%d]."):format(k)))
      assert.same(fields, require("axil.util.tables").sorted_keys(_G.held[k]))
      assert.error_matches(function() _G.held[k].mu1 = 5 end, '"mu1" cannot be assigned')
    end
    _G.held = nil
  end)

  it("offers a simulation's own quantities", function()
    _G.run = require("pulses").simulation { gauge = axil.gauge.first_order_driver {} }
    _G.run:define("excess", function(p) return 1 - p.alpha end)
    assert.same({ "excess" }, complete 'run:value("exc')
    assert.same({ "W_r", "W_t", "W_z" }, complete 'run:plot "W_')
  end)

  it("offers globals and keywords", function()
    assert.same({ "toy", "toys" }, complete "x = toy")
    assert.same({ "function" }, complete "f = func")
    assert.same({ "toy", "toys" }, complete "'a' .. toy")
  end)

  it("offers fields after a dot, and public methods after a colon", function()
    assert.same({ "parameters" }, complete "print(axil.param")
    assert.same({ "make" }, complete "toys.")
    assert.same({ "time", "turns" }, complete "toy.")
    assert.same({ "advance" }, complete "toy:")
    assert.same({ "advance" }, complete "toys[1]:a")
    assert.same({ "upper" }, complete "_VERSION:up")
  end)

  it("offers option keys where a key belongs", function()
    assert.same({ "mesh", "until_time", "view" }, complete "toy:advance { ")
    assert.same({ "until_time = " }, complete "toy:advance({ view = f(1, '}'), -- {\n  un")
    assert.same({ "view = " }, complete "toy:advance('rho', { v")
    assert.same({ "toy", "toys" }, complete "toy:advance { view = toy")
    assert.same({ "until" }, complete "toy:advance { view = function() local a, unt")
  end)

  it("offers the keys of a nested table, and the outer ones after it", function()
    assert.same({ "cells", "cut" }, complete "toy:advance { mesh = {\n c")
    assert.same({ "view = " }, complete "toy:advance { mesh = { cells = 1 }, v")
  end)

  it("offers the keys that a study hands on", function()
    assert.same({ "proper_time = " }, complete "axil.threshold { evolve = { pro")
    assert.same({ "circle = " }, complete "axil.shootout { simulation = { grid = { ci")
  end)

  it("knows a method of an object that does not exist yet", function()
    assert.same({ "view = " }, complete "for _, each in ipairs(toys) do each:advance { v")
  end)

  it("offers the real schemas", function()
    assert.same({ "circle = " }, complete "axil.simulation { grid = { nr = 8, ci")
    assert.same({ "proper_time = " }, complete "sim:evolve { pro")
    assert.same({ "level", "r", "z" }, complete "axil.simulation { refine = { boxes = { {}, { ")
    assert.same({ "level = " }, complete "sim:set { refine = { boxes = { { r = { 0, 1 }, le")
  end)

  it("offers field names, choices, topics and files inside strings", function()
    assert.same({ "hamiltonian" }, complete 'sim:norm("ham')
    assert.same({ "compact", "physical" }, complete "toy:advance { view = '")
    assert.same({ "advance" }, complete 'help "toy:adv')
    local directory = support.temp_dir()
    support.write(directory .. "/run-1.h5", "")
    assert.same({ "run-1.h5" }, complete(("axil.load('%s/ru"):format(directory)))
  end)

  it("indents at the start of a line", function()
    assert.same({ "  " }, complete "if x then\n")
  end)

  it("offers nothing in a comment or for the unknown, and calls nothing", function()
    for _, text in ipairs { "-- toy", "[[toy", "absent.a", "absent.a.b:", "toys.make().", "1." } do
      assert.same({}, complete(text))
    end
    assert.equal(0, calls)
  end)

  it("survives any text", function()
    local pieces = { "toy", "toys", ":", ".", "advance", "{", "}", "(", ")", "[", "]", "'", "\\",
      "=", ",", " ", "\n", "--", "end", "function", "mesh", "1", "\xFF" }
    math.randomseed(1)
    for _ = 1, 1000 do
      local text = ""
      for _ = 1, math.random(10) do text = text .. pieces[math.random(#pieces)] end
      local ok, candidates = pcall(complete, text)
      assert.is_true(ok and type(candidates) == "table", text)
    end
    assert.equal(0, calls)
  end)
end)
