local manual = require "axil.util.manual"

return manual.define({
  name = "axil.ranks",
  usage = "axil.ranks -> integer",
  doc = "How many MPI ranks axil was started on: 1 without mpirun or srun. The script runs once, "
    .. "and the ranks share the blocks of each simulation that has the option refine.",
}, require("axil.native.ranks").count())
