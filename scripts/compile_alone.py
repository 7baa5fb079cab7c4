#!/usr/bin/env python3
"""Compiles each file on its own. The build joins files, which hides a missing include."""
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

# Most of the time would go on these. A file gets precompiled only those that it includes anyway.
HEAVY = ["filesystem", "fmt/format.h", "gmock/gmock.h"]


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
def included(path: Path, folders: tuple[str, ...]) -> set[str]:
    """The libraries' headers that the file includes, by itself or through the project's."""
    text = path.read_text()
    own = [Path(folder, name) for name in re.findall(r'^#include "(.*)"', text, re.M)
           for folder in folders if Path(folder, name).exists()]
    return set(re.findall(r"^#include <(.*)>", text, re.M)).union(
        *(included(header, folders) for header in own))


def prelude(path: Path, command: list[str], scratch: Path) -> tuple[Path, list[str]]:
    """A header of the file's heavy includes, and the command that precompiles it."""
    used = included(path, tuple(word[2:] for word in command if word.startswith("-I")))
    text = "".join(f"#include <{name}>\n" for name in HEAVY if name in used)
    flags = [word for word in command if word.startswith(("-DFMT", "-DGTEST", "-std", "-isystem"))]
    header = scratch / f"{hash((text, *flags)):x}.h"
    header.write_text(text)
    return header, [command[0], *flags, "-x", "c++-header", str(header), "-o", f"{header}.gch"]


def compiles(path: Path, command: list[str], header: Path) -> bool:
    return subprocess.run([*command, "-include", str(header), "-fsyntax-only", "-x", "c++", "-"],
                          input=f'#include "{path}"\n', text=True).returncode == 0


if __name__ == "__main__":
    every = commands(Path(sys.argv[1]))
    with (tempfile.TemporaryDirectory() as folder,
          ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool):
        preludes = [prelude(path, command, Path(folder)) for path, command in every.items()]
        list(pool.map(subprocess.check_call, dict(preludes).values()))
        headers = [header for header, _ in preludes]
        failed = list(pool.map(compiles, every, every.values(), headers)).count(False)
    print(f"{len(every) - failed} of {len(every)} files compile alone")
    sys.exit(1 if failed or not every else 0)
