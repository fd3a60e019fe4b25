-- Starts programs on several ranks of this machine, however few its cores and whoever the user.
local support = require "support"

local mpirun = {}

-- Open MPI 5 refuses the flags and the names of 4, but each ignores the other's variables.
local COMMAND = { "env", "OMPI_MCA_orte_execute_quiet=1", "PRTE_MCA_prte_execute_quiet=1",
  -- A container may forbid one process to read another's memory.
  "OMPI_MCA_btl_vader_single_copy_mechanism=none", "OMPI_MCA_smsc=^cma,xpmem,knem",
  -- Or every status but 0 takes two seconds to come.
  "OMPI_MCA_odls_base_sigkill_timeout=0",
  "mpirun", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none",
  "--timeout", support.PATIENCE, "--mca", "pml", "ob1", "--mca", "btl", "self,vader",
  "-x", ("LSAN_OPTIONS=print_suppressions=0:suppressions='%s/tests/files/mpi_leaks.txt'")
    :format(support.root) }

-- The words that run a list of words on `count` ranks.
function mpirun.command(count, words)
  local command = { table.unpack(COMMAND) }
  table.move({ "-n", count }, 1, 2, #command + 1, command)
  return table.move(words, 1, #words, #command + 1, command)
end

-- As support.run_axil, on `count` ranks. Open MPI 5 sometimes reports a status in a box of dashes,
-- however quiet it is told to be, and that is left out.
function mpirun.axil(count, words, options)
  local result = support.run(mpirun.command(count, { support.axil, table.unpack(words) }), options)
  result.stderr = result.stderr:gsub("%-+\nprterun detected that one or more.-\n%-%-+\n", "")
  return result
end

return mpirun
