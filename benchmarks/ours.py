"""Running Fenceline: $FENCELINE, or the one in build/."""
from __future__ import annotations

import json
import os
import tempfile
from pathlib import Path
from typing import Any

from peer import timed

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = os.environ.get("FENCELINE", str(ROOT / "build/fenceline"))


def run(tests: list[Path], *flags: str, cold: bool = False) -> tuple[float, list[dict[str, Any]]]:
    """The wall time of one `fenceline run`, and its tests. `cold` starts with no cached kernel."""
    with tempfile.TemporaryDirectory() as scratch:
        env = {**os.environ, "FENCELINE_CACHE": f"{scratch}/cache"} if cold else None
        seconds, output = timed(
            [PROGRAM, "run", "--json", "--out", f"{scratch}/out", *flags, *map(str, tests)], env)
    return seconds, json.loads(output)["tests"]


def shapes(folder: Path) -> list[Path]:
    """The tests of shapes.yaml as x86 .litmus files, so that both sides run the same code."""
    _, listing = timed([PROGRAM, "convert", str(ROOT / "benchmarks/shapes.yaml"), "--to", "litmus",
                        "--arch", "x86_64", "--out", str(folder)])
    return [Path(line) for line in listing.splitlines()]
