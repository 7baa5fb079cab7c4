"""scripts/slurm, with an sbatch that runs each job at once and hides FENCELINE from it."""
import json
import os
import subprocess

import pytest
from conftest import PROGRAM, ROOT

SBATCH = """#!/bin/bash
echo "$*" >> "$SUBMITTED"
tasks=1
while [[ $1 != *.sbatch ]]; do [[ $1 != --array=* ]] || tasks=${1##*-}; shift; done
for task in $(seq "$tasks"); do env -u FENCELINE SLURM_ARRAY_TASK_ID=$task sh "$@" >&2; done
echo 42
"""


def submit(fenceline, *arguments):
    folder = fenceline.folder
    (folder / fenceline.write("bin/sbatch", SBATCH)).chmod(0o755)
    for name in "abc":
        fenceline.write(f"suite/{name}.yaml", "threads: [r0 = 1]\nexists: 0:r0=1")
    environment = {**os.environ, "PATH": f"{folder}/bin:{os.environ['PATH']}",
                   "FENCELINE": os.path.relpath(PROGRAM, folder), "SUBMITTED": folder / "jobs"}
    return subprocess.run([ROOT / "scripts/slurm/submit", *arguments], cwd=folder, env=environment,
                          text=True, capture_output=True)


@pytest.mark.parametrize("options", ["", "--time=8:00:00 --partition=arm", "-p arm -t 90",
                                     "--time 90 --exclusive"])
def test_options_go_to_both_jobs_and_a_relative_program_is_found(fenceline, options):
    done = submit(fenceline, *options.split(), "2", "out", "suite", "-n", "10")
    assert done.returncode == 0, done.stderr
    shards, merge = (fenceline.folder / "jobs").read_text().splitlines()
    assert shards.startswith("--export=ALL " + options) and "--array=1-2" in shards
    assert merge.startswith("--export=ALL " + options) and "afterany:42" in merge
    merged = json.loads(fenceline("merge", "out/merged", "--json").stdout)["tests"]
    assert [each["iterations"] for each in merged] == [10] * 3
    assert (fenceline.folder / "out/report.html").exists()


def test_a_missing_count_of_shards_gets_the_usage(fenceline):
    done = submit(fenceline, "out", "suite", "-n", "10")
    assert done.returncode == 2 and "Usage" in done.stderr
