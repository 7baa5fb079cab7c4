"""Checks `fenceline bench` against a plain loop, and against itself. For x86-64."""
from __future__ import annotations

import json
import re
from collections import defaultdict
from pathlib import Path
from statistics import median

import ours
from peer import timed


def measure(work: Path, rounds: int) -> None:
    loop = str(work / "plain_loop")
    # A loop that straddles two of the CPU's fetch windows adds to a serialising instruction.
    timed(["c++", "-O2", "-falign-loops=64", str(ours.ROOT / "benchmarks/plain_loop.cc"), "-o",
           loop])
    mine, theirs, by_code = defaultdict(list), defaultdict(list), defaultdict(set)
    spreads = defaultdict(list)
    for index in range(rounds):
        _, printed = timed([ours.PROGRAM, "bench", "--benchmark_filter=/solo$", "--json",
                            "--out", str(work / str(index))])
        for row in json.loads(printed)["costs"]["rows"]:
            mine[row["name"]].append(row["ns_per_op"])
            spreads[row["name"]].append(row["spread"])
            by_code[re.sub(r"%\w+", "%r", row["instructions"])].add(row["name"])
        for line in timed([loop])[1].splitlines():
            theirs[line.split()[0]].append(float(line.split()[1]))
    for name, samples in theirs.items():
        cost = median(mine[f"native/{name}/solo"])
        print(f"{name}: {cost:.2f} ns, plain loop {median(samples):.2f} ns, "
              f"ratio {cost / median(samples):.3f}")
    for code, names in by_code.items():
        if code and len(names) > 1:
            costs = [median(mine[name]) for name in names]
            print(f"{len(names)} benchmarks of '{code}': {min(costs):.3f} to {max(costs):.3f} ns, "
                  f"spread up to {max(median(spreads[name]) for name in names):.3f}")
