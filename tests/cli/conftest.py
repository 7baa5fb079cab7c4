import json
import os
import platform
import re
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("FENCELINE", str(ROOT / "build/fenceline"))
CPUS = sorted(os.sched_getaffinity(0))
HOST = platform.machine()
TRIPLES = {table.parent.name: re.search(r"triple: (\w+)", table.read_text())[1]
           for table in sorted(ROOT.glob("asm/*/table.yaml"))}
FOREIGN = [arch for arch in TRIPLES if arch != HOST]

needs_two_cpus = pytest.mark.skipif(len(CPUS) < 2, reason="one CPU reorders nothing")


def store_buffering(between="", store="raw", load="raw", quantifier="exists"):
    return (f"threads:\n"
            f"  - store(x, 1, {store}); {between}; r0 = load(y, {load})\n"
            f"  - store(y, 1, {store}); {between}; r0 = load(x, {load})\n"
            f"{quantifier}: 0:r0=0 /\\ 1:r0=0\n")


def cpp(state, *threads, head="include: [atomic]", tail="", language="c++"):
    return (f"language: {language}\n{head}\nstate: {state}\nthreads:\n"
            + "".join(f"  - |\n    {code}\n" for code in threads) + tail)


def kinds(result):
    return sorted({finding["kind"] for finding in result["findings"]})


def states(result):
    return [row["state"] for row in result["states"]]


class Fenceline:
    """Runs the program in a scratch folder."""

    def __init__(self, folder):
        self.folder = folder

    def __call__(self, *arguments, status=0, env=None):
        done = subprocess.run([PROGRAM, *map(str, arguments)], cwd=self.folder, text=True,
                              capture_output=True, env={**os.environ, **(env or {})})
        assert status is None or done.returncode == status, done.stdout + done.stderr
        return done

    def run_program(self, *command, status=0):
        done = subprocess.run(command, cwd=self.folder, text=True, capture_output=True)
        assert done.returncode == status, done.stdout + done.stderr
        return done

    def start(self, *arguments):
        return subprocess.Popen([PROGRAM, *map(str, arguments)], cwd=self.folder, text=True,
                                stdout=subprocess.PIPE, stderr=subprocess.PIPE)

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        return name

    def tests(self, *arguments, **keywords):
        return json.loads(self(*arguments, "--json", **keywords).stdout)["tests"]

    def run(self, text, *flags, **keywords):
        (result,) = self.tests("run", self.write("t.yaml", text), *flags, **keywords)
        return result

    def check(self, text, *flags, **keywords):
        """`text` is YAML or, if it starts with a dialect, a .litmus file."""
        (result,) = self.tests("check", self.write("t.yaml", text), *flags, **keywords)
        return result

    def hunt(self, text, *flags):
        """Runs until the condition shows, which on a busy machine can take a while."""
        for seconds in [0.2, 1, 5, 20, 60]:
            result = self.run(text, "--time", seconds, *flags, status=None)
            if result["positive"] or result["status"] != "ok":
                break
        return result


@pytest.fixture
def fenceline(tmp_path):
    return Fenceline(tmp_path)
