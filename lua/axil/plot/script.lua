-- The gnuplot commands that draw a laid-out sheet. Every panel is the unit square to gnuplot:
-- scales, ticks and positions are settled before, and so are the same in every format.
local colors = require "axil.plot.colors"
local label = require "axil.plot.label"
local layout = require "axil.plot.layout"
local panel = require "axil.plot.panel"

local Script = {}
Script.__index = Script

local LINE = layout.LINE
local INK = 'rgb "#222222"'
local OUTLINE = 'rgb "#2fae8f"' -- shows on dark and on light
local MARKS = { 7, 5, 9, 13, 11 } -- gnuplot's filled circle, square, triangle, diamond, wedge

---A string for gnuplot with every byte as an octal escape. Its parser then sees no quote, backtick,
---@ or line end, whatever the text holds.
---@param text string
---@return string
local function quote(text)
  return '"' .. text:gsub(".", function(byte) return ("\\%03o"):format(byte:byte()) end) .. '"'
end

---Writes one command.
---@param format string with %s for each argument
---@param ... string|number
function Script:command(format, ...)
  local words = { ... }
  for k, word in ipairs(words) do
    if math.type(word) == "float" then words[k] = ("%.6f"):format(word) end
  end
  self.file:write(format:format(table.unpack(words)), "\n")
end

---Places words on the page, centred vertically on y.
---@param words? axil.Label
---@param x number
---@param y number
---@param how string their alignment, and any other style
function Script:text(words, x, y, how)
  if not words then return end
  local _, count = label.extent(words)
  local offset = (count - 1) / 2 * LINE
  for line in (words.markup or words.text):gmatch("[^\n]*") do
    local dx, dy = how:find("rotate") and -offset or 0, how:find("rotate") and 0 or offset
    self:command("set label %s at screen %s, %s %s front textcolor %s %s", quote(line),
      (x + dx) / self.sheet.width, (y + dy) / self.sheet.height, how, INK,
      words.markup and "enhanced" or "noenhanced")
    offset = offset - LINE
  end
end

---Starts a plot of the unit square in a box on the page.
---@param left number
---@param bottom number
---@param width number
---@param height number
function Script:box(left, bottom, width, height)
  local sheet = self.sheet
  self:command("set lmargin at screen %s; set rmargin at screen %s", left / sheet.width,
    (left + width) / sheet.width)
  self:command("set bmargin at screen %s; set tmargin at screen %s", bottom / sheet.height,
    (bottom + height) / sheet.height)
  self:command("unset xtics; unset ytics; unset y2tics; unset grid")
end

---Sets the marks along an axis. Their labels are placed as text.
---@param axis "x"|"y"|"y2"
---@param ticks axil.Tick[]
---@param style string
function Script:marks(axis, ticks, style)
  local entries = {}
  for k, tick in ipairs(ticks) do
    entries[k] = ('"" %d/1e6 %d'):format(math.floor(tick.at * 1e6 + 0.5), tick.label and 0 or 1)
  end
  if #entries > 0 then
    self:command("set %stics %s (%s)", axis, style, table.concat(entries, ", "))
  end
end

---Labels the ticks of a vertical axis, and the axis beyond them.
---@param drawing axil.Drawing
---@param axis "y"|"color"
---@param x number the axis's position
---@param side -1|1 the side its words are on
function Script:vertical_labels(drawing, axis, x, side)
  local ticks, words = drawing.ticks[axis], drawing.panel[axis].label
  for _, tick in ipairs(ticks) do
    self:text(tick.label, x + 8 * side, drawing.bottom + tick.at * drawing.height,
      side < 0 and "right" or "left")
  end
  local length, count = label.extent(words)
  self:text(words, x + side * (14 + layout.tick_width(ticks) + count * LINE / 2),
    drawing.bottom + drawing.height / 2, length > 1 and "center rotate by 90" or "center")
end

---@param drawing axil.Drawing
function Script:labels(drawing)
  local one, left, bottom = drawing.panel, drawing.left, drawing.bottom
  for _, tick in ipairs(drawing.ticks.x) do
    self:text(tick.label, left + tick.at * drawing.width, bottom - 15, "center")
  end
  self:text(one.x.label, left + drawing.width / 2,
    bottom - 26 - select(2, label.extent(one.x.label)) * LINE / 2, "center")
  self:vertical_labels(drawing, "y", left, -1)
  local top = bottom + drawing.height + 5
  self:text(one.title, left,
    top + drawing.title_lift + select(2, label.extent(one.title)) * LINE / 2, "left")
  self:text(one.time, left + drawing.width, top + LINE / 2, "right")
end

---@class axil.Layer one element of a plot command
---@field clause string
---@field data string

---@param points number[][]
---@return string
local function point_lines(points)
  local rows = {}
  for k, point in ipairs(points) do rows[k] = ("%.6f %.6f\n"):format(point[1], point[2]) end
  return table.concat(rows)
end

---Adds the layers that draw a curve.
---@param layers axil.Layer[]
---@param curve axil.Curve
---@param strokes number[][][]
---@param samples number[][]
local function add_curve(layers, curve, strokes, samples)
  local parts = {}
  for k, stroke in ipairs(strokes) do parts[k] = point_lines(stroke) end
  ---@param style string
  ---@param data string
  local function add(style, data)
    if data == "" then return end
    layers[#layers + 1] = { clause = "'-' using 1:2 with " .. style, data = data .. "e\n" }
  end
  local path = table.concat(parts, "\n")
  if curve.style == "outline" then
    add("lines linewidth 0.5 linecolor " .. OUTLINE, path)
    return
  elseif not curve.color then -- over a map, it must show on dark and on light
    add("lines linewidth 3.2 linecolor " .. INK, path)
    add('lines linewidth 1.6 linecolor rgb "white"', path)
    return
  end
  local index = curve.color - 1
  local color = ('linecolor rgb "#%06x"'):format(colors.LINES[index % #colors.LINES + 1])
  if curve.style ~= "points" then
    local dash = curve.style == "dashed" and 2 or ({ 1, 4, 3 })[index // #colors.LINES % 3 + 1]
    add(("lines linewidth 1.7 dashtype %d %s"):format(dash, color), path)
  end
  if curve.style:find("points") then
    add(("points pointtype %d %s"):format(MARKS[index % #MARKS + 1], color),
      point_lines(samples))
  end
end

---@param rows string[] places along the palette, as packed floats
---@return axil.Layer
local function image_layer(rows)
  local width, height = #rows[1] // 4, #rows
  return { data = table.concat(rows), clause = ("'-' binary array=(%d,%d) format='%%float32' "
    .. "dx=1./%d dy=1./%d origin=(.5/%d,.5/%d) with image"):format(width, height, width, height,
    width, height) }
end

---Draws layers in the current box, with the text placed since the last plot.
---@param layers axil.Layer[]
function Script:plot(layers)
  local clauses = {}
  for k, layer in ipairs(layers) do clauses[k] = layer.clause end
  self:command("plot %s", #layers > 0 and table.concat(clauses, ", ") or "-1")
  for _, layer in ipairs(layers) do self.file:write(layer.data) end
  self:command("\nunset label")
end

---@param drawing axil.Drawing
function Script:legend(drawing)
  local width, height = layout.legend_size(drawing.panel)
  local place = assert(drawing.legend)
  local left = drawing.left + (place == "outside" and drawing.width + 2
    or place:find("right") and drawing.width - width - 2 or 4)
  local bottom = drawing.bottom + (place:find("bottom") and 3 or drawing.height - height - 3)
  local layers, y = {}, height - 7
  self:box(left, bottom, width, height)
  for _, curve in ipairs(drawing.panel.curves) do
    local tall = select(2, label.extent(curve.label)) * LINE
    if curve.label then
      local level = (y - tall / 2) / height
      add_curve(layers, curve, { { { 10 / width, level }, { 36 / width, level } } },
        { { 23 / width, level } })
      self:text(curve.label, left + 43, bottom + y - tall / 2, "left")
    end
    y = y - tall
  end
  self:command("set border 0")
  self:plot(layers)
end

---A row of an image, from places along a panel's colour bar. NaN passes, and is left blank.
---@param drawing axil.Drawing
---@param row number[] overwritten
---@return string
function Script:shade(drawing, row)
  local part = self.palettes[drawing.scales.palette]
  for i, at in ipairs(row) do
    row[i] = part.start + part.length * (at < 0 and 0 or at > 1 and 1 or at)
  end
  return string.pack(("f"):rep(#row), table.unpack(row))
end

---@param drawing axil.Drawing
function Script:color_bar(drawing)
  local left, rows = drawing.left + drawing.width + layout.BAR_GAP, {}
  for j = 1, 256 do rows[j] = self:shade(drawing, { (j - 0.5) / 256, (j - 0.5) / 256 }) end
  self:box(left, drawing.bottom, layout.BAR_WIDTH, drawing.height)
  self:marks("y2", drawing.ticks.color, "out nomirror scale 0.5, 0.25")
  self:vertical_labels(drawing, "color", left + layout.BAR_WIDTH, 1)
  self:plot { image_layer(rows) }
end

---@param drawing axil.Drawing
---@return axil.Layer
function Script:image(drawing)
  local image, place, rows = assert(drawing.panel.image), drawing.scales.color.place, {}
  for j = 1, #image.rows do
    local row = panel.row(image, j)
    for i = 1, #row do row[i] = place(row[i]) end
    rows[j] = self:shade(drawing, row)
  end
  return image_layer(rows)
end

---@param drawing axil.Drawing
function Script:panel(drawing)
  local one, layers = drawing.panel, {}
  local marks = one.image and "out nomirror scale 0.5, 0.25" or "in mirror scale 0.7, 0.35"
  self:box(drawing.left, drawing.bottom, drawing.width, drawing.height)
  self:command("set border 15 front linewidth 0.9 linecolor %s", INK)
  self:marks("x", drawing.ticks.x, marks)
  self:marks("y", drawing.ticks.y, marks)
  self:labels(drawing)
  if one.image then
    layers[1] = self:image(drawing)
  else
    self:command('set grid xtics ytics back linetype 1 linewidth 0.6 linecolor rgb "#e6e6e6"')
  end
  for k, trace in ipairs(drawing.traces) do
    add_curve(layers, one.curves[k], trace.strokes, trace.samples)
  end
  self:plot(layers)
  if panel.has_bar(one) then self:color_bar(drawing) end
  if drawing.legend then self:legend(drawing) end
end

---Sets one palette that holds all the sheet's, end to end: a GIF has one table of colours, and
---gnuplot spends more of it at every change of palette.
---@param budget? integer how many colours they may have together
function Script:set_palettes(budget)
  local names, stops = {}, {}
  for _, page in ipairs(self.sheet.pages) do
    for _, drawing in ipairs(page) do
      local name = drawing.scales.palette
      if name and not names[name] then names[#names + 1], names[name] = name, true end
    end
  end
  if #names == 0 then return end
  local each = budget and budget // #names or 256
  local last = each * #names - 1
  for k, name in ipairs(names) do
    local first, list = (k - 1) * each, colors.PALETTES[name]
    self.palettes[name] = { start = first / last, length = (each - 1) / last }
    for i, color in ipairs(list) do
      stops[#stops + 1] = ('%d "#%06x"'):format(1000 * first
        + 1000 * (each - 1) * (i - 1) // (#list - 1), color)
    end
  end
  self:command("set palette defined (%s)", table.concat(stops, ", "))
  self:command("set palette maxcolors %s", last + 1)
end

---Writes the commands for every page of a sheet.
---@param file file*
---@param sheet axil.Sheet
---@param device axil.Device
local function write(file, sheet, device)
  local self = setmetatable({ file = file, sheet = sheet, palettes = {} }, Script)
  self:command("set encoding utf8")
  self:command(table.unpack(device.terminal))
  self:command("set pointsize %s", device.point_size)
  self:set_palettes(device.colors)
  self:command("unset key; unset colorbox")
  self:command("set xrange [0:1]; set yrange [0:1]; set y2range [0:1]; set cbrange [0:1]")
  for _, page in ipairs(sheet.pages) do
    self:command("set multiplot")
    self:text(page.title, sheet.width / 2,
      sheet.height - 10 - select(2, label.extent(page.title)) * LINE / 2,
      'center font ":Bold"')
    for _, drawing in ipairs(page) do self:panel(drawing) end
    self:command("unset multiplot")
  end
  self:command("unset output")
end

return { write = write }
