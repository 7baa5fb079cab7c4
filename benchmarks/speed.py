"""Weak outcomes and iterations a second, against litmus7's best setting and a hand-tuned loop."""
from __future__ import annotations

from pathlib import Path
from statistics import geometric_mean, median
from typing import NamedTuple

import ours
import peer

SECONDS = 2
LIMIT_SECONDS = 0.5  # for each of its two rates, after it has been tuned


class Rates(NamedTuple):
    """In millions a second."""
    weak: float
    iterations: float


def rates_of(run: peer.Run) -> Rates:
    return Rates(run.positive / run.seconds / 1e6, run.iterations / run.seconds / 1e6)


def alternate(test: Path, work: Path, rounds: int) -> dict[str, Rates]:
    """The medians of each side."""
    programs = {setting: work / setting / f"{test.stem}.exe" for setting in peer.SETTINGS}
    sizes = {setting: peer.runs_in(program, SECONDS) for setting, program in programs.items()}
    runs: dict[str, list[Rates]] = {side: [] for side in ["fenceline", "limit", *programs]}
    ours.run([test], "-n", "1")  # litmus7's time leaves out its build too
    for _ in range(rounds):
        seconds, (result,) = ours.run([test], "--time", f"{SECONDS}s")
        runs["fenceline"].append(
            rates_of(peer.Run(seconds, result["iterations"], result["positive"], set())))
        _, printed = peer.timed([str(work / "limit"), test.stem, str(LIMIT_SECONDS)])
        runs["limit"].append(Rates(*(float(rate) / 1e6 for rate in printed.split())))
        for setting, program in programs.items():
            runs[setting].append(rates_of(peer.run(program, sizes[setting])))
    return {side: Rates(median(run.weak for run in each), median(run.iterations for run in each))
            for side, each in runs.items()}


def measure(work: Path, rounds: int) -> None:
    tests = ours.shapes(work / "tests")
    for setting in peer.SETTINGS:
        peer.build(tests, setting, work / setting)
    peer.timed(["c++", "-std=c++20", "-O2", "-march=native", "-pthread",
                str(ours.ROOT / "benchmarks/limit.cc"), "-o", str(work / "limit")])
    print("| test | M weak/s | litmus7's best | ratio | of the limit "
          "| M iterations/s | litmus7's best | ratio | of the limit |")
    print("|---|" + "--:|" * 8)
    unfenced = []
    for test in tests:
        sides = alternate(test, work, rounds)
        own, limit = sides.pop("fenceline"), sides.pop("limit")
        best = Rates(max(each.weak for each in sides.values()),
                     max(each.iterations for each in sides.values()))
        lead = own.weak / max(best.weak, 1e-9)
        unfenced += [] if "fence" in test.stem else [lead]
        print(f"| {test.stem} | {own.weak:.1f} | {best.weak:.2g} | {lead:.0f} "
              f"| {own.weak / limit.weak:.0%} | {own.iterations:.0f} | {best.iterations:.0f} "
              f"| {own.iterations / best.iterations:.1f} "
              f"| {own.iterations / limit.iterations:.0%} |", flush=True)
    print(f"The geometric mean of the unfenced weak ratios is {geometric_mean(unfenced):.0f}.")
