#!/bin/sh
#SBATCH --job-name=fenceline
#SBATCH --nodes=1
#SBATCH --exclusive
#SBATCH --requeue
#SBATCH --open-mode=append
# One shard of a campaign. When it is requeued, it goes on from its last checkpoint.
set -eu
shards=$1
out=$2
shift 2
exec "$FENCELINE" run "$@" --shard "$SLURM_ARRAY_TASK_ID/$shards" \
  --out "$out/shard-$SLURM_ARRAY_TASK_ID" --resume
