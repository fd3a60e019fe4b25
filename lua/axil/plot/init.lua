-- axil.plot
local arguments = require "axil.plot.arguments"
local lines = require "axil.plot.lines"
local manual = require "axil.manual"
local output = require "axil.plot.output"

local declared = arguments.for_picture("axil.plot", lines.OPTIONS)

---@param series axil.Series|axil.Fit|table<any, axil.Series|axil.Fit>
---@param file? string|table
---@param options? table
local function plot(series, file, options)
  options = arguments.check(declared, file, options)
  output.draw("axil.plot", { panels = { lines.panel("axil.plot", series, options) } }, options)
end

return manual.define({
  name = "axil.plot",
  usage = "axil.plot(series [, file] [, options])",
  doc = "Draws a series, or several on the same axes. Several come as a list, which may hold fits "
    .. "too, or as a table whose keys are their labels. Without a file, the picture appears in "
    .. "the terminal.",
  options = declared,
  example = "local s = axil.series { x = { 1, 2, 4, 8 }, y = { 1, 0.26, 0.062, 0.016 } }\n"
    .. 'axil.plot({ s, s:fit("power") }, { log = "xy" })',
}, plot)
