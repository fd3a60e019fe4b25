-- series:plot. It is added from here, so that series need not know of pictures.
local base = require "axil.series.base"
local plot = require "axil.plot"

---@class axil.Series
local methods = base.methods

methods.plot = base.method("plot", {
  usage = "series:plot([file] [, options])",
  doc = "Draws the series, as axil.plot does and with its options.",
},
---@param self axil.Series
---@param file? string|table
---@param options? table
function(self, file, options)
  plot(self, file, options)
end)
