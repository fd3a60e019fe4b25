-- Where the panels and their words go on a page. Lengths are in pixels of a 13-pixel font.
local label = require "axil.plot.label"
local panel = require "axil.plot.panel"

local layout = {}

local CHARACTER, LINE = 7.9, 17
layout.LINE = LINE
layout.BAR_GAP, layout.BAR_WIDTH = 12, 14

local EDGE = 10 -- free space around each panel and its words

---@class axil.Page
---@field panels axil.Panel[]
---@field columns? integer
---@field title? axil.Label
---@field peers? axil.Panel[] the panels that share scales with these

---@class axil.Drawing a panel made ready for a page
---@field panel axil.Panel
---@field scales axil.Scales
---@field ticks table<"x"|"y"|"color", axil.Tick[]>
---@field traces { strokes: number[][][], samples: number[][] }[] one for each curve
---@field legend? string where it goes
---@field title_lift number how far the title is raised, to clear the time
---@field margins table<"left"|"right"|"top"|"bottom", number>
---@field width number of the area within the axes
---@field height number
---@field column? integer
---@field row? integer
---@field left number from the page's left edge
---@field bottom number from the page's lower edge

---The width of the widest label among ticks.
---@param ticks axil.Tick[]
---@return number
function layout.tick_width(ticks)
  local longest = 0
  for _, tick in ipairs(ticks) do longest = math.max(longest, (label.extent(tick.label))) end
  return longest * CHARACTER
end

---@param words? axil.Label
---@return number
local function text_height(words)
  return select(2, label.extent(words)) * LINE
end

---The size of a panel's legend.
---@param one axil.Panel
---@return number width, number height
function layout.legend_size(one)
  local longest, height = 0, 0
  for _, curve in ipairs(one.curves) do
    longest = math.max(longest, (label.extent(curve.label)))
    height = height + text_height(curve.label)
  end
  return longest * CHARACTER * 0.92 + 52, height + 14
end

---@param drawing axil.Drawing
---@param corner string
---@return boolean whether a legend there would cover a curve
local function is_crowded(drawing, corner)
  local width, height = layout.legend_size(drawing.panel)
  width, height = (width + 6) / drawing.width, (height + 6) / drawing.height
  if width > 1 or height > 1 then return true end
  local left, bottom = corner:find("right") and 1 - width or 0, corner:find("top") and 1 - height
    or 0
  for _, trace in ipairs(drawing.traces) do
    for _, stroke in ipairs(trace.strokes) do
      for i = 2, #stroke do
        local from, to = stroke[i - 1], stroke[i]
        local dx, dy = to[1] - from[1], to[2] - from[2]
        local steps = math.max(1, math.ceil(50 * (math.abs(dx) + math.abs(dy))))
        for step = 0, steps do
          local x, y = from[1] + dx * step / steps - left, from[2] + dy * step / steps - bottom
          if x >= 0 and x <= width and y >= 0 and y <= height then return true end
        end
      end
    end
  end
  return false
end

---@param drawing axil.Drawing
---@param moving boolean whether the curves change from frame to frame
---@return string?
local function place_legend(drawing, moving)
  local one, labelled = drawing.panel, false
  for _, curve in ipairs(one.curves) do labelled = labelled or curve.label ~= nil end
  if not labelled or one.legend == false then return nil end
  if one.legend or moving then return one.legend or "outside" end
  for _, corner in ipairs { "top right", "top left", "bottom right", "bottom left" } do
    if not is_crowded(drawing, corner) then return corner end
  end
  return "outside"
end

---@param drawing axil.Drawing
---@return table<string, number>
local function margins(drawing)
  local one, ticks = drawing.panel, drawing.ticks
  local right = math.max(4, layout.tick_width(ticks.x) / 2 - 4)
  if panel.has_bar(one) then
    right = layout.BAR_GAP + layout.BAR_WIDTH + 16 + layout.tick_width(ticks.color)
      + text_height(one.color.label)
  elseif drawing.legend == "outside" then
    right = layout.legend_size(one)
  end
  local heading = math.max(text_height(one.title) + drawing.title_lift, text_height(one.time))
  local overhang = label.extent(one.title) * CHARACTER - drawing.width
  return {
    left = EDGE + 16 + layout.tick_width(ticks.y) + text_height(one.y.label),
    right = EDGE + math.max(right, overhang),
    top = EDGE + 6 + heading,
    bottom = EDGE + 25 + text_height(one.x.label),
  }
end

---@param one axil.Panel
---@param page axil.Page
---@param moving boolean
---@return axil.Drawing with all but its position
local function prepare(one, page, moving)
  local aspect, side = one.aspect or 1.55, #page.panels == 1 and 420 or 300
  local width = side * math.min(math.sqrt(aspect), 1.25 * aspect)
  local scales = panel.scales(one, page.peers or {})
  local drawing = { panel = one, scales = scales, width = width, height = width / aspect,
    traces = {} }
  local across = math.max(2.5, width / 85)
  across = math.min(across, math.max(2, width / (layout.tick_width(scales.x.ticks(across)) + 35)))
  local up = math.max(2.5, drawing.height / 65)
  drawing.ticks = { x = scales.x.ticks(across), y = scales.y.ticks(up),
    color = scales.color and scales.color.ticks(math.max(up, 3.5)) }
  for k, curve in ipairs(one.curves) do
    local strokes, samples = panel.trace(curve, scales)
    drawing.traces[k] = { strokes = strokes, samples = samples }
  end
  drawing.legend = place_legend(drawing, moving)
  local heading = (label.extent(one.title) + label.extent(one.time) + 2) * CHARACTER
  drawing.title_lift = one.title and one.time and heading > width and LINE or 0
  drawing.margins = margins(drawing)
  return drawing
end

---@class axil.Track a row or a column of panels
---@field before number the margin at the left, or on top
---@field inner number
---@field after number

---@param tracks axil.Track[]
---@param index integer
---@param before number
---@param inner number
---@param after number
local function widen(tracks, index, before, inner, after)
  local old = tracks[index] or { before = 0, inner = 0, after = 0 }
  tracks[index] = { before = math.max(old.before, before), inner = math.max(old.inner, inner),
    after = math.max(old.after, after) }
end

---@param tracks axil.Track[]
---@param last? integer
---@return number the length of the tracks up to that one
local function span(tracks, last)
  local total = 0
  for k = 1, last or #tracks do
    total = total + tracks[k].before + tracks[k].inner + tracks[k].after
  end
  return total
end

---@param tracks axil.Track[]
---@param length number
local function stretch(tracks, length)
  local spare = (length - span(tracks)) / #tracks
  for _, track in ipairs(tracks) do track.inner = track.inner + spare end
end

---@class axil.Sheet
---@field width number
---@field height number
---@field zoom? number output pixels for each of these, if the user chose the size
---@field pages { title: axil.Label?, [integer]: axil.Drawing }[]

---Lays out pages alike, so that nothing jumps between the frames of an animation.
---@param pages axil.Page[]
---@param size? integer[]
---@return axil.Sheet
function layout.arrange(pages, size)
  local sheet, columns, rows, heading, heading_width = { pages = {} }, {}, {}, 0, 0
  for p, page in ipairs(pages) do
    local count = #page.panels
    local across = math.min(count, page.columns or count <= 3 and count or count == 4 and 2 or 3)
    sheet.pages[p] = { title = page.title }
    heading = math.max(heading, page.title and 1.2 * text_height(page.title) + EDGE or 0)
    heading_width = math.max(heading_width, 1.15 * CHARACTER * label.extent(page.title))
    for k, one in ipairs(page.panels) do
      local drawing = prepare(one, page, #pages > 1)
      drawing.column, drawing.row = (k - 1) % across + 1, (k - 1) // across + 1
      widen(columns, drawing.column, drawing.margins.left, drawing.width, drawing.margins.right)
      widen(rows, drawing.row, drawing.margins.top, drawing.height, drawing.margins.bottom)
      sheet.pages[p][k] = drawing
    end
  end
  sheet.width, sheet.height = math.ceil(math.max(span(columns), heading_width)),
    math.ceil(span(rows) + heading)
  if size then
    sheet.zoom = math.min(size[1] / sheet.width, size[2] / sheet.height)
    sheet.width, sheet.height = size[1] / sheet.zoom, size[2] / sheet.zoom
  end
  stretch(columns, sheet.width)
  stretch(rows, sheet.height - heading)

  for _, page in ipairs(sheet.pages) do
    for _, drawing in ipairs(page) do
      local column, row, aspect = columns[drawing.column], rows[drawing.row], drawing.panel.aspect
      drawing.width = aspect and math.min(column.inner, row.inner * aspect) or column.inner
      drawing.height = aspect and drawing.width / aspect or row.inner
      drawing.left = span(columns, drawing.column - 1) + column.before
        + (column.inner - drawing.width) / 2
      drawing.bottom = sheet.height - heading - span(rows, drawing.row) + row.after
        + (row.inner - drawing.height) / 2
    end
  end
  return sheet
end

return layout
