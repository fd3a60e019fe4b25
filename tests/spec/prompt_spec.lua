-- The prompt on a pipe. tests/terminal drives it through a terminal.
local support = require "support"

local directory = support.temp_dir()

local function type_in(text, script)
  local words = { "-i", script and "script.lua" }
  support.write(directory .. "/script.lua", script or "")
  return support.run_axil(words, { stdin = text, cwd = directory })
end

describe("the prompt", function()
  it("shows expressions and runs statements", function()
    assert.same({ status = 0, stdout = "3\tnil\t{ 2 }\n6\n", stderr = "" },
      type_in "x = 2\n\n-- nothing\nx + 1, nil, { x }\n_ * 2\n")
  end)

  it("reads on while an expression or a statement is unfinished", function()
    assert.equal("3\n1\n2\na\nb\n",
      type_in "1 +\n2\nfor i = 1, 2 do\nprint(i)\nend\n[[a\nb]]\n".stdout)
  end)

  it("reports the syntax error of what was meant, and goes on", function()
    local result = type_in "1 + + 2\nx = = 1\nprint('a\nfor 1\n7\nif x then\n"
    assert.equal("7\n", result.stdout)
    assert.matches([[
error: unexpected symbol near '+'
error: unexpected symbol near '='
error: unfinished string near ''a'
error: <name> expected near '1'
error: prompt[6]:2: 'end' expected]], result.stderr, 1, true)
  end)

  it("names each entry and keeps its text", function()
    local result = type_in [[
function f()
  error "inside"
end
f()
require("axil.util.sources").line(debug.getinfo(f).source, 2)
]]
    assert.equal("error: prompt[1]:2: inside\n", result.stderr)
    assert.equal('  error "inside"\n', result.stdout)
  end)

  it("hints at a local that is about to vanish, and at no other", function()
    assert.matches("^hint: the local 'sim' ", type_in "local sim = 1\n".stderr)
    assert.matches("^hint: the local 'f' ", type_in "x = 1; local function f()\nend\n".stderr)
    assert.equal("", type_in "function f() local x end\ndo local y end\nz = 'local a'\n".stderr)
  end)

  it("and the library survive a user's names for things", function()
    local result = type_in [[
error, type, table, string, debug, io, next, load, require = 1e-3, "sphere", {}, 1, true, 2, 3, 4, 5
axil.parameters(7)
axil.parameters { type = type }
]]
    assert.equal('{ type = "sphere" }\n', result.stdout)
    assert.matches("'defaults' must be a table", result.stderr)
  end)

  it("leaves on exit", function()
    assert.same({ status = 0, stdout = "1\n", stderr = "" }, type_in "1\nexit\n2\n")
  end)

  it("ends once a TERM has been answered", function()
    local result = type_in [[
do local signals = require "axil.util.signals"
  local _ <close> = signals.defer { "TERM" }
  io.popen("kill -TERM $PPID"):close()
  require("axil.util.errors").raise_with_status(75, "saved on %s", signals.take())
end
"still here"
]]
    assert.same({ 75, "" }, { result.status, result.stdout })
  end)
end)

describe("axil -i script.lua", function()
  it("has the script's locals, and says so", function()
    local result = type_in("sim.t, n\n", "local sim, n = { t = 1 }, 1\nn = 2\nlocal print = 3")
    assert.equal("1\t2\n", result.stdout)
    assert.matches("globals here: n, sim%.\n.*hides: print%.", result.stderr)
    assert.equal("5\n", type_in("x\n", "local x = 5\nreturn tostring(x)").stdout)
  end)

  it("has them after a failure too, with those of the calls that failed", function()
    local result = type_in("sim.t, inner, later\n", [[
local sim = { t = 1 }
local function advance()
  local inner, sim = "seen", {}
  require("axil.util.errors").raise_with_status(3, "blew up")
end
advance()
local later = 1]])
    assert.same({ 3, "1\tseen\tnil\n" }, { result.status, result.stdout })
    assert.matches("^axil: script.lua:4: blew up\n", result.stderr)
  end)

  it("gives a prompt after a syntax error", function()
    local result = type_in("1 + 1\n", "x = = 1")
    assert.same({ 1, "2\n" }, { result.status, result.stdout })
  end)
end)
