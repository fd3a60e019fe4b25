local manual = require "axil.util.manual"

return manual.define({
  name = "axil.version",
  usage = "axil.version -> string",
  doc = "The version of axil, as major.minor.patch.",
}, (require "axil.native.version"))
