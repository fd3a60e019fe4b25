local expect = require "expect"
local mock = require "mock_simulation"
local support = require "support"

local directory = support.temp_dir()
local line = axil.series { x = { 0, 1, 2 }, y = { 0, 5, 10 }, name = "rho", x_name = "t" }

-- Runs code in a new process, with `mock` and a series `s` at hand.
local function run(code, env)
  local script = support.write(directory .. "/script.lua", ("package.path = %q .. package.path\n")
    :format(support.root .. "/tests/helpers/?.lua;") .. [[
    local mock = require "mock_simulation"
    local s = axil.series { x = { 0, 1, 2 }, y = { 0, 5, 10 }, name = "rho", x_name = "t" }
  ]] .. code)
  return support.run_axil({ script }, { cwd = directory, env = env })
end

-- The strings of an SVG picture, as a set.
local function words_of(draw)
  local file, words = directory .. "/words.svg", {}
  draw(file)
  for element in support.read(file):gmatch("<text[^>]*>(.-)</text>") do
    words[element:gsub("<.->", ""):gsub("&lt;", "<"):gsub("&gt;", ">"):gsub("&amp;", "&")
      :gsub("\u{a0}", " "):gsub("\u{200b}", "")] = true
  end
  return words
end

-- The rows within the axes of a picture in plain text, from the top down.
local function cells_of(text)
  local rows, width = {}, #text:match("\n +%+([-+]+)\n")
  for row in text:gmatch("\n[-%d. inf]* [|+]([^\n]*)") do
    rows[#rows + 1] = (row .. (" "):rep(width)):sub(1, width)
  end
  table.remove(rows) -- the axis
  return rows
end

describe("an embedding diagram", function()
  local hole = [[local hole = axil.simulation { dimension = 5, grid = { nr = 48, nz = 48 },
    data = axil.data.black_hole {} }:horizons()[1] ]]

  it("shows a static hole as a disc of its areal radius", function()
    local text = run(hole .. "axil.plot(hole, { x_range = { -2, 2 }, y_range = { -2, 2 } })").stdout
    local rows, lit = cells_of(text), 0
    for _, row in ipairs(rows) do lit = lit + #row:gsub("%" .. row:sub(1, 1), "") end
    assert.near(math.pi / 16, lit / (#rows * #rows[1]), 0.03)
  end)

  it("refuses ranges that it cannot draw to scale", function()
    local refused = run(hole .. "axil.plot(hole, { x_range = { 0, 1e9 } })")
    assert.matches("drawn to scale", refused.stderr)
  end)
end)

describe("a picture file", function()
  it("has the format of its extension, and the size asked for", function()
    for extension, start in pairs { png = "\137PNG", SVG = "<?xml", pdf = "%PDF", gif = "GIF8" } do
      mock(2):plot("ricci", directory .. "/map." .. extension, { size = { 500, 300 } })
      assert.equal(start, support.read(directory .. "/map." .. extension):sub(1, #start))
    end
    assert.same({ 500, 300, 25 }, { (">I4I4"):unpack(support.read(directory .. "/map.png"), 17) })
  end)

  it("is well-formed SVG whatever its title holds", function()
    local file, title = directory .. "/title.svg", "a[b[1]]> <![CDATA[ & --> ]]]>"
    axil.plot(line, file, { title = title })
    local parsed = support.run { "python3", "-c", "import sys, xml.etree.ElementTree as tree; "
      .. "print(*tree.parse(sys.argv[1]).getroot().itertext())", file }
    assert.matches(title, (parsed.stdout:gsub("\u{a0}", " ")), 1, true, parsed.stderr)
  end)

  it("gives a series' axes the aspect asked for", function()
    local function size(aspect)
      axil.plot(line, directory .. "/line.png", { aspect = aspect })
      local width, height = (">I4I4"):unpack(support.read(directory .. "/line.png"), 17)
      return width / height
    end
    assert.is_true(size(4) > 3 and size(0.5) < 0.7)
  end)

  it("labels a map's axes, colour bar and time", function()
    local sim = mock(2)
    sim.t = 0.35
    local words = words_of(function(file) sim:plot("rho", { file = file, range = { 0, 70 } }) end)
    for _, word in ipairs { "r", "z", "ρ", "t = 0.35", "70", "1.0" } do
      assert(words[word], word)
    end
    assert.is_true(words_of(function(file) sim:plot("rho", file, { view = "compact" }) end)["∞"])
  end)

  it("prints any title, label or file name as it is written", function()
    local names = { "`touch ran`", '"; system "touch ran', "'; system 'touch ran", "@macro $x #1",
      "a_b^{c} \\alpha \\101 100%s", "<é> & ü", "ends in \\" }
    local several = {}
    for k, name in ipairs(names) do several[k] = line:named(name) end
    local words = words_of(function(file)
      axil.plot(several, file, { title = "first\n!touch ran\0\27\255" })
    end)
    for _, name in ipairs(names) do assert(words[name], name) end
    assert.is_true(words.first and words["!touch ran  ?"])

    for _, name in ipairs { "|touch ran #.png", "<`touch ran` 'é\" \n.png" } do
      assert.equal(0, run(("s:plot(%q, { title = %q })"):format(name, name)).status)
      assert.is_true(support.exists(directory .. "/" .. name))
    end
    assert.is_false(support.exists(directory .. "/ran") or support.exists("ran"))
  end)

  it("keeps the old picture when gnuplot is missing or fails", function()
    local old = support.write(directory .. "/old.png", "old")
    local code = 'mock():plot("rho", "old.png")'
    local missing = run(code, { PATH = support.programs {} })
    assert.equal(1, missing.status)
    assert.matches("apt install gnuplot", missing.stderr)
    local failed = run(code,
      { PATH = support.programs { gnuplot = "printf half; echo out of ink >&2; exit 4" } })
    assert.equal(1, failed.status)
    assert.matches("exit status 4: out of ink", failed.stderr)
    assert.equal("old", support.read(old))
  end)

  it("copes with data that have no range", function()
    local figure = axil.figure()
    for _, y in ipairs { { 0, 0 }, { 3, 3 }, { 0 / 0, 1 / 0 }, { -1e308, 1e308 }, { 0, 5e-324 },
      { 1, 1 + 1e-15 }, { 1, 1 + 2e-13 }, { math.mininteger, math.maxinteger } } do
      for _, log in ipairs { false, true } do
        figure:add(axil.series { x = { 1, 1 }, y = y }, { log = log and "xy" })
        figure:add(mock(), function(r) return y[r < 0.1 and 1 or 2] end, { log = log, aspect = 10 })
      end
    end
    figure:add(axil.series())
    for word in pairs(words_of(function(file) figure:plot(file) end)) do
      assert.is_nil(word:find("nan") or word:find("inf"))
    end
  end)

  it("gives panels one range when asked", function()
    local function ticks(same)
      return words_of(function(file)
        axil.figure { same_range = same }:add(line):add((line * 100):named("rho")):plot(file)
      end)
    end
    assert.is_true(ticks(false)["10"])
    assert.is_nil(ticks(true)["10"])
  end)

  it("can be an animation, with every frame", function()
    local movie, sim = axil.animation { fps = 4 }, mock(2)
    for frame = 1, 3 do
      sim.t = frame / 10
      movie:add(sim, "rho")
    end
    movie:add(line):add(axil.figure():add(line))
    movie:plot(directory .. "/movie.gif", { size = { 200, 240 } })
    local gif = support.read(directory .. "/movie.gif")
    assert.same({ 200, 240, 11 }, { ("<I2I2"):unpack(gif, 7) })
    assert.equal(5, select(2, gif:gsub("\33\249\4.\25\0", ""))) -- a delay of 25 hundredths
  end)
end)

describe("a picture in the terminal", function()
  it("is plain ASCII over a pipe, and needs no gnuplot", function()
    local text = run("s:plot()", { PATH = "/nonexistent" }).stdout
    assert.is_nil(text:find("[^\n -~]"))
    local rows = cells_of(text)
    for j, row in ipairs(rows) do
      assert.near(1 - j / #rows, (row:find("%*") or j == 1 and #row or 0) / #row, 0.08)
    end
  end)

  it("has r across and z up", function()
    local rows = cells_of(run([[mock():plot(function(r, z)
      return r > 2 and z < 0.5 and 1 or 0
    end, { r_range = { 0, 4 }, z_range = { 0, 2 } })]]).stdout)
    assert.matches("^%.+$", rows[1])
    assert.matches("^%.+@+$", rows[#rows])
    assert.near(0.5, rows[#rows]:find("@") / #rows[1], 0.03)
  end)

  it("mirrors, and leaves NaN blank", function()
    local rows = cells_of(run('mock():plot("alpha", { mirror = true, r_range = { 0, 1 } })').stdout)
    local middle = rows[#rows // 2]
    assert.equal(#middle:match("^%S+"), #middle:match("%S+$"))
    assert.near(0.2, #middle:match(" +") / #middle, 0.05)
  end)

  it("is in colour, or sixel, when told that it can be", function()
    assert.matches("\27%[38;5;%d+m", run('mock():plot("rho")', { AXIL_PLOT = "color" }).stdout)
    assert.matches("^\27P.*\27\\", run("s:plot()", { AXIL_PLOT = "sixel" }).stdout)
  end)
end)

describe("the default window", function()
  it("follows a wave outward, and does not chase a tail", function()
    local window, sim = require "axil.plot.window", mock()
    assert.near(0.8, window.choose(sim, "rho", {}).r.value(1), 0.3)
    assert.is_true(window.choose(sim, "alpha", {}).r.value(1) < 3)
    sim.t = 2
    assert.near(3, window.choose(sim, "rho", {}).r.value(1), 0.6)
  end)
end)

describe("a bad request for a picture", function()
  it("is named", function()
    local sim = mock(2)
    for reason, attempt in pairs {
      ["must end in .png"] = function() line:plot("a.jpg") end,
      ["there is no directory"] = function() line:plot(directory .. "/none/a.png") end,
      ["did you mean 'title'"] = function() line:plot { titel = "a" } end,
      ["low < high"] = function() line:plot { y_range = { 1, 1 } } end,
      ["must be positive"] = function() line:plot { log = true, y_range = { 0, 1 } } end,
      ["options go in a table of their own"] = function() axil.plot { line, title = "a" } end,
      ["2 entries for 1 series"] = function() line:plot { labels = { "a", "b" } } end,
      ["not both"] = function() sim:plot("rho", { r = 0, z = 0 }) end,
      ["with a colon"] = function() sim.plot("rho") end,
      ["give it to animation:plot"] = function() axil.animation():add(line, { size = {} }) end,
      ["give it to figure:plot"] = function() axil.figure():add(mock(), "rho", { file = "a" }) end,
      ["no panels"] = function() axil.figure():plot() end,
      ["ends in .gif"] = function() axil.animation():add(line):plot("a.png") end,
    } do
      expect.refuses(reason, attempt)
    end
  end)
end)
