#!/bin/sh
#SBATCH --job-name=fenceline-merge
# Adds up the shards. Each is named, so that a missing one is an error.
set -u
cd "$2" || exit 2
# shellcheck disable=SC2046
"$FENCELINE" merge $(seq -f shard-%g "$1") --out merged
status=$?
"$FENCELINE" report merged --out report.html || exit
exit "$status"
