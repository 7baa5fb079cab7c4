"""How often `compare --fail-above` is wrong, and what a busy CPU does to the costs."""
from __future__ import annotations

import json
import os
import subprocess
from pathlib import Path

import ours

BENCHMARKS = """name: $operation/guarded
vary:
  operation:
    load: {code: "r0 = load(x, acquire)"}
    store: {code: "store(x, r1, release)"}
    lock: {code: "lock(x); unlock(x)"}
    fence: {code: "fence(seq_cst)"}
threads: [$code]
---
name: add/guarded
threads: ["%s"]
"""


def bench(out: Path, *arguments: str) -> dict[str, dict[str, float]]:
    printed = subprocess.run([ours.PROGRAM, "bench", *arguments, "--json", "--out", str(out)],
                             check=True, capture_output=True).stdout
    return {row["name"]: row for row in json.loads(printed)["costs"]["rows"]}


def fails(old: Path, new: Path) -> bool:
    return subprocess.run([ours.PROGRAM, "compare", str(old), str(new), "--fail-above", "10%"],
                          capture_output=True).returncode != 0


def measure_guard(work: Path, rounds: int) -> None:
    """The slower benchmark has five of its operation where the usual one has four."""
    for count in (4, 5):
        (work / f"{count}.yaml").write_text(BENCHMARKS % "; ".join(["fetch_add(x, r1)"] * count))
    false_alarms = caught = inside = total = 0
    for index in range(rounds):
        first, again, slower = (work / f"{name}{index}" for name in ("first", "again", "slower"))
        before = bench(first, str(work / "4.yaml"))
        after = bench(again, str(work / "4.yaml"))
        bench(slower, str(work / "5.yaml"))
        false_alarms += fails(first, again)
        caught += fails(again, slower)
        inside += sum(row["low"] <= after[name]["ns_per_op"] <= row["high"]
                      for name, row in before.items() if name in after)
        total += len(before)
    print(f"{false_alarms} of {rounds} reruns failed, and {caught} of {rounds} slowdowns; "
          f"{inside} of {total} medians of a rerun were within the first run's interval")


def measure_busy(work: Path, rounds: int) -> None:
    cpu = str(min(os.sched_getaffinity(0)))
    flags = ["--benchmark_filter=/solo$", "--cpus", cpu]
    for index in range(rounds):
        quiet = bench(work / f"quiet{index}", *flags)
        with subprocess.Popen(["taskset", "-c", cpu, "sh", "-c", "while :; do :; done"]) as loop:
            try:
                busy = bench(work / f"busy{index}", *flags)
            finally:
                loop.kill()
        ratios = sorted(busy[name]["ns_per_op"] / row["ns_per_op"] for name, row in quiet.items()
                        if name in busy and row["ns_per_op"] >= 0.05)
        print(f"beside a busy loop, {len(ratios)} costs are {ratios[0]:.3f} to {ratios[-1]:.3f} "
              f"times their quiet values, and {len(quiet) - len(busy)} are refused")
