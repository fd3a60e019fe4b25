local errors = require "axil.util.errors"
local signals = require "axil.util.signals"
local support = require "support"

local function run(code)
  return support.run_axil { support.write(support.temp_dir() .. "/script.lua", [[
    package.path = os.getenv("AXIL_ROOT") .. "/tests/helpers/?.lua;" .. package.path
    local signals, send = require "axil.util.signals", require("support").signal_self
  ]] .. code) }
end

describe("a signal guard", function()
  it("holds each signal until it is taken, once", function()
    local _ <close> = signals.defer { "INT", "TERM", "USR1" }
    assert.is_nil(signals.take())
    for _, name in ipairs { "INT", "USR1", "TERM" } do support.signal_self(name) end
    assert.same({ "TERM", "USR1", "INT" }, { signals.take(), signals.take(), signals.take() })
    assert.is_nil(signals.take())
  end)

  it("nests", function()
    local _ <close> = signals.defer { "USR1" }
    do
      local _ <close> = signals.defer { "USR1", "INT" }
      support.signal_self("USR1")
    end
    assert.equal("USR1", signals.take())
    support.signal_self("USR1")
    assert.equal("USR1", signals.take())
  end)

  it("gives TERM its default action back, and delivers one that was not taken", function()
    assert.equal(143, run([[do local _ <close> = signals.defer { "TERM" } end send "TERM"]]).status)
    local result = run [[
      do local _ <close> = signals.defer { "TERM" }; send "TERM"; print "held" end
      print "lost"]]
    assert.same({ 143, "held\n" }, { result.status, result.stdout })
  end)

  it("refuses an unknown signal", function()
    assert.error_matches(function() signals.defer { "KILL" } end, "invalid option 'KILL'")
  end)
end)

describe("Ctrl-C outside a guard", function()
  it("raises the same kind of error as signals.interrupt", function()
    local ok, message = signals.xpcall(support.signal_self, tostring, "INT")
    assert.is_false(ok)
    assert.matches("interrupted by Ctrl%-C", message)
    assert.equal(130, errors.exit_status(message))
    assert.equal(130, errors.exit_status(select(2, pcall(signals.interrupt, "stopped at 100%"))))
  end)
end)
