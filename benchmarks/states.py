"""How many of the allowed states of a folder's two-thread x86 tests each side sees."""
from __future__ import annotations

import re
from pathlib import Path
from statistics import median

import ours
import peer

SECONDS = 0.2


def two_thread_tests(folder: Path) -> dict[str, Path]:
    tests = {}
    for path in sorted(folder.glob("*.litmus")):
        text = path.read_text()
        if re.search(r"^\s*P0\s*\|\s*P1\s*;", text, re.M):
            tests[text.split()[1]] = path
    return tests


def build_times(files: list[Path], work: Path, rounds: int) -> None:
    mine, theirs = [], []
    for index in range(max(rounds, len(peer.SETTINGS))):
        # Ours also loads each kernel and runs it once.
        mine.append(ours.run(files, "-n", "1", cold=True)[0])
        setting = list(peer.SETTINGS)[index % len(peer.SETTINGS)]
        folder = work / (setting if index < len(peer.SETTINGS) else f"again{index}")
        theirs.append(peer.build(files, setting, folder))
    print(f"building {len(files)} tests: {median(mine):.1f} s, litmus7 {median(theirs):.1f} s, "
          f"ratio {median(theirs) / median(mine):.1f}", flush=True)


def measure(folder: Path, work: Path, rounds: int) -> None:
    tests = two_thread_tests(folder)
    files = list(tests.values())
    _, verdicts = peer.herd(files)
    reachable = {name for name, (_, observation) in verdicts.items()
                 if observation == "sometimes"}
    build_times(files, work, rounds)
    ours.run(files, "-n", "1")

    states = {side: [0] * rounds for side in ["fenceline", *peer.SETTINGS]}
    conditions = {side: [0] * rounds for side in states}
    for name, path in tests.items():
        programs = {setting: work / setting / f"{path.stem}.exe" for setting in peer.SETTINGS}
        sizes = {setting: peer.runs_in(program, SECONDS) for setting, program in programs.items()}
        for index in range(rounds):
            seconds, (result,) = ours.run([path], "--time", f"{SECONDS}s")
            seen = {peer.canonical(row["state"]) for row in result["states"]}
            runs = {"fenceline": peer.Run(seconds, result["iterations"], result["positive"], seen)}
            runs |= {setting: peer.run(programs[setting], sizes[setting]) for setting in programs}
            for side, run in runs.items():
                states[side][index] += len(run.states & verdicts[name][0])
                conditions[side][index] += name in reachable and run.positive > 0
    allowed = sum(len(each) for each, _ in verdicts.values())
    print(f"| | of {allowed} allowed states | of {len(reachable)} reachable conditions |")
    print("|---|--:|--:|")
    for side in states:
        print(f"| {side} | {median(states[side]):.0f} | {median(conditions[side]):.0f} |")
