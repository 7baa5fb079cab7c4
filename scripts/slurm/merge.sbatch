#!/bin/sh
#SBATCH --job-name=fenceline-merge
# Adds up the shards. Each is named, so that a missing one is an error.
set -u
program=$1
cd "$3" || exit 2
# shellcheck disable=SC2046
"$program" merge $(seq -f shard-%g "$2") --out merged
status=$?
"$program" report merged --out report.html || exit
exit "$status"
