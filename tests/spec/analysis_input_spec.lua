-- Whatever they are given, the analysis tools answer, or say what is wrong at the caller's line.
local manual = require "axil.util.manual"
local mock = require "mock_simulation"
local process = require "axil.native.process"
local replacement = require "axil.util.replacement"
local support = require "support"

local function series(x, y) return axil.series { x = x, y = y } end

local SERIES = { axil.series(), series({ 1 }, { 2 }), series({ 1, 1, 1, 1 }, { 1, 2, 3, 4 }),
  series({ 4, 3, 2, 1 }, { 0 / 0, 1 / 0, 0, -1 }), series({ 1, 2, 3, 4, 5 }, { 1, 3, 2, 5, 4 }),
  series({ -1e308, 0, 1, 1e308 }, { 1e308, -1e308, 1e308, 5e-324 }),
  series({ math.mininteger, 0, 1, math.maxinteger }, { 1, 1, 1, 1 }) }
local VALUES = { false, true, 0, -1, 2.5, 0 / 0, 1 / 0, "", "line", "power", "exponential", {},
  { 1 }, { {} }, { guess = { 1 } }, function() end, function() return 1 end,
  table.unpack(SERIES) }

local function assert_graceful(name, f, ...)
  local ok, message = pcall(f, ...)
  assert(ok or message:find("analysis_input_spec.lua:%d+: ") and not message:find("lua/axil/"),
    ("%s: %s"):format(name, message))
end

describe("bad input", function()
  it("to a method of a series is named", function()
    for _, entry in ipairs(manual.entries) do
      local writes = entry.name == "series:plot" or entry.name == "series:write_csv"
      for _, s in ipairs(entry.name:find("^series:") and not writes and SERIES or {}) do
        for i = 0, #VALUES do
          for j = 0, #VALUES do
            assert_graceful(entry.name, entry.value, s:named("s"), VALUES[i], VALUES[j])
          end
        end
      end
    end
  end)

  it("to arithmetic or a panel is named", function()
    local layout = require "axil.plot.layout"
    local terminal = require "axil.plot.terminal"
    local function draw(...)
      local page = { panels = support.panels(axil.figure():add(...)) }
      layout.arrange { page }
      terminal.render(page, { style = "truecolor", columns = 20, rows = 5 })
    end
    for _, a in ipairs(VALUES) do
      for _, s in ipairs(SERIES) do assert_graceful("/", function() return a / s end) end
      assert_graceful("figure:add", draw, a, { log = "xy" })
      assert_graceful("figure:add", draw, { a, SERIES[5] })
      for _, key in ipairs { "title", "range", "r_range", "z", "mirror", "curves" } do
        assert_graceful(key, draw, mock(), "flat", { r = 0, [key] = a })
      end
    end
  end)

  it("as a file's name is refused only if the system cannot hold it", function()
    local longest = support.temp_dir() .. "/" .. ("n"):rep(255)
    SERIES[2]:write_csv(longest)
    assert.is_true(support.exists(longest))
    assert.error_matches(function() SERIES[2]:write_csv(longest .. "n") end, "name too long")
  end)

  it("to the bindings for files and processes is an error, and no crash", function()
    local closed = io.tmpfile()
    closed:close()
    for _, value in ipairs { false, 0 / 0, "", "a\0b", {}, closed } do
      assert.has_error(function() process.fork(value) end)
      assert.has_error(function() process.spawn(value, io.stdout, io.stderr, "true") end)
      assert.is_false(pcall(replacement.write, "test", value, "text"))
    end
    assert.is_false(pcall(replacement.write, "test", support.temp_dir() .. "/file", nil))
    assert.is_nil(replacement.lock(support.temp_dir() .. "/none/file"))
    local child = assert(process.fork(function() repeat process.pause() until false end))
    child:kill()
    child:kill()
    assert.same({ "signal", "Killed" }, { child:poll() })
  end)
end)
