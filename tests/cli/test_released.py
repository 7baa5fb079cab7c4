"""What a release offered keeps working: commands, flags, exit statuses and JSON keys.

released.json lists it. Add to that file; never take from it.
"""
import json
import re
import shlex

import pytest
from conftest import CPUS, HOST, ROOT

RELEASED = json.loads((ROOT / "tests/cli/released.json").read_text())
FILES = {
    "suite/good.yaml": "tags: [mine]\nthreads: ['store(x, 1, release)', 'r0 = load(x, acquire)']\n"
                       "exists: 1:r0=1\nexpect: {rc11: sometimes}\n",
    "suite/c.litmus": "C c\n{}\nP0(int *x) { WRITE_ONCE(*x, 1); }\nexists (x=1)\n",
    "finding.yaml": "threads: ['store(x, 1)']\nforbidden: x=1\n",
    "unexpected.yaml": "threads: ['store(x, 1)']\nexists: x=1\nexpect: {sc: never}\n",
    "bad.yaml": "threads: ['r0 = lod(x)']\n",
    "campaign.yaml": "tests: [suite]\niterations: 2k\nseed: 1\n",
    "loop.yaml": "name: loop\nthreads: ['r0 = load(x, acquire)']\n",
    "mine.cat": "acyclic po | rf | co | fr as sc\n",
}


def shape(value, path=""):
    """Each key of some JSON, with the type of its value: {".tests[].name": "string"}."""
    kinds = {dict: "object", list: "array", str: "string", bool: "boolean", int: "number",
             float: "number", type(None): "null"}
    found = {path: kinds[type(value)]}
    if isinstance(value, dict):
        for key, member in value.items():
            found.update(shape(member, f"{path}.{key}"))
    if isinstance(value, list):
        for item in value:
            # A key may be null where it has nothing to say, as `racy` is of a test with an error.
            found.update({key: kind for key, kind in shape(item, f"{path}[]").items()
                          if kind != "null" or key not in found})
    return found


def follow(fenceline, line, status):
    for name, text in FILES.items():
        fenceline.write(name, text)
    if re.search(r"\bstored\b", line):
        fenceline("run", "suite", "-n", 2000, "--out", "stored")
    return fenceline(*shlex.split(line.format(cpu=CPUS[0], host=HOST)), status=status)


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_every_flag_is_still_offered(fenceline, command):
    offered = re.findall(r"--?[a-z][-a-z]*", fenceline(*command.split(), "--help").stdout)
    assert set(RELEASED["flags"][command].split()) <= set(offered)


@pytest.mark.parametrize("line", RELEASED["statuses"])
def test_exit_status(fenceline, line):
    done = follow(fenceline, line, None)
    assert done.returncode == RELEASED["statuses"][line], done.stderr


@pytest.mark.parametrize("line", RELEASED["keys"])
def test_json_keys_and_their_types(fenceline, line):
    found = shape(json.loads(follow(fenceline, line, None).stdout))
    assert {key: found.get(key) for key in RELEASED["keys"][line]} == RELEASED["keys"][line]


@pytest.mark.parametrize("line", RELEASED["first_lines"])
def test_formats_that_programs_read(fenceline, line):
    assert follow(fenceline, line, 0).stdout.split("\n")[0] == RELEASED["first_lines"][line]
