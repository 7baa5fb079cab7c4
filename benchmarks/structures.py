"""How soon structures are cleared, their planted faults found, and their orders advised."""
from __future__ import annotations

import json
import re
import shutil
import subprocess
import time
from pathlib import Path
from typing import Any

import ours

FOLDER = ours.ROOT / "benchmarks/structures"
ADVISED = ["ring", "treiber", "ticket", "mcs", "seqlock"]
ORDER = re.compile(r"memory_order_\w+")


def ask(work: Path, command: str, name: str, header: str, *flags: str) -> tuple[float, Any]:
    """With that text for the structure's header, and nothing cached."""
    folder = work / "structure"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    shutil.copy(FOLDER / f"{name}.yaml", folder)
    (folder / f"{name}.h").write_text(header)
    start = time.monotonic()
    done = subprocess.run(["env", "FENCELINE_CACHE=cache", ours.PROGRAM, command, f"{name}.yaml",
                           "--json", *flags], cwd=folder, capture_output=True, text=True)
    return time.monotonic() - start, json.loads(done.stdout)["tests"][0]


def header_of(name: str) -> str:
    return (FOLDER / f"{name}.h").read_text()


def faults() -> list[tuple[str, str, str]]:
    """Each is a structure's name, what is wrong, and its header with that fault."""
    found = []
    for line in (FOLDER / "bugs.txt").read_text().splitlines()[1:]:
        name, what, old, new = (part.strip() for part in line.split("|"))
        header, count = re.subn(r"\s+".join(map(re.escape, old.split())), new, header_of(name))
        if count != 1:
            raise ValueError(f"{name}.h has {old} {count} times")
        found.append((name, what, header))
    return found


def measure(work: Path) -> None:
    print("| structure | scenarios | calls in all | seconds | faults: finding, seconds |")
    print("|---|--:|--:|--:|---|")
    for test in sorted(FOLDER.glob("*.yaml")):
        seconds, right = ask(work, "check", test.stem, header_of(test.stem))
        cells = []
        for name, what, header in faults():
            if name == test.stem:
                taken, wrong = ask(work, "check", name, header)
                kind = wrong["findings"][0]["kind"] if wrong["findings"] else "MISSED"
                cells.append(f"{what}: {kind}, {taken:.1f}")
        scenarios = right["scenarios"] if right["complete"] else "NOT CLEARED"
        print(f"| {test.stem} | {scenarios} | {right['most_calls']} | {seconds:.1f} | "
              f"{'; '.join(cells)} |", flush=True)


def measure_advice(work: Path) -> None:
    print("| structure | from | seconds | price | published |\n|---|---|--:|--:|--:|")
    for name in ADVISED:
        published = ask(work, "advise", name, header_of(name), "--estimate")[1]["cost"]
        for order in ["seq_cst", "relaxed"]:
            seconds, advice = ask(work, "advise", name,
                                  ORDER.sub(f"memory_order_{order}", header_of(name)), "--estimate")
            print(f"| {name} | {order} | {seconds:.1f} | {advice['fixes'][0]['cost']:.0f} | "
                  f"{published:.0f} |", flush=True)
