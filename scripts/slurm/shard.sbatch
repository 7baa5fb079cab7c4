#!/bin/sh
#SBATCH --job-name=fenceline
#SBATCH --nodes=1
#SBATCH --exclusive
#SBATCH --requeue
#SBATCH --open-mode=append
# One shard of a campaign. When it is requeued, it goes on from its last checkpoint.
set -eu
program=$1
shards=$2
out=$3
shift 3
exec "$program" run "$@" --shard "$SLURM_ARRAY_TASK_ID/$shards" \
  --out "$out/shard-$SLURM_ARRAY_TASK_ID" --resume
