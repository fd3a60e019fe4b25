local manual = require "axil.util.manual"
local schema = require "axil.util.schema"

local NAME = "axil.compare"

return manual.define({
  usage = NAME .. "(label, measured, reference) -> error",
  doc = "Prints a measured number beside its reference, and returns the error: relative, or "
    .. "absolute if the reference is 0.",
  example = 'axil.compare("pi", 22 / 7, math.pi)',
}, function(label, measured, reference)
  schema.argument(NAME, "label", schema.string, label)
  schema.argument(NAME, "measured", schema.any_number, measured)
  schema.argument(NAME, "reference", schema.number(), reference)
  local difference = reference == 0 and measured or measured / reference - 1
  print(("%-40s measured %-13.7g reference %-13.7g error %+.1e"):format(label, measured, reference,
    difference))
  return difference
end)
