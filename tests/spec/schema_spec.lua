local expect = require "expect"
local schema = require "axil.util.schema"

describe("a schema", function()
  local options = schema.options("demo", {
    { "order", schema.choice { 4, 6 }, default = 4, doc = "" },
    { "view", schema.choice { "physical", "compact" }, doc = "" },
    { "range", schema.list(schema.number(), { min = 2, max = 2 }), doc = "" },
    { "grid", schema.nested {
      { "nr", schema.integer { min = 8, max = 99 }, required = true, doc = "" },
      { "scale", schema.number { above = 0 }, doc = "",
        derive = function(grid, context) return grid.nr * context end },
    }, doc = "" },
  })

  local function message(given) return expect.error_of(options.check, options, given) end

  it("fills in constant and derived defaults", function()
    local resolved = options:complete(options:check { grid = { nr = 16.0 } }, 0.5)
    assert.same({ order = 4, grid = { nr = 16, scale = 8 } }, resolved)
    assert.equal("integer", math.type(resolved.grid.nr))
  end)

  it("names an unknown key and suggests the nearest", function()
    assert.matches("unknown option 'oder'; did you mean 'order'", message { oder = 4 })
    assert.matches("'grid.scael'; did you mean 'scale'", message { grid = { nr = 8, scael = 1 } })
    assert.matches("unknown option %[1%]", message { 4 })
  end)

  it("names the key of a wrong type or a value out of range", function()
    assert.matches("'order' must be 4 or 6, not 5", message { order = 5 })
    assert.matches("'grid.nr' must be an integer from 8 to 99, not \"9\"",
      message { grid = { nr = "9" } })
    assert.matches("'grid.scale' must be a number > 0, not nan",
      message { grid = { nr = 8, scale = 0 / 0 } })
    assert.matches("'range' must be a list of 2 items", message { range = { 1, 2, x = 3 } })
    assert.matches("did you mean 'compact'", message { view = "compat" })
  end)

  it("states a large bound exactly", function()
    assert.equal("an integer from 1 to 1099511627776",
      schema.integer { min = 1, max = 1 << 40 }.text)
    assert.equal("a number from 1e-09 to 1e+09", schema.number { min = 1e-9, max = 1e9 }.text)
  end)

  it("asks for required keys", function()
    assert.matches("'grid.nr' is required", message { grid = {} })
  end)

  it("reports the caller's line", function()
    assert.matches("schema_spec.lua:%d+: demo", expect.error_of(function() options:check(7) end))
  end)
end)
