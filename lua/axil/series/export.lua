-- axil.write_csv: several series in one file.
local Series = require "axil.series"
local csv = require "axil.util.csv"
local manual = require "axil.util.manual"
local schema = require "axil.util.schema"

local SERIES = schema.either(Series.type, schema.list(Series.type, { min = 1 }))
local declared = csv.options("axil.write_csv")

---@param series axil.Series|axil.Series[]
---@param file string
---@param options? table
local function write_csv(series, file, options)
  schema.argument("axil.write_csv", "series", SERIES, series)
  local header, rows = csv.columns(Series.type.accepts(series) and { series } or series)
  csv.write(file, header, rows, declared, options)
end

return manual.define({
  usage = "axil.write_csv({ series, ... }, file [, options])",
  doc = "Writes series as the columns of a CSV file. Nothing is interpolated: a series whose "
    .. "abscissae differ from those before it gets its own column of x. Numbers read back exactly. "
    .. "A name that a spreadsheet would run as a formula gets a leading apostrophe.",
  options = declared,
}, write_csv)
