#!/bin/bash
# A long run under Slurm that survives pre-emption and the time limit:
#     sbatch slurm.sh MODEL.mbx [OPTION...]
# Each start goes on from the last snapshot, on whatever nodes it is given.
#SBATCH --nodes=4 --ntasks-per-node=1 --exclusive
#SBATCH --time=12:00:00 --requeue --open-mode=append
#SBATCH --signal=TERM@120

# The warning before the time limit goes to the ranks alone. SIGTERM reaches this script when Slurm
# ends the job: it was cancelled, or Slurm requeues it by itself. The ranks may still be saving.
is_ending=
trap 'is_ending=yes' TERM

refuse() {
    echo "slurm.sh: $1" >&2
    exit 2
}

[[ $# -gt 0 && $1 != -* ]] || refuse "the model comes first: sbatch slurm.sh MODEL [OPTION...]"
run=boxwood-$SLURM_JOB_ID.run
start=(solve "$@" --snapshot "$run")

# A run file holds neither the limits nor the outputs, so a resume needs the options again. It does
# hold the model, and so takes none that say how to read that.
resume=(resume "$run")
shift
while [ $# -gt 0 ]; do
    case $1 in
    --snapshot | --snapshot=*) refuse "leave out --snapshot; the run file is $run" ;;
    --format) shift ;;
    --format=* | --exact-doubles | --objective-as-variable) ;;
    *) resume+=("$1") ;;
    esac
    shift
done
[ ! -e "$run" ] || start=("${resume[@]}")

# Without PMIx, Open MPI's ranks do not find each other. "srun --mpi=list" shows what a site has.
srun --mpi="${SLURM_MPI_TYPE:-pmix}" --cpu-bind=none boxwood-mpi "${start[@]}"
status=$?

# 143: stopped by SIGTERM, after saving. A requeue would revive even a cancelled job, whose ranks
# may stop before this script hears of it, so ask for its state too.
if [ "$status" = 143 ]; then
    state=$(squeue --noheader --jobs="$SLURM_JOB_ID" --format=%T)
    [[ $is_ending || ${state:-RUNNING} != RUNNING ]] || scontrol requeue "$SLURM_JOB_ID"
fi
exit "$status"
