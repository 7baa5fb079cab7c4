#!/usr/bin/env python3
"""Compiles each file on its own. The build joins files, which hides a missing include.

Most of the time would go on headers. So the files are split, again and again, by the header that it
pays most to precompile. A file gets precompiled only what it includes anyway.
"""
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

# What a library's header costs, as so many bytes of our own.
COSTS = {"<filesystem>": 40_000, "<fmt/format.h>": 40_000, "<gmock/gmock.h>": 80_000,
         "<nlohmann/json.hpp>": 60_000, "<algorithm>": 15_000, "<string>": 15_000}
USUAL_COST = 3_000
COST_OF_A_SPLIT = 12_000


def read_build(build: Path) -> tuple[list[Path], list[str]]:
    """Each source, each header that has none, and the flags that the build gives any of them."""
    files: set[Path] = set()
    flags: set[str] = set()
    for entry in json.loads((build / "compile_commands.json").read_text()):
        if "_sanitized" in entry["file"] or "-wide" in entry["file"]:
            continue
        words = shlex.split(entry["command"])
        flags |= {word for word in words if word.startswith(("-D", "-I", "-std"))}
        flags |= {f"-isystem{folder}" for flag, folder in zip(words, words[1:])
                  if flag == "-isystem"}
        unit = Path(entry["file"])
        joined = re.findall(r'#include "(.*)"', unit.read_text()) if "Unity" in unit.parts else []
        for source in map(Path, joined or [unit]):
            files |= {source, *(header for header in source.parent.glob("*.h")
                                if not header.with_suffix(".cc").exists())}
    return sorted(files), sorted(flags)


class Includes:
    """Headers go by their names as they are written, with the quotes or the brackets."""

    def __init__(self, flags: list[str]) -> None:
        self.folders = [Path(word[2:]) for word in flags if word.startswith("-I")]
        self.closures: dict[str, frozenset[str]] = {}
        self.costs = dict(COSTS)

    def of_file(self, path: Path) -> frozenset[str]:
        names = re.findall(r"^#include ([<\"].*[>\"])", path.read_text(), re.M)
        return frozenset().union(*map(self.closure, names))

    def closure(self, name: str) -> frozenset[str]:
        if name not in self.closures:
            paths = [folder / name[1:-1] for folder in self.folders
                     if name[0] == '"' and (folder / name[1:-1]).exists()]
            self.closures[name] = frozenset({name}).union(*map(self.of_file, paths[:1]))
            self.costs.setdefault(name, paths[0].stat().st_size if paths else USUAL_COST)
        return self.closures[name]

    def best_split(self, needs: list[frozenset[str]], known: frozenset[str]) -> str | None:
        users = Counter(name for each in needs for name in each - known)
        savings = {name: (count - 1) * sum(self.costs[each] for each in self.closure(name) - known)
                   for name, count in sorted(users.items())}
        best = max(savings, key=savings.__getitem__, default=None)
        return best if best and savings[best] > COST_OF_A_SPLIT else None


Prelude = Future[Path | None]


def precompile(text: str, flags: list[str], prelude: Prelude | None, output: Path,
               is_kept: bool) -> Path | None:
    """Clang leaves a header's templates uninstantiated, which the build has done already."""
    before = prelude.result() if prelude else None
    source = output.with_suffix(".h")
    source.write_text(text)
    command = ["clang++", *flags, "-w", "-fno-pch-instantiate-templates", "-x", "c++-header",
               str(source), "-o", str(output)]
    # Clang 14 may lose a macro in a chain of preludes, so a failure is tried again with none.
    is_clean = before is not None and subprocess.run(
        [*command, "-include-pch", str(before)], capture_output=True).returncode == 0
    is_clean = is_clean or subprocess.run(command).returncode == 0
    if not is_kept:
        output.unlink(missing_ok=True)
    return output if is_clean else None


def main() -> int:
    files, flags = read_build(Path(sys.argv[1]))
    includes = Includes(flags)
    needs = {path: includes.of_file(path) for path in files}
    jobs: list[Prelude] = []
    with (tempfile.TemporaryDirectory() as folder,
          ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool):

        def start(name: str, prelude: Prelude | None, is_kept: bool = True) -> Prelude:
            jobs.append(pool.submit(precompile, f"#include {name}\n", flags, prelude,
                                    Path(folder, f"{len(jobs)}.pch"), is_kept))
            return jobs[-1]

        groups: list[tuple[list[Path], frozenset[str], Prelude | None]] = [
            (files, frozenset(), None)]
        # Breadth first, so that a job seldom waits for its prelude.
        for group, known, prelude in groups:
            while name := includes.best_split([needs[path] for path in group], known):
                groups.append(([path for path in group if name in needs[path]],
                               known | includes.closure(name), start(name, prelude)))
                group = [path for path in group if name not in needs[path]]
            for path in group:
                start(f'"{path}"', prelude, is_kept=False)
        failed = [job.result() for job in jobs].count(None)
    print(f"{len(files)} files compiled alone, with {failed} failures")
    return 1 if failed or not files else 0


if __name__ == "__main__":
    sys.exit(main())
