local support = require "support"

local directory = support.temp_dir()

local SCRIPT = 'local text = [[é\n𝜑]]\nprint(text, 0.5, debug.getinfo(1, "l").currentline)\n'
local OUTPUT = "é\n𝜑\t0.5\t3\n"

local function wide(text, unit)
  return (text:gsub(utf8.charpattern, function(character)
    local code = utf8.codepoint(character)
    if code < 0x10000 or unit:packsize() == 4 then return unit:pack(code) end
    return unit:pack(0xD800 + (code - 0x10000 >> 10)) .. unit:pack(0xDC00 + (code & 0x3FF))
  end))
end

local function run(bytes, words)
  support.write(directory .. "/script.lua", bytes)
  return support.run_axil(words or { "script.lua" }, { cwd = directory, stdin = bytes })
end

local WAYS_IN = {
  { "script.lua" }, { "-" }, { "-e", "dofile 'script.lua'" },
  { "-e", "assert(loadfile 'script.lua')()" }, { "-e", "require 'script'" },
}

describe("a script", function()
  local crlf = SCRIPT:gsub("\n", "\r\n")
  for name, bytes in pairs {
    ["a byte-order mark"] = "\u{FEFF}" .. SCRIPT,
    ["CRLF and a closing Ctrl-Z"] = crlf .. "\26",
    ["CR"] = SCRIPT:gsub("\n", "\r"),
    ["UTF-16LE"] = wide("\u{FEFF}" .. crlf, "<I2"),
    ["UTF-16BE"] = wide("\u{FEFF}" .. SCRIPT, ">I2"),
    ["UTF-16 and no mark"] = wide(SCRIPT, "<I2"),
    ["UTF-32"] = wide("\u{FEFF}" .. SCRIPT, "<I4"),
  } do
    it("runs the same with " .. name, function()
      for _, words in ipairs(WAYS_IN) do
        assert.same({ status = 0, stdout = OUTPUT, stderr = "" }, run(bytes, words))
      end
    end)
  end

  it("keeps its line numbers and its text after a shebang", function()
    assert.equal("é\n𝜑\t0.5\t4\n", run("\u{FEFF}#!/usr/bin/env axil\r\n" .. SCRIPT).stdout)
    local line = "print(require('axil.util.sources').line('@script.lua', 2))"
    assert.equal(line .. "\n", run(wide("\u{FEFF}#!axil\r\n" .. line, "<I2")).stdout)
  end)

  it("runs from a path with spaces, quotes and accents", function()
    local path = support.write(directory .. [[/l'été "à" 100% ?;.lua]], SCRIPT)
    assert.equal(OUTPUT, support.run_axil { path }.stdout)
  end)

  it("is refused, with the cause, if it is not text", function()
    local binary = string.dump(load "print 'ran'")
    for _, words in ipairs(WAYS_IN) do
      local result = run(binary, words)
      assert.same({ 1, "" }, { result.status, result.stdout })
      assert.matches("is a binary chunk", result.stderr)
    end
    assert.matches("binary chunk", run("#!axil\n" .. binary).stderr)
    assert.matches("colour codes", run("\27[32mprint(1)\27[0m").stderr)
    assert.matches("begins as UTF%-16 text, but is not", run("\xFF\xFEx\0y").stderr)
    assert.matches("begins as UTF%-16 text, but is not", run("\xFF\xFE\0\xD8x\0").stderr)
    assert.matches('open it with axil.load("script.lua")', run("\x89HDF\r\n\26\n").stderr, 1, true)
  end)

  it("gets a warning if it is in a legacy code page", function()
    local result = run("\nprint(#'\xE9')")
    assert.equal("1\n", result.stdout)
    assert.matches("script.lua:2 is not UTF%-8", result.stderr)
  end)

  it("is told what a character copied from a paper is", function()
    assert.matches("script.lua:2: .* is a typographic minus; type %-", run("\nx = 1 − 2").stderr)
    assert.matches("'α' is not ASCII", run("α = 1").stderr)
  end)
end)

describe("load and loadfile", function()
  it("refuse binary chunks in every mode", function()
    local binary = string.dump(function() end)
    for _, mode in ipairs { "b", "bt", "t" } do
      assert.matches("binary chunk", select(2, load(binary, "dump", mode)))
    end
    assert.matches("binary chunk", select(2, load(binary)))
  end)

  it("take an environment, or use the global one", function()
    local path = support.write(directory .. "/value.lua", "return math")
    assert.same({ 1, 2 }, { load("return math", "", "t", { math = 1 })(),
                            loadfile(path, "t", { math = 2 })() })
    assert.equal(math, load "return math" ())
    assert.equal(math, loadfile(path)())
  end)
end)

describe("a decimal-comma locale", function()
  it("changes no number, even after os.setlocale", function()
    local result = support.run_axil({ "-e", [[
      local function show() print(0.5, ("%.1f"):format(1.5), tonumber "2,5") end
      show()
      assert(os.setlocale "")
      show()
      assert(os.setlocale("de", "numeric"))
      show()
      print(os.date("!%A", 0), axil.parameters { a = 0.1 }.a)]], "a=0.25",
    }, { env = support.german_locale() })
    assert.equal(("0.5\t1.5\tnil\n"):rep(3) .. "Donnerstag\t0.25\n", result.stdout)
    assert.matches("numbers keep their decimal point", result.stderr)
  end)
end)
