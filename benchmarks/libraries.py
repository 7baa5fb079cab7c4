"""How many tests of real libraries get a complete verdict on their compiled code, and how soon."""
from __future__ import annotations

import json
import subprocess
import time

import ours

TESTS = ours.ROOT / "benchmarks/libraries"
ARCHITECTURES = ["x86_64", "aarch64", "ppc64le", "riscv64"]
MOST_SECONDS = 5


def check(*arguments: str) -> list[dict[str, object]]:
    output = subprocess.run([ours.PROGRAM, "check", "--json", str(TESTS), *arguments],
                            capture_output=True, text=True).stdout
    tests: list[dict[str, object]] = json.loads(output)["tests"]
    return tests


def measure(flags: list[str]) -> None:
    """Each test is built first, so that its time is that of the verdict alone."""
    print("| | tests | complete within 5 s | slowest, seconds |\n|---|--:|--:|--:|")
    misses = []
    for arch in ARCHITECTURES:
        names = [str(each["name"]) for each in check("--arch", arch, "--time-limit", "1ms", *flags)]
        times = []
        for name in names:
            start = time.monotonic()
            (test,) = check("--arch", arch, "--name", name, "--time-limit", f"{MOST_SECONDS}s",
                            *flags)
            if test["complete"]:
                times.append(time.monotonic() - start)
            if not test["complete"] or test["violable"] or test["findings"]:
                said = test.get("reason") or test.get("message") or test["findings"] or "violable"
                misses.append(f"{name} on {arch}: {said}")
        print(f"| {arch} | {len(names)} | {len(times)} | {max(times):.1f} |", flush=True)
    print(*misses, sep="\n")
