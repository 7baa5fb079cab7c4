import re
import subprocess

import pytest
from conftest import FOREIGN, HOST, ROOT, needs_two_cpus, store_buffering

RELEASE_ACQUIRE = """arch: aarch64
init: {0:X1: x, 0:X3: y, 1:X1: y, 1:X3: x}
threads:
  - MOV X0,#1; STLR X0,[X1]; LDAR X2,[X3]
  - MOV X0,#1; STLR X0,[X1]; LDAR X2,[X3]
exists: 0:X2=0 /\\ 1:X2=0
"""


def qemu_version():
    banner = subprocess.run(["qemu-aarch64", "--version"], capture_output=True, text=True).stdout
    return re.search(r"version (\d+\.\d+)", banner)[1]


@pytest.mark.parametrize("arch", FOREIGN)
def test_the_runtimes_meeting_is_right_and_needs_both_its_orders(fenceline, arch):
    tests = fenceline.tests("check", ROOT / "tests/checker/meeting.yaml", "--arch", arch,
                            status=None)
    assert [test["observation"] for test in tests] == ["always"] + ["sometimes"] * 3
    assert not any(test["bounded"] for test in tests)


def test_a_wrong_expectation_is_a_finding(fenceline):
    text = store_buffering() + "expect: {sc: never, tso: %s}\n"
    fenceline("check", fenceline.write("t.yaml", text % "sometimes"))
    assert "tso" in fenceline("check", fenceline.write("t.yaml", text % "never"), status=1).stdout


def test_a_users_model_is_a_file(fenceline):
    fenceline.write("mine.cat", '"Mine"\nacyclic po | rf | co | fr\n')
    (test,) = fenceline.tests("check", fenceline.write("t.yaml", store_buffering()),
                              "--model", "mine.cat")
    assert (test["observation"], len(test["states"])) == ("never", 3)


@needs_two_cpus
def test_run_sorts_states_into_classes(fenceline):
    result = fenceline.hunt(store_buffering())
    assert {row["state"] for row in result["states"] if row["verdict"] != "sc"} == {
        "0:r0=0; 1:r0=0;"}
    assert len(result["states"]) + len(result["unseen"]) == 4


def test_a_counted_loop_is_followed_to_its_end(fenceline):
    result = fenceline.run("threads: ['while (fetch_add(x, 1) < 9) {}']\n", "-n", 100)
    assert [row["verdict"] for row in result["states"]] == ["sc"]


@needs_two_cpus
@pytest.mark.skipif(HOST != "x86_64" or qemu_version() != "7.2", reason="a fault of QEMU 7.2")
def test_a_faulty_machine_is_caught(fenceline):
    result = fenceline.hunt(RELEASE_ACQUIRE, "--arch", "aarch64")
    assert result["emulated"]
    assert [row["verdict"] for row in result["states"] if row["positive"]] == ["forbidden"]
    assert "emulated" in fenceline("merge", max((fenceline.folder / "results").iterdir()),
                                   "--out", "again", status=1).stdout


def test_the_catalogue_meets_its_expectations(fenceline):
    # Real code may call out of sight, and has its own tests.
    suites = [folder for folder in (ROOT / "litmus").iterdir() if folder.name != "cpp"]
    tests = fenceline.tests("check", *suites)
    assert len(tests) >= 300
    assert [test["name"] for test in tests if not (test["expect"] or "stated" in test)] == []


def test_the_catalogue_shows_no_violation_here(fenceline):
    tests = fenceline.tests("run", ROOT / "litmus", "--time", "10ms")
    assert {test["status"] for test in tests} <= {"ok", "skipped"} and len(tests) >= 300
