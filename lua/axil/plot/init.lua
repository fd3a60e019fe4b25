-- axil.plot
local arguments = require "axil.plot.arguments"
local embedding = require "axil.plot.embedding"
local lines = require "axil.plot.lines"
local manual = require "axil.util.manual"
local output = require "axil.plot.output"

local declared = arguments.for_picture("axil.plot", lines.OPTIONS)
local for_horizon = arguments.for_picture("axil.plot", embedding.OPTIONS)

---@param series axil.Series|axil.Fit|axil.Horizon|table<any, axil.Series|axil.Fit>
---@param file? string|table
---@param options? table
local function plot(series, file, options)
  local is_horizon = embedding.HORIZON.accepts(series)
  options = arguments.check(is_horizon and for_horizon or declared, file, options)
  local panel = is_horizon and embedding.panel("axil.plot", series --[[@as axil.Horizon]], options,
    2 * output.pixels("axil.plot", options.file)) or lines.panel("axil.plot", series, options)
  output.draw("axil.plot", { panels = { panel } }, options)
end

return manual.define({
  usage = "axil.plot(series [, file] [, options])",
  doc = "Draws a series, or several on the same axes. Several come as a list, which may hold fits "
    .. "too, or as a table whose keys are their labels. Without a file, the picture appears in "
    .. "the terminal. In place of the series, a horizon gives its embedding diagram, which takes "
    .. "file, size, title, x_range, y_range and a map's palette.",
  options = declared,
  example = "local s = axil.series { x = { 1, 2, 4, 8 }, y = { 1, 0.26, 0.062, 0.016 } }\n"
    .. 'axil.plot({ s, s:fit("power") }, { log = "xy" })',
}, plot)
