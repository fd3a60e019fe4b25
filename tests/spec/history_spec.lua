local expect = require "expect"
local history = require "axil.shell.history"
local support = require "support"

describe("the history", function()
  local path
  before_each(function() path = support.temp_dir() .. "/history" end)

  it("keeps entries whole, line ends and backslashes included", function()
    local entries = { "for i = 1, 2 do -- twice\n  print(i)\nend", [[print("a\nb\\")]] }
    local first = history.open(path)
    for _, entry in ipairs(entries) do first:add(entry) end
    assert.same(entries, history.open(path).entries)
  end)

  it("skips blanks and repeats, and merges two prompts", function()
    local one, two = history.open(path), history.open(path)
    for _, entry in ipairs { "a", "a", " " } do one:add(entry) end
    two:add("b")
    one:add("c")
    assert.same({ "a", "b", "c" }, history.open(path).entries)
  end)

  it("is written and read as the sample of format version 1", function()
    local sample = support.root .. "/tests/files/history-1.txt"
    local entries, new = { "x = 1", 'for i = 1, 2 do\n  print("a\\n")\nend' }, history.open(path)
    assert.same(entries, history.open(sample).entries)
    for _, entry in ipairs(entries) do new:add(entry) end
    assert.equal(support.read(sample), support.read(path))
  end)

  it("leaves a later version's file alone", function()
    support.write(path, "axil history 2\nold\n")
    assert.matches("from a later axil",
      expect.warning_of(function() history.open(path):add("new") end))
    assert.equal("axil history 2\nold\n", support.read(path))
  end)

  it("drops the oldest entries of a long file", function()
    support.write(path, ("old\n"):rep(5000) .. "new\n")
    history.open(path)
    local entries = history.open(path).entries
    assert.same({ 2000, "new" }, { #entries, entries[2000] })
  end)
end)
