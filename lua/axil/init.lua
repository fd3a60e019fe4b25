-- The public table. Everything else under lua/axil is internal.
require "axil.plot.series"

return {
  simulation = require "axil.simulation",
  data = require "axil.data",
  gauge = require "axil.physics.gauge",
  kappa = require "axil.physics.kappa",
  potential = require "axil.physics.potential",
  ramp = require "axil.physics.ramp",

  animation = require "axil.plot.animation",
  compare = require "axil.studies.compare",
  convergence = require "axil.studies.convergence",
  figure = require("axil.plot.figure").new,
  help = require "axil.shell.help",
  load = require("axil.files.loading").load,
  parameters = require "axil.shell.parameters",
  plot = require "axil.plot",
  ranks = require "axil.shell.ranks",
  resume = require("axil.files.loading").resume,
  series = require("axil.series").new,
  shootout = require "axil.studies.shootout",
  snapshot = require("axil.files.reading").snapshot,
  snapshots = require "axil.files.collection",
  sweep = require "axil.studies.sweep",
  threshold = require "axil.studies.threshold",
  version = require "axil.shell.version",
  write_csv = require "axil.series.export",
}
