-- Sends a page where it is to go: to a file, by its extension, or to the terminal.
local errors = require "axil.util.errors"
local gnuplot = require "axil.plot.gnuplot"
local paths = require "axil.util.paths"
local replacement = require "axil.util.replacement"
local schema = require "axil.util.schema"
local system = require "axil.native.system"
local terminal = require "axil.plot.terminal"

local output = {}

local EXTENSIONS = { png = true, svg = true, pdf = true, gif = true }
local PIXELS, TEXT_PIXELS = 480, 160
local STYLE = schema.choice { "plain", "color", "truecolor", "sixel" }

---A variable of the environment, unless it is unset or empty.
---@param name string
---@return string?
local function variable(name)
  local value = os.getenv(name)
  return value ~= "" and value or nil
end

---@alias axil.Style "plain"|"color"|"truecolor"|"sixel"

---The best that standard output is sure to show.
---@param owner string
---@return axil.Style
local function terminal_style(owner)
  if variable("AXIL_PLOT") then
    return schema.argument(owner, "AXIL_PLOT", STYLE, variable("AXIL_PLOT")) --[[@as axil.Style]]
  end
  local name = variable("TERM") or "dumb"
  local locale = variable("LC_ALL") or variable("LC_CTYPE") or variable("LANG") or ""
  if not system.is_terminal("stdout") or name == "dumb" or variable("NO_COLOR")
    or not locale:lower():find("utf%-?8") then
    return "plain"
  end
  -- A multiplexer inherits the variables of a terminal whose abilities it may not pass on.
  if variable("TMUX") or name:find("^screen") or name:find("^tmux") then return "color" end
  if name:find("^foot") or name:find("^mlterm") or name == "wezterm" then return "sixel" end
  local depth = variable("COLORTERM")
  return (depth == "truecolor" or depth == "24bit") and "truecolor" or "color"
end

---How many samples the longer side of a map needs.
---@param owner string
---@param file? string
---@return integer
function output.pixels(owner, file)
  return (file or terminal_style(owner) == "sixel") and PIXELS or TEXT_PIXELS
end

---The format of a picture file. Long work calls this first, to refuse a bad name at once.
---@param owner string
---@param file string
---@return string
function output.format(owner, file)
  local extension = (file:match("%.(%a+)$") or ""):lower()
  if not EXTENSIONS[extension] then
    errors.raise("%s: the name of a picture must end in .png, .svg, .pdf or .gif, unlike %s", owner,
      schema.show(file))
  end
  local directory = paths.split(file)
  if directory ~= "" and system.kind(directory) ~= "directory" then
    errors.raise("%s: cannot write '%s': there is no directory '%s'", owner, file, directory)
  end
  return extension
end

---@param owner string
---@param pages axil.Page[]
---@param file string
---@param size? integer[]
---@param delay? integer hundredths of a second between frames, for an animation
function output.write(owner, pages, file, size, delay)
  local picture = gnuplot.render(owner, pages, output.format(owner, file), size, delay)
  replacement.write(owner, file, picture)
end

---@param owner string
---@param page axil.Page
---@param options { file: string?, size: integer[]? }
function output.draw(owner, page, options)
  if options.file then
    output.write(owner, { page }, options.file, options.size)
    return
  end
  local style = terminal_style(owner)
  if style == "sixel" then
    io.stdout:write(gnuplot.render(owner, { page }, "sixel", options.size), "\n")
  else
    local columns, rows = system.terminal_size()
    io.stdout:write(terminal.render(page, { style = style, columns = columns or 80,
      rows = rows or 27 }))
  end
  io.stdout:flush()
end

return output
