-- Several panels in one picture.
local arguments = require "axil.plot.arguments"
local content = require "axil.plot.content"
local errors = require "axil.util.errors"
local label = require "axil.plot.label"
local manual = require "axil.util.manual"
local output = require "axil.plot.output"
local schema = require "axil.util.schema"

---@class axil.Figure
local Figure = { __name = "figure", __index = {}, __newindex = schema.unassignable "axil.figure" }
local methods = Figure.__index

---@type table<axil.Figure, { panels: axil.Panel[], options: table }>
local contents = setmetatable({}, { __mode = "k" })

Figure.type = schema.registered(contents, "a figure (call its methods with a colon)")

local MAX_PANELS = 64

local new_options = schema.options("axil.figure", {
  arguments.TITLE,
  { "columns", schema.integer { min = 1, max = 8 }, default_text = "up to 3",
    doc = "Panels in each row." },
  { "same_range", schema.boolean, default = false,
    doc = "Gives panels of the same quantity one scale of values." },
})

Figure.new = manual.define({
  usage = "axil.figure [{ title = ..., columns = ... }] -> figure",
  doc = "Starts a picture of several panels. Add each with figure:add, then call figure:plot.",
  options = new_options,
  example = "local s = axil.series { x = { 0, 1, 2, 3 }, y = math.exp }\n"
    .. 'axil.figure { title = "Growth" }:add(s):add(s, { log = true }):plot()',
},
---@param options? table
---@return axil.Figure
function(options)
  local figure = setmetatable({}, Figure)
  contents[figure] = { options = new_options:check(options), panels = {} }
  return figure
end)

methods.add = manual.define({
  name = "figure:add",
  arguments = 4,
  usage = "figure:add(series [, options]) or figure:add(sim, quantity [, options]) -> figure",
  doc = "Adds a panel, with the options of axil.plot or of sim:plot. The data are copied as they "
    .. "are now, so the simulation may go on.",
},
---@param self axil.Figure
---@param ... any
---@return axil.Figure
function(self, ...)
  schema.argument("figure:add", "self", Figure.type, self)
  local panels = contents[self].panels
  if #panels == MAX_PANELS then
    errors.raise("figure:add: a figure holds at most %d panels; see axil.animation", MAX_PANELS)
  end
  table.insert(panels, content.panel("figure:add", nil, ...))
  return self
end)

---The figure as it is now.
---@param figure axil.Figure
---@param owner string
---@return axil.Page
function Figure.page(figure, owner)
  local panels, options = { table.unpack(contents[figure].panels) }, contents[figure].options
  if #panels == 0 then errors.raise("%s: the figure has no panels; see figure:add", owner) end
  return { panels = panels, columns = options.columns, title = label.literal(options.title),
    peers = options.same_range and panels or nil }
end

local plot_options = arguments.for_picture("figure:plot", {})

methods.plot = manual.define({
  usage = "figure:plot([file] [, options])",
  doc = "Draws the figure. In the terminal, its panels come one under another.",
  options = plot_options,
},
---@param self axil.Figure
---@param file? string|table
---@param options? table
function(self, file, options)
  schema.argument("figure:plot", "self", Figure.type, self)
  output.draw("figure:plot", Figure.page(self, "figure:plot"),
    arguments.check(plot_options, file, options))
end)

---@return string
function Figure:__tostring()
  local count = contents[self] and #contents[self].panels or 0
  return ("figure of %d panel%s"):format(count, count == 1 and "" or "s")
end

return Figure
