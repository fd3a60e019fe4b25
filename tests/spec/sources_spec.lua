local sources = require "axil.util.sources"
local support = require "support"

describe("sources.line", function()
  it("gives the lines of a remembered chunk, and nil past its end", function()
    sources.remember("=demo", "one\n\nthree")
    assert.same({ "one", "", "three" },
      { sources.line("=demo", 1), sources.line("=demo", 2), sources.line("=demo", 3) })
    assert.is_nil(sources.line("=demo", 4))
    sources.remember("=demo", "other\n")
    assert.equal("other", sources.line("=demo", 1))
    assert.is_nil(sources.line("=demo", 2))
  end)

  it("falls back to the file, or to the chunk itself", function()
    local path = support.write(support.temp_dir() .. "/a.lua", "x = 1\r\ny = 2\r\n")
    assert.equal("y = 2", sources.line("@" .. path, 2))
    local chunk = load("local a\nreturn a")
    assert.equal("return a", sources.line(debug.getinfo(chunk, "S").source, 2))
  end)

  it("is nil where there is no text", function()
    assert.is_nil(sources.line("=[C]", 1))
    assert.is_nil(sources.line("@" .. support.temp_dir() .. "/missing.lua", 1))
  end)
end)
