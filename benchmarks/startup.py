"""Time to the first result of a test that has never been built, and peak memory."""
from __future__ import annotations

import subprocess
import tempfile
from pathlib import Path
from statistics import median

import ours
import peer


def first_result(work: Path, rounds: int) -> None:
    test = ours.shapes(work / "tests")[0]
    mine, theirs = [], []
    for _ in range(rounds):
        # A million iterations is litmus7's default.
        mine.append(ours.run([test], "-n", "1e6", cold=True)[0])
        theirs.append(peer.timed(["litmus7", *peer.COMMON, str(test)])[0])
    print(f"first result of {test.stem}: {median(mine):.3f} s, litmus7 {median(theirs):.2f} s, "
          f"ratio {median(theirs) / median(mine):.1f}")


def peak_kilobytes(pid: int) -> dict[int, int]:
    """The high-water mark of a process and of its children."""
    try:
        status = Path(f"/proc/{pid}/status").read_text()
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
        peaks = {pid: int(status.split("VmHWM:")[1].split()[0])}
    except (OSError, IndexError):
        return {}
    for child in children:
        peaks.update(peak_kilobytes(int(child)))
    return peaks


def memory(work: Path) -> None:
    test = ours.shapes(work / "tests")[0]
    ours.run([test], "-n", "1")
    for count in ["1e8", "1e10"]:
        with tempfile.TemporaryDirectory() as out:
            process = subprocess.Popen([ours.PROGRAM, "run", str(test), "-n", count, "--out", out],
                                       stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
            peaks: dict[int, int] = {}
            while process.returncode is None:
                peaks.update(peak_kilobytes(process.pid))
                try:
                    process.wait(0.05)
                except subprocess.TimeoutExpired:
                    continue
        print(f"peak memory at {count} iterations, program and worker together: "
              f"{sum(peaks.values()) / 1024:.1f} MB")
