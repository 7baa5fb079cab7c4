"""Machines with many CPUs: coverage, blame, stress, and reproducing from a stored result."""
import json
import shutil
import subprocess

import pytest
from conftest import CPUS, ROOT, cpp, needs_two_cpus, store_buffering

EIGHT = {"HWLOC_SYNTHETIC": "pack:2 numa:1 core:4 pu:1"}
ALWAYS = "threads: ['store(x, 1)', 'store(y, 1)']\nforbidden: x=1\n"


def whole(fenceline, *arguments, **keywords):
    return json.loads(fenceline(*arguments, "--json", **keywords).stdout)


def shell(command, folder):
    return subprocess.run(command, shell=True, cwd=folder, text=True, capture_output=True)


@pytest.mark.parametrize("test, budget", [("SB", ["-n", "1e5"]), ("WRC", ["-n", "1e4"]),
                                          ("IRIW", ["-n", "1e4"])])
def test_eight_cpus_are_covered(fenceline, test, budget):
    found = whole(fenceline, "run", test, *budget, "--out", "r", env=EIGHT)
    assert found["coverage"] == {"pairs": 28, "met": 28, "cpus": 8, "nodes": 2, "nodes_used": 2}
    assert "Covered 28 of 28 pairs of synthetic CPUs" in fenceline("merge", "r").stdout


def test_too_short_a_run_says_what_it_missed_and_a_merge_adds_up(fenceline):
    met = [whole(fenceline, "run", "SB", "-n", 2, "--out", out, "--seed", seed, env=EIGHT)
           ["coverage"]["met"] for seed, out in enumerate("ab", 1)]
    assert max(met) <= 2
    assert max(met) <= whole(fenceline, "merge", "a", "b")["coverage"]["met"] <= sum(met)
    assert "Covered only" in fenceline("merge", "a", "--out", "m").stdout


def test_tests_that_run_at_once_cover_the_machine_between_them(fenceline):
    found = whole(fenceline, "run", "SB", "MP", "R", "S", "-n", "2e4", "--jobs", 4,
                  env={"HWLOC_SYNTHETIC": "pack:2 core:8 pu:1"})
    assert found["coverage"]["met"] == found["coverage"]["pairs"] == 120
    assert [test["iterations"] for test in found["tests"]] == [20000] * 4


@pytest.mark.parametrize("faulty, joiner, follows", [([5], "\\/", "core"), ([2, 6], "/\\", "pair")])
def test_a_planted_fault_is_blamed_on_just_its_cpus(fenceline, faulty, joiner, follows):
    shim = fenceline.folder / "shim.so"
    fenceline.run_program("cc", "-shared", "-fPIC", ROOT / "tests/cli/made_up_cpus.c", "-o", shim)
    code = "r0 = " + " || ".join(f"sched_getcpu() == {cpu}" for cpu in faulty) + ";"
    fenceline.write("t.yaml", cpp("int unused;", code, code, head="include: [sched.h]",
                                  tail=f"forbidden: 0:r0=1 {joiner} 1:r0=1\n"))
    env = {**EIGHT, "LD_PRELOAD": str(shim)}
    (result,) = fenceline.tests("run", "t.yaml", "-n", "1e5", "--out", "r", env=env, status=1)
    assert all(set(faulty) <= set(each["cpus"]) for each in result["sightings"])
    assert sum(each["count"] for each in result["sightings"]) == result["positive"]
    (blamed,) = result["attribution"]
    assert (blamed["follows"], blamed["cpus"]) == (follows, faulty)
    assert f"1 follows one {follows}" in fenceline("merge", "r", status=1).stdout


def test_a_fault_that_is_everywhere_is_blamed_on_no_cpu(fenceline):
    result = fenceline.run(ALWAYS, "-n", "1e4", env=EIGHT, status=1)
    assert [each["follows"] for each in result["attribution"]] == ["none"]


def test_a_merge_keeps_which_host_failed(fenceline):
    fenceline.write("t.yaml", ALWAYS)
    fenceline("run", "t.yaml", "-n", 1000, "--out", "alpha", status=1)
    fenceline("run", "MP", "-n", 1000, "--out", "beta")
    for host in ["alpha", "beta"]:
        (path,) = fenceline.folder.glob(f"{host}/*.json")
        name = json.loads(path.read_text())["machine"]["host"]
        path.write_text(path.read_text().replace(f'"host": "{name}"', f'"host": "{host}"'))
    merged = whole(fenceline, "merge", "alpha", "beta", "--out", "m", status=1)
    assert {each["host"] for test in merged["tests"] for each in test.get("sightings", [])} == {
        "alpha"}
    assert merged["coverage"]["cpus"] == 2 * len(CPUS)
    assert "On alpha, 1 test was violated." in fenceline("merge", "m", status=1).stdout


def write_family(fenceline):
    return [fenceline.write("src/t.yaml", "name: t$n\nvary: {n: [1, 2]}\n"
                                          "threads: ['store(x, $n)']\nforbidden: x=2\n")]


def write_with_header(fenceline):
    fenceline.write("src/inner/value.h", "inline int value() { return 7; }\n")
    return [fenceline.write("src/t.yaml", cpp("int unused;", "r0 = value();",
                                              head="include: [inner/value.h]",
                                              tail="forbidden: 0:r0=7\n"))]


def write_with_mapping(fenceline):
    (fenceline.folder / "src").mkdir()
    shutil.copy(ROOT / "configs/mappings/java.yaml", fenceline.folder / "src/mine.yaml")
    return [fenceline.write("src/t.yaml", ALWAYS), "--mapping", "src/mine.yaml"]


@pytest.mark.parametrize("write", [write_family, write_with_header, write_with_mapping])
def test_reproduce_needs_only_the_stored_result(fenceline, write):
    results = fenceline.tests("run", *write(fenceline), "-n", 1000, "--out", "it's here", status=1)
    (violated,) = [each for each in results if each.get("reproduce")]
    shutil.rmtree(fenceline.folder / "src")
    (fenceline.folder / "elsewhere").mkdir()
    done = shell(violated["reproduce"] + " --json", fenceline.folder / "elsewhere")
    assert done.returncode == 1, done.stderr
    (again,) = json.loads(done.stdout)["tests"]
    assert (again["name"], again["code"]) == (violated["name"], violated["code"])


def test_a_generated_test_runs_from_its_result(fenceline):
    fenceline.write("c.yaml", "generate: {threads: 2, edges: po}\n")
    first = fenceline.tests("run", "--config", "c.yaml", "-n", 100, "--out", "r")
    again = fenceline.tests("run", "r", "-n", 100)
    assert sorted(each["code"] for each in again) == sorted(each["code"] for each in first)


def test_a_damaged_result_is_named(fenceline):
    fenceline("run", "SB", "-n", 100, "--out", "r")
    path = fenceline.folder / "r/SB.json"
    path.write_text(path.read_text()[:-200])
    assert "SB.json" in fenceline("run", path, status=2).stderr


@pytest.mark.parametrize("cpus", [CPUS[:1], CPUS])
def test_stress_is_applied_with_no_cpu_to_spare_and_makes_no_violation(fenceline, cpus):
    results = fenceline.tests("run", "SB+fences", "MP+fences", "IRIW+fences", "--time", "300ms",
                              "--stress", "all", "--cpus", ",".join(map(str, cpus)))
    for result in results:
        assert result["positive"] == 0
        assert set(result["stress"]) == {"memory", "tlb", "migrate", "interrupt"}
    assert all(sum(result["stress"][kind] for result in results) > 0
               for kind in ["memory", "tlb", "interrupt"])


@needs_two_cpus
def test_migration_really_moves_threads(fenceline):
    text = cpp("int unused;", "int before = sched_getcpu(); usleep(200); "
               "r0 = sched_getcpu() != before;", "usleep(200);",
               head="include: [sched.h, unistd.h]", tail="exists: 0:r0=1\n")
    assert fenceline.hunt(text, "--stress", "migrate")["positive"] > 0
    assert fenceline.run(text, "--time", "200ms")["positive"] == 0


def test_an_unknown_stress_is_refused(fenceline):
    fenceline.write("t.yaml", store_buffering())
    assert "tlb" in fenceline("run", "t.yaml", "--stress", "tbl", status=2).stderr
