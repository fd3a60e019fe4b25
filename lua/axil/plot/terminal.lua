-- Panels drawn with characters: in colour on a terminal, and in plain ASCII anywhere else.
local colors = require "axil.plot.colors"
local label = require "axil.plot.label"
local panel = require "axil.plot.panel"

local terminal = {}

---@class axil.Screen
---@field style axil.Style but not sixel
---@field columns integer
---@field rows integer

local RESET = "\27[0m"
local MARKS = "*o+x#@%&"
local SHADES = { sequential = ".:-=+*#%@", diverging = "WNn-.+*#@" }
local BORDERS = {
  plain = { side = "|", tick = "+", corner = "+", base = "-", base_tick = "+" },
  color = { side = "│", tick = "┤", corner = "└", base = "─", base_tick = "┬" },
}
local BRAILLE_DOTS = { [0] = 0x40, 0x80, 0x04, 0x20, 0x02, 0x10, 0x01, 0x08 } -- from lower left
local LEFT_DOTS, RIGHT_DOTS = 0x47, 0xb8

---Which of `count` equal parts, from 1, holds a place from 0 to 1.
---@param place number
---@param count integer
---@return integer
local function part(place, count)
  return math.min(count, math.max(1, math.floor(place * count) + 1))
end

---The escape that sets the colour at a place along a palette.
---@param screen axil.Screen
---@param layer 38|48 for the text or its background
---@param palette string
---@param place number
---@return string
local function paint(screen, layer, palette, place)
  if screen.style == "truecolor" then
    return ("\27[%d;2;%d;%d;%dm"):format(layer, colors.channels(colors.at(palette, place)))
  end
  local indices = colors.INDEXED[palette]
  return ("\27[%d;5;%dm"):format(layer, indices[part(place, #indices)])
end

---One character cell of a map: two pixels in colour, or a shade.
---@param screen axil.Screen
---@param palette string
---@param lower number a place along the palette, or NaN
---@param upper number
---@return string
local function map_cell(screen, palette, lower, upper)
  lower, upper = math.min(math.max(lower, 0), 1), math.min(math.max(upper, 0), 1)
  if lower ~= lower or upper ~= upper then return " " end
  if screen.style == "plain" then
    local shades = SHADES[palette] or SHADES.sequential
    local k = part((lower + upper) / 2, #shades)
    return shades:sub(k, k)
  end
  return paint(screen, 38, palette, upper) .. paint(screen, 48, palette, lower) .. "▀" .. RESET
end

---@param cells string[][] from the bottom up
---@param screen axil.Screen
---@param image axil.Image
---@param scales axil.Scales
local function draw_image(cells, screen, image, scales)
  for j, line in ipairs(cells) do
    local lower = panel.row(image, part((j - 0.75) / #cells, #image.rows))
    local upper = panel.row(image, part((j - 0.25) / #cells, #image.rows))
    for i = 1, #line do
      local k = part((i - 0.5) / #line, image.width)
      line[i] = map_cell(screen, scales.palette, scales.color.place(lower[k]),
        scales.color.place(upper[k]))
    end
  end
end

---A character in a curve's colour; or, without colours, the curve's own mark.
---@param screen axil.Screen
---@param curve axil.Curve
---@param character string
---@return string
local function mark(screen, curve, character)
  if not curve.color then return "o" end
  local k = (curve.color - 1) % #colors.LINES + 1
  if screen.style == "plain" then return MARKS:sub(k, k) end
  -- The terminal's own colours, which suit its background.
  return ("\27[%dm%s%s"):format(({ 34, 31, 32, 35, 33, 36, 91, 39 })[k], character, RESET)
end

---@param screen axil.Screen
---@param dots integer of braille
---@return string
local function outline_mark(screen, dots)
  if screen.style ~= "plain" then return utf8.char(0x2800 + dots) end
  return (dots & LEFT_DOTS == LEFT_DOTS or dots & RIGHT_DOTS == RIGHT_DOTS) and "|" or "_"
end

---@param cells string[][]
---@param screen axil.Screen
---@param curve axil.Curve
---@param scales axil.Scales
local function draw_curve(cells, screen, curve, scales)
  local strokes, samples = panel.trace(curve, scales)
  local across, up, dots = 2 * #cells[1], 4 * #cells, {}
  for _, stroke in ipairs(curve.style == "points" and {} or strokes) do
    for k = 2, #stroke do
      local from, dx, dy = stroke[k - 1], stroke[k][1] - stroke[k - 1][1],
        stroke[k][2] - stroke[k - 1][2]
      local steps = math.max(1, math.ceil(math.max(math.abs(dx) * across, math.abs(dy) * up)))
      for step = 0, steps do
        local x = part(from[1] + dx * step / steps, across) - 1
        local y = part(from[2] + dy * step / steps, up) - 1
        local cell = y // 4 * across + x // 2
        dots[cell] = (dots[cell] or 0) | BRAILLE_DOTS[y % 4 * 2 + x % 2]
      end
    end
  end
  for cell, pattern in pairs(dots) do
    cells[cell // across + 1][cell % across + 1] = curve.style == "outline"
      and outline_mark(screen, pattern) or mark(screen, curve, utf8.char(0x2800 + pattern))
  end
  for _, point in ipairs(curve.style:find("points") and samples or {}) do
    cells[part(point[2], #cells)][part(point[1], #cells[1])] = mark(screen, curve, "●")
  end
end

---@param words? axil.Label
---@return string on one line
local function text_of(words)
  return words and words.text:gsub("\n", " ") or ""
end

---The labels of ticks, by the cell that each falls in.
---@param ticks axil.Tick[]
---@param count integer cells
---@return table<integer, string> labels, integer longest
local function tick_cells(ticks, count)
  local labels, longest = {}, 0
  for _, tick in ipairs(ticks) do
    if tick.label then
      labels[part(tick.at, count)], longest = tick.label.text, math.max(longest, #tick.label.text)
    end
  end
  return labels, longest
end

---The line of the horizontal axis, and the line of its numbers.
---@param axis axil.Scale
---@param width integer
---@param indent integer
---@param border table<string, string>
---@return string, string
local function horizontal_axis(axis, width, indent, border)
  local labels, base, numbers = tick_cells(axis.ticks(math.max(2, width / 12)), width), {}, ""
  for i = 1, width do
    base[i] = labels[i] and border.base_tick or border.base
    local gap = labels[i] and indent + i - #labels[i] // 2 - #numbers
    if gap and gap > 0 then numbers = numbers .. (" "):rep(gap) .. labels[i] end
  end
  return (" "):rep(indent) .. border.corner .. table.concat(base), numbers
end

---The size in characters of the area within the axes.
---@param one axil.Panel
---@param scales axil.Scales
---@param screen axil.Screen
---@return integer width, integer height
local function area(one, scales, screen)
  local height = math.min(math.max(screen.rows - 7, 8), one.image and 28 or 20)
  local _, left = tick_cells(scales.y.ticks(height / 4), height)
  local right = panel.has_bar(one)
    and 6 + select(2, tick_cells(scales.color.ticks(height / 4), height)) or 0
  local width = math.max(16, math.min(screen.columns, 120) - left - right - 7)
  if not one.aspect then return width, height end
  -- A character is about twice as tall as it is wide.
  width = math.max(8, math.min(width, math.floor(2 * height * one.aspect)))
  return width, math.max(6, math.min(height, math.floor(width / one.aspect / 2 + 0.5)))
end

---@param one axil.Panel
---@param peers axil.Panel[]
---@param screen axil.Screen
---@return string
local function draw_panel(one, peers, screen)
  local scales, cells = panel.scales(one, peers), {}
  local width, height = area(one, scales, screen)
  for j = 1, height do
    cells[j] = {}
    for i = 1, width do cells[j][i] = " " end
  end
  if one.image then draw_image(cells, screen, one.image, scales) end
  for _, curve in ipairs(one.curves) do draw_curve(cells, screen, curve, scales) end

  local heading, border = {}, BORDERS[screen.style] or BORDERS.color
  heading[1] = one.title and text_of(one.title)
  heading[#heading + 1] = one.image and one.color.label and text_of(one.color.label)
  heading[#heading + 1] = one.time and text_of(one.time)
  local tick_count = math.max(2.5, height / 4)
  local y_labels, longest = tick_cells(scales.y.ticks(tick_count), height)
  local bar_labels = one.image and tick_cells(scales.color.ticks(tick_count), height) or {}
  local indent = (" "):rep(longest + 2)
  local lines = { #heading > 0 and indent .. table.concat(heading, "   ") or nil }
  lines[#lines + 1] = one.y.label and text_of(one.y.label)
  for j = height, 1, -1 do
    local number = y_labels[j] or ""
    local line = (" "):rep(longest - #number) .. number .. " "
      .. (y_labels[j] and border.tick or border.side) .. table.concat(cells[j])
    if panel.has_bar(one) then
      line = ("%s  %s %s"):format(line, map_cell(screen, scales.palette, (j - 0.75) / height,
        (j - 0.25) / height):rep(2), bar_labels[j] or "")
    end
    lines[#lines + 1] = line:gsub(" +$", "")
  end
  lines[#lines + 1], lines[#lines + 2] = horizontal_axis(scales.x, width, longest + 1, border)
  lines[#lines + 1] = one.x.label
    and indent .. (" "):rep((width - utf8.len(one.x.label.text)) // 2) .. text_of(one.x.label)
  for _, curve in ipairs(one.legend == false and {} or one.curves) do
    if label.extent(curve.label) > 0 then
      lines[#lines + 1] = indent .. mark(screen, curve, "━"):rep(3) .. " " .. text_of(curve.label)
    end
  end
  return table.concat(lines, "\n") .. "\n"
end

---A page as text, with its panels one under another.
---@param page axil.Page
---@param screen axil.Screen
---@return string
function terminal.render(page, screen)
  local parts = { page.title and page.title.text .. "\n" }
  for _, one in ipairs(page.panels) do
    parts[#parts + 1] = draw_panel(one, page.peers or {}, screen)
  end
  return table.concat(parts, "\n")
end

return terminal
