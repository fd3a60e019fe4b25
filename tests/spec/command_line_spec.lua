local support = require "support"

local directory = support.temp_dir()

local function run(words, options)
  options = options or {}
  options.cwd = directory
  return support.run_axil(words, options)
end

local function run_script(text, ...)
  support.write(directory .. "/script.lua", text)
  return run { "script.lua", ... }
end

describe("the command line", function()
  it("gives a script arg and ... as lua does", function()
    support.write(directory .. "/-s.lua", "print(arg[-3], arg[-1], arg[0], #arg, arg[2], ...)")
    assert.equal("-e\t--\t-s.lua\t2\t-i\ta b\t-i\n",
      run { "-e", "x = 1", "--", "-s.lua", "a b", "-i" }.stdout)
  end)

  it("runs each -e in order, and then the script", function()
    support.write(directory .. "/script.lua", "print(x)")
    assert.equal("12\n", run { "-e", "x = '1'", "-ex = x .. 2", "script.lua" }.stdout)
  end)

  it("runs the standard input if asked, or if there is nothing else", function()
    assert.equal("3\n", run({}, { stdin = "print(1 + 2)" }).stdout)
    assert.equal("word\n", run({ "-", "word" }, { stdin = "print(...)" }).stdout)
    assert.equal("1\n", run({ "-e", "print(1)" }, { stdin = "print(2)" }).stdout)
  end)

  it("prints its usage", function()
    local result = run { "--help" }
    assert.equal(0, result.status)
    assert.matches("^Usage: axil.*OMP_NUM_THREADS.*75", result.stdout)
  end)

  it("prints its version and its instruction set", function()
    assert.matches("^%d+%.%d+%.%d+$", axil.version)
    assert.equal(("axil %s (Lua 5.4, baseline)\n"):format(axil.version),
      run({ "--version" }, { env = { AXIL_ISA = "baseline" } }).stdout)
    local result = run({ "-e", "print 'ran'" }, { env = { AXIL_ISA = "z80" } })
    assert.same({ 2, "" }, { result.status, result.stdout })
    assert.matches("AXIL_ISA is 'z80'", result.stderr)
  end)

  it("names wrong usage, with status 2", function()
    for message, words in pairs {
      ["unknown option '--verison'; did you mean '--version'?"] = { "--verison" },
      ["unknown option '-x'"] = { "-x" },
      ["-e needs code"] = { "-e" },
      ["cannot open absent.lua: No such file"] = { "absent.lua" },
      ["cannot read .: Is a directory"] = { "." },
      ["the script must come before 'nr=4'"] = { "nr=4", "script.lua" },
    } do
      local result = run(words)
      assert.equal(2, result.status)
      assert.matches(message, result.stderr, 1, true)
    end
  end)

  it("finds its own files whatever the user's paths say", function()
    support.write(directory .. "/axil.lua", "error 'the wrong axil'")
    local result = run({ "-e", "package.path = ''; print(type(require 'axil.shell.history'))" },
      { env = { LUA_PATH = "./?.lua", LUA_PATH_5_4 = "./?.lua" } })
    assert.equal("table\n", result.stdout)
  end)

  it("fails if its output cannot be written", function()
    local result = support.run { "sh", "-c", '"$0" -e "print(1)" >/dev/full', support.axil }
    assert.equal(1, result.status)
    assert.matches("could not write", result.stderr)
  end)

  it("keeps the text of -e and of the standard input", function()
    local code = "print(require('axil.util.sources').line(debug.getinfo(1).source, 1))"
    assert.equal(code .. "\n", run { "-e", "x = 1", "-e", code }.stdout)
    assert.equal(code .. "\n", run({}, { stdin = code }).stdout)
  end)
end)

describe("an uncaught error", function()
  it("is one line when that says it all", function()
    assert.same({ status = 1, stdout = "", stderr = "axil: script.lua:2: wrong\n" },
      run_script "\nerror 'wrong'")
    local result = run_script "x = = 1"
    assert.same({ 1, "axil: script.lua:1: unexpected symbol near '='\n" },
      { result.status, result.stderr })
  end)

  it("lists the user's calls and none of the library's", function()
    local result = run_script "local function set_up()\n  axil.parameters(7)\nend\nset_up()"
    assert.equal([[
axil: script.lua:2: axil.parameters: 'defaults' must be a table, not 7
    script.lua:2: in function 'set_up'
    script.lua:4: in the main chunk
]], result.stderr)
  end)

  it("lists the library's calls when the library itself tripped", function()
    assert.matches("\n    [^\n]*spelling.lua:%d+: in function 'nearest'\n",
      run_script "require('axil.util.spelling').nearest()".stderr)
  end)

  it("suggests a name for a mistyped one", function()
    assert.matches("did you mean 'parameters'", run_script "axil.paramters {}".stderr)
    assert.matches("did you mean 'axil.parameters'", run_script "parameters {}".stderr)
    assert.matches("did you mean 'print'", run_script "pritn(1)".stderr)
    assert.matches("did you mean 'math.log'", run_script "log(2)".stderr)
    assert.matches("lists the methods", run_script "axil.animation():save('a.gif')".stderr)
  end)

  it("may be any value, or a stack overflow", function()
    assert.matches("^axil: { code = 7 }\n    script.lua:1:", run_script "error { code = 7 }".stderr)
    assert.matches("^axil: nil\n", run_script "error()".stderr)
    local result = run_script "local function f() return 1 + f() end f()"
    assert.equal(1, result.status)
    assert.matches("stack overflow", result.stderr)
    assert.is_true(#result.stderr < 1000)
  end)

  it("sets the status that it was raised with", function()
    for _, status in ipairs { 2, 3, 75 } do
      assert.same({ status = status, stdout = "", stderr = "axil: script.lua:1: halt\n" },
        run_script(("require('axil.util.errors').raise_with_status(%d, 'halt')"):format(status)))
    end
    assert.equal(9, run_script "os.exit(9)".status)
  end)

  it("is status 130 after Ctrl-C, with variables closed", function()
    local result = run_script [[
      local _ <close> = setmetatable({}, { __close = function() print "closed" end })
      io.popen("kill -INT $PPID"):close()
      print "went on"]]
    assert.same({ status = 130, stdout = "closed\n",
                  stderr = "axil: script.lua:2: interrupted by Ctrl-C\n" }, result)
  end)
end)
