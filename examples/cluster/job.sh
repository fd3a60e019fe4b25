#!/bin/bash
# Runs an axil script under SLURM, and submits itself again for as long as axil exits with 75:
#   sbatch job.sh run.lua key=value ...
# Change the resources here, since later jobs do not see the options that sbatch was given.
#SBATCH --job-name=axil
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=8
#SBATCH --cpus-per-task=4
#SBATCH --time=12:00:00
# Ten minutes before the end, this makes axil write its checkpoint and exit with 75.
#SBATCH --signal=USR1@600

most_jobs=20
job=${AXIL_JOB_NUMBER:-1}

export OMP_NUM_THREADS=$SLURM_CPUS_PER_TASK
# --wait ends the other ranks if one of them is killed. Where SLURM has KillOnBadExit, it would kill
# them as soon as rank 0 exits with 75, and report their status instead.
srun --mpi=pmix --cpus-per-task="$SLURM_CPUS_PER_TASK" --wait=60 --kill-on-bad-exit=0 axil "$@"
status=$?

# scancel ends this shell too, so a cancelled job never gets here.
if [ "$status" -ne 75 ]; then
  exit "$status"
elif [ "$job" -ge "$most_jobs" ]; then
  echo "job.sh: not finished after $job jobs; submit it again to go on" >&2
  exit "$status"
fi
AXIL_JOB_NUMBER=$((job + 1)) sbatch "$0" "$@"
