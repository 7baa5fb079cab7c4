"""Time and memory for each test as a campaign grows, and the share of its time spent testing."""
from __future__ import annotations

import json
import os
import subprocess
import time
from pathlib import Path

import ours


def family(folder: Path, size: int) -> Path:
    path = folder / f"family-{size}.yaml"
    path.write_text(f"name: SB\nvary: {{N: {list(range(1, size + 1))}}}\nthreads:\n"
                    "  - store(x, $N); r0 = load(y)\n  - store(y, 1); r0 = load(x)\n"
                    "exists: 0:r0=0 /\\ 1:r0=0\n")
    return path


def cost(*arguments: object) -> tuple[float, int]:
    """Seconds, and peak memory in KB."""
    began = time.monotonic()
    child = subprocess.Popen([ours.PROGRAM, *map(str, arguments)], stdout=subprocess.DEVNULL,
                             stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise SystemExit(f"fenceline {arguments[0]} failed")
    return time.monotonic() - began, usage.ru_maxrss


def measure(work: Path) -> None:
    os.environ["FENCELINE_CACHE"] = str(work / "cache")
    cost("run", family(work, 3000), "-n", 1, "--out", work / "warm")
    print("| tests | command | ms for each | peak MB | KB for each |\n|--:|---|--:|--:|--:|")
    for size in [300, 3000]:
        out = work / str(size)
        commands: list[list[object]] = [
            ["run", family(work, size), "-n", 1000, "--out", out / "run"],
            ["merge", out / "run", "--out", out / "merged"],
            ["report", out / "merged", "--out", out / "report.html"]]
        for command in commands:
            seconds, memory = cost(*command)
            print(f"| {size} | {command[0]} | {1000 * seconds / size:.2f} | {memory / 1024:.0f} "
                  f"| {memory / size:.0f} |", flush=True)
    seconds, _ = cost("run", family(work, 20), "--out", work / "timed")
    testing = sum(json.loads(path.read_text())["tests"][0]["seconds"]
                  for path in (work / "timed").glob("*.json"))
    print(f"At 1 s a test, {100 * testing / seconds:.1f}% of the wall time is spent testing.")
