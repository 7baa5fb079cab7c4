"""Compares `fenceline check` on C programs with GenMC, which must be on PATH."""
from __future__ import annotations

import json
import os
import re
import resource
import subprocess
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean, median

import ours

PROGRAMS = ours.ROOT / "benchmarks/programs"
# At these sizes GenMC needs some seconds.
SIZES = {"mcs.c": 6, "mutex.c": 8, "queue.c": 7, "ring.c": 8, "seqlock.c": 6, "ttas.c": 6}
GENMC = ["genmc", "-rc11", "-disable-estimation", "-disable-mm-detector"]


@dataclass
class Run:
    cpu_seconds: float
    output: str


def run(command: list[str], env: dict[str, str] | None = None) -> Run:
    """With the CPU time of all its processes."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    output = subprocess.run(command, capture_output=True, text=True, env=env).stdout
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return Run(after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, output)


def check(program: Path, size: int, limit: str = "1h") -> list[str]:
    return [ours.PROGRAM, "check", "--json", "--time-limit", limit, str(program), "--",
            f"-DN={size}"]


def compare(program: Path, size: int, work: Path, rounds: int) -> float:
    """Prints a row, and returns the ratio. Both sides' times include compiling."""
    mine, theirs = [], []
    for index in range(rounds):
        cache = work / f"{program.stem}-{size}-{index}"
        mine.append(run(check(program, size), {**os.environ, "FENCELINE_CACHE": str(cache)}))
        theirs.append(run([*GENMC, "--", f"-DN={size}", str(program)]))
    (test,) = json.loads(mine[0].output)["tests"]
    counts = [int(number) for number in re.findall(r"executions \w+: (\d+)", theirs[0].output)]
    if not test["complete"] or test["findings"] or not counts:
        raise SystemExit(f"{program} is not cleared by both")
    seconds, peers = (median(each.cpu_seconds for each in runs) for runs in (mine, theirs))
    print(f"| {program.name} | {size} | {test['executions']:,} | {counts[0]:,} | {seconds:.2f} "
          f"| {peers:.1f} | {peers / seconds:.1f} |", flush=True)
    return peers / seconds


def measure(extra: list[str], work: Path, rounds: int) -> None:
    """Each of `extra` is FILE:N."""
    print("| program | N | executions | GenMC's | CPU seconds | GenMC's | ratio |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    sized = [(PROGRAMS / name, size) for name, size in SIZES.items()]
    sized += [(Path(name), int(size)) for name, size in (each.rsplit(":", 1) for each in extra)]
    ratios = [compare(program, size, work, rounds) for program, size in sized]
    print(f"Geometric mean: {geometric_mean(ratios):.1f}")


def measure_memory() -> None:
    """Of the largest process, once the program has been built."""
    print("| executions | MiB |\n|--:|--:|")
    for size in (7, 8, 9, 10, 11):
        run(check(PROGRAMS / "mutex.c", size, "1ms"))
        with subprocess.Popen(check(PROGRAMS / "mutex.c", size), stdout=subprocess.PIPE) as process:
            assert process.stdout is not None
            (test,) = json.load(process.stdout)["tests"]
            kibibytes = os.wait4(process.pid, 0)[2].ru_maxrss
        print(f"| {test['executions']:,} | {kibibytes / 1024:.1f} |", flush=True)


def measure_verdicts(tests: Path) -> None:
    """On the programs in GenMC's tests/ that use nothing of its own."""
    wrong = ["racy", "memory", "liveness", "locking", "barriers", "safety"]
    for folder in [*(tests / "wrong" / name for name in wrong), tests / "correct/litmus"]:
        files = [each for each in sorted(folder.glob("*/variants/*.c"))
                 if not any(re.search("__VERIFIER|genmc.h", source.read_text())
                            for source in each.parent.parent.rglob("*.[ch]"))]
        if not files:
            continue
        output = run([ours.PROGRAM, "check", "--json", *map(str, files)]).output
        results = json.loads(output)["tests"]
        has_findings = folder.parent.name == "wrong"
        odd = [each for each in results if each["status"] != "ok" or
               bool(each["findings"]) != has_findings or not (has_findings or each["complete"])]
        print(f"{folder.relative_to(tests)}: {len(results) - len(odd)} of {len(results)} agree")
        for each in odd:
            said = [each.get("message"), each.get("reason"),
                    *(f["message"] for f in each["findings"])]
            print(f"  {each['file']}: {next(filter(None, said), 'no finding')}")


def measure_mutants(work: Path) -> None:
    """Weakens each order in the programs, one at a time, and lists those that have no finding."""
    weaker = {"acquire": ["relaxed"], "release": ["relaxed"], "acq_rel": ["acquire", "release"]}
    (work / "threads.h").write_text((PROGRAMS / "threads.h").read_text())
    for name in SIZES:
        text = (PROGRAMS / name).read_text()
        mutants = [(match, order) for match in re.finditer(r"(?<=memory_order_)\w+", text)
                   for order in weaker.get(match[0], [])]
        survivors = []
        for match, order in mutants:
            (work / name).write_text(text[:match.start()] + order + text[match.end():])
            if not any(json.loads(run(check(work / name, size)).output)["tests"][0]["findings"]
                       for size in (3, 5)):
                survivors.append(f"{order} at line {len(text[:match.start()].splitlines())}")
        print(f"{name}: {len(mutants) - len(survivors)} of {len(mutants)} found", *survivors,
              sep="; ", flush=True)
