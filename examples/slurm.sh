#!/bin/bash
# A long run under Slurm that survives pre-emption and the time limit:
#     sbatch slurm.sh MODEL.mbx [OPTION...]
# Each start goes on from the last snapshot, on whatever nodes it is given.
#SBATCH --nodes=4 --ntasks-per-node=1 --exclusive
#SBATCH --time=12:00:00 --requeue --open-mode=append
#SBATCH --signal=TERM@120

# Pre-emption sends SIGTERM to this script too. The ranks save on it; the script must wait for them.
trap : TERM

run=boxwood-$SLURM_JOB_ID.run
if [ -e "$run" ]; then
    set -- resume "$run"
else
    set -- solve "$@" --snapshot "$run"
fi
srun --cpu-bind=none boxwood-mpi "$@"
status=$?

# 143: stopped by SIGTERM, after saving.
[ "$status" != 143 ] || scontrol requeue "$SLURM_JOB_ID"
exit "$status"
