"""Time and memory for each test as a campaign grows, and the share of its time spent testing."""
from __future__ import annotations

import json
import os
import tempfile
from pathlib import Path

import ours
import peer


def family(folder: Path, size: int) -> Path:
    """A folder of that many tests, each with its own code."""
    path = folder / f"family-{size}"
    path.mkdir(exist_ok=True)
    for value in range(1, size + 1):
        (path / f"SB-{value}.yaml").write_text(
            f"threads:\n  - store(x, {value}); r0 = load(y)\n  - store(y, 1); r0 = load(x)\n"
            "exists: 0:r0=0 /\\ 1:r0=0\n")
    return path


def cost(*arguments: object) -> tuple[float, int]:
    """Seconds, and peak memory in KB. A child of Python's would report Python's own peak."""
    with tempfile.NamedTemporaryFile("r") as peak:
        seconds, _ = peer.timed(["time", "-f", "%M", "-o", peak.name, ours.PROGRAM,
                                 *map(str, arguments)])
        return seconds, int(peak.read())


def measure(work: Path) -> None:
    peer.require("time", "GNU time")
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
