"""Runs each command in the rest of the manual. Long budgets are cut, and other hosts are mocked."""
import json
import os
import re
from pathlib import Path

import pytest
from conftest import CPUS, HOST, PROGRAM, ROOT, store_buffering
from manual import commands, follow
from test_docs import TUTORIALS
from test_simulator import GEM5
from test_slurm import SBATCH

pytestmark = pytest.mark.skipif(HOST != "x86_64", reason="the pages are written for x86-64")
PAGES = [page.name for page in sorted(ROOT.glob("docs/*.md"))
         if page.name not in TUTORIALS and commands(page)]
# A board is a folder, and its programs run under qemu.
MOCKS = {
    "ssh": '#!/bin/sh\ncd ~/hosts/"$1" && shift && exec qemu-aarch64 -cpu max "$@"\n',
    "scp": """#!/bin/bash
        [ "$1" != -r ] || shift
        [[ $2 != *: ]] || mkdir -p ~/hosts/"${2%:}"
        exec cp -r "${1/#*:/$HOME/hosts/${1%:*}/}" "${2/#*:/$HOME/hosts/${2%:}}"
        """,
    "sbatch": SBATCH.replace('"$SUBMITTED"', "~/submitted"),
    "gem5.opt": GEM5}
SHORTER = [
    (r"--bench ", "--bench --config ten-billion "),  # which has only a dozen
    (r"--arch aarch64 --out qemu", r"--name 'SB*' \g<0>"),
    (r"^(ssh pi .* 200ms .*)", r"\1 store-load tearing"),
    (r"--total \w+", "--total 1s --threads 2"),
    (r"(--time )\d+m?s", r"\g<1>20ms"),
    (r"total: 10m", "total: 1s\nnames: [SB, own]"),
    (r"^fenceline profile *(#.*)?$", "fenceline profile --total 1s"),
    (r"^fenceline generate (?!--threads)", "fenceline generate --threads 2 --edges basic "),
    (r"^(fenceline bench)(?= *$| +#| --format| --config)", r"\1 --benchmark_filter=^load/raw/solo"),
    (r"--benchmark_filter=(\^fence/|/language)", r"--benchmark_filter='^fence/seq|^store.*/lang'"),
    (r"^(fenceline bench [^#>]*)", r"\1 --benchmark_repetitions=1 --benchmark_min_time=0.01 "),
    (r"^(fenceline run --config \w+ *)(#.*)?$", r"\1 --time 1ms"),
    (r"^(scripts/gem5/run \S+-simulator) --time \w+", r"\1 store-load tearing"),
    # Two runs of one lock can differ on a noisy machine.
    (r"--fail-above 10%", "--fail-above 10%    # exits with 1")]


def shorter(command):
    if command.startswith("scripts/boot"):
        return None  # it downloads a kernel, so tests/boot runs it
    if command.startswith("fenceline bench publish.yaml") and len(CPUS) < 2:
        return None  # each of its threads needs a CPU
    for pattern, replacement in SHORTER:
        command = re.sub(pattern, replacement, command, flags=re.M)
    return command


def add_ring(fenceline):
    """The files of the tutorial, and the same in a project."""
    for command in commands("docs/your-code.md")[:4]:
        fenceline.run_program("bash", "-c", command.replace("fenceline ", f"'{PROGRAM}' "))
    mended = (fenceline.folder / "ring.h").read_text().replace("relaxed", "release")
    fenceline.write("include/ring.h", mended)
    with open(fenceline.folder / "ring.yaml", "a") as test:
        test.write("scenarios: {threads: 2, calls: 2}\n")
    fenceline.write("tests/ring.yaml", (fenceline.folder / "ring.yaml").read_text())
    fenceline.write("main.cc", '#include "ring.h"\n')
    fenceline.write("build/compile_commands.json", json.dumps(
        [{"directory": str(fenceline.folder), "file": "main.cc",
          "command": "c++ -Iinclude -c main.cc"}]))


def add_released_lock(fenceline):
    fenceline.write("my_lock.h", "#include <mutex>\nusing MyLock = std::mutex;\n")
    fenceline.run_program("bash", "-c", "git init -q && git add my_lock.h && git -c user.name=test "
                          "-c user.email=test@example.org commit -qm lock && git tag v1.0")


# What a page says that its reader has.
GIVEN = {"advice.md": add_ring, "native.md": add_ring, "projects.md": add_ring,
         "costs.md": add_released_lock,
         "campaigns.md": lambda fenceline: fenceline.write("my-tests/own.yaml", store_buffering())}


@pytest.mark.parametrize("page", PAGES)
def test_a_page(fenceline, page):
    fenceline.folder /= "home"
    for name, text in MOCKS.items():
        (fenceline.folder / fenceline.write(f"bin/{name}", text)).chmod(0o755)
    (fenceline.folder / "scripts").symlink_to(ROOT / "scripts")
    if page in GIVEN:
        GIVEN[page](fenceline)
    path = f"{fenceline.folder}/bin:{Path(PROGRAM).parent}:{os.environ['PATH']}"
    follow(f"docs/{page}", fenceline.folder, path, shorter)
