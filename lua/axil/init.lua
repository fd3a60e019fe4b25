-- The public table. Everything else under lua/axil is internal.
require "axil.plot.series"

return {
  simulation = require "axil.simulation",
  data = require "axil.data",
  gauge = require "axil.gauge",
  kappa = require "axil.kappa",
  potential = require "axil.potential",
  ramp = require "axil.ramp",

  animation = require "axil.plot.animation",
  compare = require "axil.analysis.compare",
  convergence = require "axil.analysis.convergence",
  figure = require("axil.plot.figure").new,
  help = require "axil.shell.help",
  load = require("axil.files.loading").load,
  parameters = require "axil.shell.parameters",
  plot = require "axil.plot",
  ranks = require "axil.shell.ranks",
  resume = require("axil.files.loading").resume,
  series = require("axil.analysis.series").new,
  shootout = require "axil.analysis.shootout",
  snapshot = require("axil.files.reading").snapshot,
  snapshots = require "axil.files.collection",
  sweep = require "axil.analysis.sweep",
  threshold = require "axil.analysis.threshold",
  version = require "axil.shell.version",
  write_csv = require "axil.analysis.export",
}
