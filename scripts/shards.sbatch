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

# A shard that finds no flaw exits 3, since it has no verdict by itself. So does one that stopped early,
# but its last line has no checksum, no result, or candidates that ran out of time.
case $status in
    0 | 1 | 3) ;;
    *) exit "$status" ;;
esac
last=$(tail -n 1 "$result.partial")
if [[ $last != *'"checksum"'* || $last == *'"result":null'* || $last == *'the time limit of'* ]]; then
    echo "shard $part did not finish: $last" >&2
    exit 3
fi
mv "$result.partial" "$result"
