-- Runs examples/cluster/job.sh with stand-ins for SLURM, whose sbatch runs a job at once.
local support = require "support"

-- `srun` is shell code, and $runs the number of its calls. Returns the result, and the calls.
local function submit(srun)
  local bin = support.programs {
    sbatch = 'echo sbatch >> log; SLURM_CPUS_PER_TASK=4 exec bash "$@"',
    srun = 'echo "srun $OMP_NUM_THREADS $# $*" >> log; runs=$(grep -c srun log); ' .. srun,
  }
  local result = support.run({ "sbatch", support.root .. "/examples/cluster/job.sh", "my run.lua",
    "t=3" }, { cwd = bin, env = { PATH = bin .. ":/usr/bin:/bin" } })
  return result, support.read(bin .. "/log")
end

local JOB = "sbatch\nsrun 4 7 --mpi=pmix --cpus-per-task=4 --wait=60 --kill-on-bad-exit=0 axil "
  .. "my run.lua t=3\n"

describe("the SLURM script", function()
  it("submits itself, with the same words, for as long as the status is 75", function()
    local result, calls = submit '[ "$runs" -eq 3 ] || exit 75'
    assert.same({ 0, JOB:rep(3) }, { result.status, calls })
  end)

  it("does so too where SLURM would kill the other ranks at a status that is not 0", function()
    local result, calls = submit [[[ "$runs" -eq 2 ] && exit 0
      case "$*" in *--kill-on-bad-exit=0*) exit 75 ;; *) exit 137 ;; esac]]
    assert.same({ 0, JOB:rep(2) }, { result.status, calls })
  end)

  it("stops at any other status, and passes it on", function()
    local result, calls = submit "exit 3"
    assert.same({ 3, JOB }, { result.status, calls })
  end)

  it("stops when the job is cancelled", function()
    local result, calls = submit "kill -TERM $PPID; exit 75"
    assert.same({ 128 + 15, JOB }, { result.status, calls })
  end)

  it("gives up after twenty jobs", function()
    local result, calls = submit "exit 75"
    assert.same({ 75, JOB:rep(20) }, { result.status, calls })
    assert.matches("not finished after 20 jobs", result.stderr)
  end)
end)
