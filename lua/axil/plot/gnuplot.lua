-- Runs gnuplot. It reads commands from a scratch file and prints the picture, so it never sees a
-- file's name, and a failure leaves nothing half written.
local errors = require "axil.util.errors"
local layout = require "axil.plot.layout"
local process = require "axil.native.process"
local script = require "axil.plot.script"

local gnuplot = {}

local FONT = "DejaVu Sans"
local INSTALL = "on Debian or Ubuntu: sudo apt install gnuplot-nox"

---@class axil.Device
---@field terminal { [1]: string, [integer]: any } a format and its arguments
---@field point_size number
---@field colors? integer how many the palettes may have, if there is a limit

---@class axil.Format
---@field zoom number output pixels for each of the layout's, unless the user sets the size
---@field signature string a pattern that matches the whole picture in gnuplot's output
---@field device fun(width: integer, height: integer, zoom: number, delay?: integer): axil.Device

---@type table<string, axil.Format>
local FORMATS = {}

FORMATS.png = { zoom = 2, signature = "^\137PNG.*IEND.*", device = function(width, height, zoom)
  return { point_size = 0.9 * zoom, terminal = {
    'set terminal pngcairo size %s, %s font "%s,10" fontscale %s linewidth %s dashlength %s round',
    width, height, FONT, 0.975 * zoom, zoom, 0.5 * zoom } }
end }

FORMATS.svg = { zoom = 1, signature = "^<%?xml.*</svg>.*", device = function(width, height, zoom)
  return { point_size = 0.6 * zoom, terminal = {
    'set terminal svg size %s, %s font "%s,%s" linewidth %s rounded background "white"',
    width, height, FONT, 13.0 * zoom, zoom } }
end }

FORMATS.pdf = { zoom = 0.75, signature = "^%%PDF.*%%EOF.*", device = function(width, height, zoom)
  return { point_size = 0.95 * zoom, terminal = {
    'set terminal pdfcairo size %sin, %sin font "%s,10" fontscale %s linewidth %s round',
    width / 72, height / 72, FONT, 0.975 * zoom, 2 * zoom } }
end }

FORMATS.gif = { zoom = 1.25, signature = "^GIF8.*;$", device = function(width, height, zoom, delay)
  return { point_size = 1.1 * zoom, colors = 123, terminal = {
    'set terminal gif %s size %s, %s font "%s,%s" linewidth %s',
    delay and ("animate delay %d loop 0"):format(delay) or "", width, height, FONT, 9.75 * zoom,
    zoom } }
end }

-- gnuplot 6 sends the cursor home first, which would draw over the prompt.
FORMATS.sixel = { zoom = 1.25, signature = "\27P.*\27\\", device = function(width, height, zoom)
  return { point_size = 1.1 * zoom, colors = 123, terminal = {
    'set terminal sixelgd truecolor size %s, %s font "%s,%s" linewidth %s',
    width, height, FONT, 9.75 * zoom, zoom } }
end }

---@param owner string
---@return file*
local function scratch_file(owner)
  local file, reason = io.tmpfile()
  return file or errors.raise("%s: cannot make a scratch file: %s", owner, reason)
end

---@param file file*
---@return string
local function contents(file)
  file:seek("set")
  return file:read("a")
end

---The bytes of a picture.
---@param owner string
---@param pages axil.Page[]
---@param format "png"|"svg"|"pdf"|"gif"|"sixel"
---@param size? integer[]
---@param delay? integer hundredths of a second between frames, for an animation
---@return string
function gnuplot.render(owner, pages, format, size, delay)
  local sheet, kind = layout.arrange(pages, size), FORMATS[format]
  local zoom = sheet.zoom or kind.zoom
  local commands <close> = scratch_file(owner)
  local output <close> = scratch_file(owner)
  local messages <close> = scratch_file(owner)
  script.write(commands, sheet, kind.device(math.floor(zoom * sheet.width + 0.5),
    math.floor(zoom * sheet.height + 0.5), zoom, delay))
  -- A write that failed earlier leaves no mark, but this one fails for the same reason.
  commands:write("\n")
  local rewound, trouble = commands:seek("set")
  if not rewound then errors.raise("%s: cannot write a scratch file: %s", owner, trouble) end

  local child <close>, reason = process.spawn(commands, output, messages, "gnuplot",
    "--default-settings")
  if not child then
    errors.raise("%s: picture files need gnuplot, which did not start (%s); %s", owner, reason,
      INSTALL)
  end
  while not child:poll() do process.pause() end
  local ending, status = child:poll()
  local picture = contents(output):match(kind.signature)
  if status == "File size limit exceeded" then
    errors.raise("%s: the %s is larger than the limit on a file's size (ulimit -f)", owner,
      format:upper())
  elseif status ~= 0 or not picture then
    local said = contents(messages):match("([^\n]*%S)%s*$")
    errors.raise("%s: gnuplot failed to draw the %s (%s%s). It must be version 5.2 or later, built "
      .. "with cairo and libgd; %s", owner, format:upper(),
      ending == "exit" and "exit status " .. status or status,
      said and ": " .. said:match("^%s*(.*)"):sub(1, 200) or "", INSTALL)
  end
  -- XML forbids this in text, and gnuplot does not escape it.
  return format == "svg" and picture:gsub("%]%]>", "]]&gt;") or picture
end

return gnuplot
