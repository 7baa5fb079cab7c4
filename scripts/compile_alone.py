#!/usr/bin/env python3
"""Compiles each file on its own. The build joins files, which hides a missing include."""
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

# Most of the time would go on these. A file gets precompiled only those that it includes anyway.
HEAVY = ["<filesystem>", "<fmt/format.h>", "<gmock/gmock.h>"]
# And the first of these that it includes, unless too few other files would share that.
COMMON = [{f'"{name}"'} for name in [
    "checker/emulate/call.h", "checker/emulate/process.h", "checker/search/explorer.h",
    "checker/decode/decoder.h", "checker/decode/subject.h", "checker/replay/threads.h",
    "reporting/results/result.h", "ir/job.h", "ir/test.h"]] + [set()]
FEWEST_USERS = 5


def commands(build: Path) -> dict[Path, list[str]]:
    """Each source and header, with the flags that the build gives its folder."""
    found: dict[Path, list[str]] = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        if "_sanitized" in entry["file"]:
            continue
        words = shlex.split(entry["command"])
        flags = [word for word in words if word.startswith(("-D", "-I", "-std"))]
        flags += [f"-isystem{folder}" for flag, folder in zip(words, words[1:])
                  if flag == "-isystem"]
        unit = Path(entry["file"])
        joined = re.findall(r'#include "(.*)"', unit.read_text()) if "Unity" in unit.parts else []
        for source in map(Path, joined or [unit]):
            found[source] = [words[0], *flags]
            # A source includes its own header first, which proves that one too.
            for header in source.parent.glob("*.h"):
                if not header.with_suffix(".cc").exists():
                    found[header] = found[source]
    return found


@cache
def included(path: Path, folders: tuple[str, ...]) -> frozenset[str]:
    """All that the file includes, by itself or through the project's headers, as it is written."""
    found = set(re.findall(r"^#include ([<\"].*[>\"])", path.read_text(), re.M))
    own = [Path(folder, name[1:-1]) for name in found for folder in folders
           if name[0] == '"' and Path(folder, name[1:-1]).exists()]
    return frozenset(found.union(*(included(header, folders) for header in own)))


def preludes(every: dict[Path, list[str]]) -> dict[Path, frozenset[str]]:
    """For each file, includes that it has anyway and that enough others share."""
    used = {path: included(path, tuple(word[2:] for word in command if word.startswith("-I")))
            for path, command in every.items()}
    options = {path: [frozenset(have & {*HEAVY, *common}) for common in COMMON if common <= have]
               for path, have in used.items()}
    chosen: dict[Path, frozenset[str]] = {}
    for rank in range(len(COMMON)):
        wanted = {path: each[min(rank, len(each) - 1)] for path, each in options.items()
                  if path not in chosen}
        counts = Counter([*wanted.values(), *chosen.values()])
        chosen |= {path: each for path, each in wanted.items()
                   if counts[each] >= FEWEST_USERS or rank == len(COMMON) - 1}
    return chosen


def precompile(includes: frozenset[str], command: list[str], header: Path) -> None:
    header.write_text("".join(f"#include {name}\n" for name in sorted(includes, reverse=True)))
    flags = [word for word in command if not word.startswith("-DFENCELINE_")]
    subprocess.check_call([*flags, "-x", "c++-header", str(header), "-o", f"{header}.gch"])


def compiles(path: Path, command: list[str], header: Path) -> bool:
    return subprocess.run([*command, "-include", str(header), "-fsyntax-only", "-w",
                           "-x", "c++-header", "-"],
                          input=f'#include "{path}"\n', text=True).returncode == 0


if __name__ == "__main__":
    every = commands(Path(sys.argv[1]))
    with (tempfile.TemporaryDirectory() as folder,
          ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool):
        chosen = preludes(every)
        users = {includes: every[path] for path, includes in chosen.items()}
        names = {includes: Path(folder, f"{i}.h") for i, includes in enumerate(users)}
        list(pool.map(precompile, users, users.values(), names.values()))
        headers = [names[chosen[path]] for path in every]
        failed = list(pool.map(compiles, every, every.values(), headers)).count(False)
    print(f"{len(every) - failed} of {len(every)} files compile alone")
    sys.exit(1 if failed or not every else 0)
