import json
import subprocess

import pytest
from conftest import HOST, ROOT, needs_two_cpus, store_buffering

on_x86 = pytest.mark.skipif(HOST != "x86_64", reason="the faulty compiler knows only x86")
FAULTY = {"CC": f"{ROOT}/tests/cli/faulty-cc 1"}
FILES = {"README.md", "repro.c", "test.litmus", "test.yaml"}
PADDED = """threads:
  - store(a, 3); store(x, 1); fence(seq_cst); r0 = load(y); r1 = load(b)
  - store(y, 1); fence(seq_cst); r0 = load(x); store(c, r0)
  - store(b, 1)
forbidden: 0:r0=0 /\\ 1:r0=0
"""


def triage(fenceline, *arguments, status=1, **keywords):
    done = fenceline("triage", *arguments, "--out", "bugs", "--json", status=status, **keywords)
    return json.loads(done.stdout)


def plant(fenceline, folder, states, **changes):
    """Edits stored results, as if another machine had seen those states of those tests."""
    for name, state in states.items():
        path = fenceline.folder / folder / f"{name}.json"
        stored = json.loads(path.read_text())
        (test,) = stored["tests"]
        test.update(changes)
        for part in [test, *test.get("runs", [])]:
            part["states"] = [{"state": state, "count": part["iterations"], "positive": True,
                               "verdict": "forbidden"}]
        path.write_text(json.dumps(stored))


def test_a_clean_run_has_no_cause(fenceline):
    fenceline("run", "SB", "-n", 1000, "--out", "r")
    assert triage(fenceline, "r", status=0)["causes"] == []
    assert [file.name for file in (fenceline.folder / "bugs").iterdir()] == ["no-causes.json"]
    fenceline("report", "r", "bugs", "--out", "page.html")
    assert "SB" in (fenceline.folder / "page.html").read_text()


def test_the_machine_is_not_blamed_for_what_its_model_allows(fenceline):
    fenceline.run("threads: ['store(x, 1)']\nforbidden: x=1\n", "-n", 1000, "--out", "r", status=1)
    found = triage(fenceline, "r")
    assert found["causes"] == [] and [each["reason"] for each in found["set_aside"]] == ["allowed"]


@on_x86
@needs_two_cpus
def test_a_lost_fence_is_one_cause_and_its_test_is_shrunk(fenceline):
    fenceline.write("padded.yaml", PADDED)
    fenceline("run", "padded.yaml", "--until", "seen", "--time", "2m", "--out", "r", status=1,
              env=FAULTY)
    (cause,) = triage(fenceline, "r", "--time", "1m", env=FAULTY)["causes"]
    assert cause["tests"] == ["padded"] and "MFENCE" in cause["title"] and cause["reproduced"]
    folder = fenceline.folder / cause["folder"]
    assert {path.name for path in folder.iterdir()} == FILES
    # On a busy machine a cut may not fail in time, and is then not made.
    assert cause["instructions"] < 12
    for name in ["test.yaml", "test.litmus"]:
        assert fenceline.tests("check", folder / name)[0]["observation"] == "never"
    # An honest compiler keeps the fence.
    fenceline.run_program("cc", "-Wall", "-Werror", "-pthread", folder / "repro.c", "-o", "repro")
    assert "Not seen" in fenceline.run_program("./repro", "0.2").stdout


def test_two_faults_of_a_board_are_two_causes_and_nothing_is_run_for_them(fenceline):
    tests = {"a": store_buffering(store="release", load="seq_cst"),
             "b": store_buffering(store="release", load="seq_cst").replace(
                 "(y, 1, release); ; r0 = load(x, seq_cst)",
                 "(y, 1); fence(seq_cst); r0 = load(x)"),
             "c": "threads: ['store(x, 1); store(x, 2)']\nexists: x=1\n"}
    for name, text in tests.items():
        fenceline.write(f"tests/{name}.yaml", text)
    fenceline("run", "tests", "--arch", "aarch64", "-n", 100, "--out", "r", status=None)
    plant(fenceline, "r", {"a": "0:r0=0; 1:r0=0;", "b": "0:r0=0; 1:r0=0;", "c": "[x]=1;"},
          emulated=HOST == "aarch64")
    causes = triage(fenceline, "r")["causes"]
    assert [(cause["title"], cause["axiom"], cause["tests"]) for cause in causes] == [
        ("STLR then LDAR", "order", ["a", "b"]), ("STR then STR", "coherence", ["c"])]
    assert causes[0]["rule"] == "[L]; po; [A]"
    assert all(cause["run"] is None and not cause["reproduced"] for cause in causes)
    assert "shrunk," in (fenceline.folder / causes[0]["folder"] / "README.md").read_text()


def test_repro_c_sees_a_state_of_any_type(fenceline):
    fenceline.run("types: {x: int8, a: uint16}\ninit: {x: -1, a: [1, 65535], p: '&y', z: 0}\n"
                  "threads: ['r0 = load(x); r1 = load(p)', 'store(a[0], 9)']\n"
                  "exists: 0:r0=-1 /\\ 0:r1=y /\\ a[0]=9 /\\ a[1]=65535 /\\ z=0\n",
                  "-n", 100, "--out", "r")
    plant(fenceline, "r", {"t": "0:r0=-1; 0:r1=y; a[0]=9; a[1]=65535; [z]=5;"}, simulated=True)
    (cause,) = triage(fenceline, "r")["causes"]
    assert cause["axiom"] == ""
    source = (fenceline.folder / cause["folder"] / "repro.c").read_text()
    for text, status in [(source, 0), (source.replace("[0] == 5", "[0] == 0"), 1)]:
        fenceline.run_program("cc", "-pthread", fenceline.write("repro.c", text), "-o", "repro")
        fenceline.run_program("./repro", "0.1", status=status)


@on_x86
@needs_two_cpus
def test_an_old_qemu_lets_a_load_acquire_pass_a_store_release(fenceline):
    if "version 7." not in subprocess.check_output(["qemu-aarch64", "--version"], text=True):
        pytest.skip("this QEMU may not have the fault")
    fenceline("generate", "--forbidden-by", "aarch64", "--arch", "aarch64", "--threads", 2,
              "--name", "*rel-acq*", "--name", "SB+fences", "--out", "suite")
    results = fenceline.tests("run", "suite", "--name", "SB*rel-acq*", "--arch", "aarch64",
                              "--until", "seen", "--time", "20s", "--out", "r", status=1)
    (cause,) = triage(fenceline, "r", "--time", "1m")["causes"]
    assert cause["title"] == "STLR then LDAR" and cause["fenced"]["seen"] == 0
    assert cause["tests"] == sorted(each["name"] for each in results if each["positive"])
    folder = fenceline.folder / cause["folder"]
    assert "Not hardware" in (folder / "README.md").read_text()
    for flags, seconds, status in [([], "60", 1), (["-DFENCE"], "1", 0)]:
        fenceline.run_program("aarch64-linux-gnu-gcc", "-static", "-pthread", *flags,
                              folder / "repro.c", "-o", "repro")
        fenceline.run_program("qemu-aarch64", "repro", seconds, status=status)
