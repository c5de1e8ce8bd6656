#!/bin/bash
# Runs one shard in each task of a Slurm job array. Give it the arguments of permpoly:
#
#   sbatch --array=0-63 shards.sbatch check --q 2^40 'X^4 + X^(q+3) + X^(3q+1)'
#   permpoly merge shards/*.json
#
# After a failure or a time-out, submit the same command again: finished shards are kept, and the
# others resume. Use one directory for each job. To submit only some tasks, set SHARDS to the total.
#
#SBATCH --job-name=permpoly
#SBATCH --output=permpoly-%A-%a.log
#SBATCH --requeue
set -u

part=${SLURM_ARRAY_TASK_ID:?submit this with --array=0-N}
result=${SHARD_DIR:-shards}/$part.json
mkdir -p "$(dirname "$result")"

"${PERMPOLY:-permpoly}" "$@" --shard "$part/${SHARDS:-$SLURM_ARRAY_TASK_COUNT}" \
    --threads "${SLURM_CPUS_PER_TASK:-1}" --checkpoint "${result%.json}.checkpoint" > "$result.partial"
status=$?

# A shard that finds no flaw exits 3: it has no verdict by itself.
case $status in
    0 | 1 | 3) mv "$result.partial" "$result" ;;
    *) exit "$status" ;;
esac
