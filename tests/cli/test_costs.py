"""Intervals, modes, the guard against a rise, and tables for papers."""
import csv
import io
import json
import os
import subprocess

import pytest
from conftest import CPUS, ROOT, cpp, needs_two_cpus

QUICK = ["--benchmark_min_time=0.001s", "--benchmark_repetitions=3"]
STEADY = [10, 10.1, 9.9, 10.05, 9.95, 10, 10.02, 9.98, 10]
NOISY = [10, 13, 7, 12, 8, 10, 14, 7.5, 10]
NOW = "std::chrono::steady_clock::now().time_since_epoch()"


def costs_of(fenceline, *arguments, **keywords):
    return json.loads(fenceline("bench", *arguments, "--json", **keywords).stdout)["costs"]


def store(fenceline, folder, rows, machine=None, **keys):
    stored = json.loads((ROOT / "tests/reporting/schema1/costs.json").read_text())
    first = stored["costs"]["rows"][0]
    stored["costs"].update(keys, rows=[{**first, "name": name, **rows[name]} for name in rows])
    stored["machine"].update(machine or {})
    fenceline.write(f"{folder}/costs.json", json.dumps(stored))


def scaled(samples, factor, **keys):
    return {"samples": [factor * each for each in samples], **keys}


def guard(fenceline, status, *flags):
    return fenceline("compare", "old", "new", "--fail-above", "10%", *flags, status=status).stdout


def test_every_cost_has_an_interval_its_samples_and_its_slices(fenceline):
    costs = costs_of(fenceline, "--benchmark_filter=^load/(raw|ordered)/solo", "--time", "300ms")
    assert costs["command"].startswith("fenceline bench") and costs["version"]
    assert len(costs["rows"]) == 2
    for row in costs["rows"]:
        assert row["low"] < row["ns_per_op"] < row["high"] and len(row["samples"]) >= 6
        assert row["slices"] - row["slices_left_out"] >= len(row["samples"])


def busy_for(nanoseconds):
    return (f"auto start = {NOW}; "
            f"while (({NOW} - start).count() < ({nanoseconds})) {{}}")


def test_a_cost_with_two_modes_gives_both(fenceline):
    code = busy_for("start.count() / 3000000 % 2 ? 20000 : 2000")
    fenceline.write("t.yaml", cpp("int x;", code, head="include: [chrono]"))
    (row,) = costs_of(fenceline, "t.yaml", "--time", "1s", "--out", "r")["rows"]
    fast, slow = (mode["ns_per_op"] for mode in row["modes"])
    assert 2000 <= fast < 10000 < 20000 <= slow
    assert "has two modes" in fenceline("compare", "r", "--format", "markdown").stdout


def test_beside_a_busy_loop_slices_are_left_out_or_the_cost_is_refused(fenceline):
    fenceline.write("t.yaml", "name: long\n" + cpp("int x;", busy_for(30_000_000),
                                                   head="include: [chrono]")
                    + "---\nname: short\nthreads: [fence(seq_cst)]\n")
    with subprocess.Popen(["sh", "-c", "while :; do :; done"]) as loop:
        try:
            os.sched_setaffinity(loop.pid, CPUS[:1])
            done = fenceline("bench", "t.yaml", "--cpus", CPUS[0], "--json",
                             "--benchmark_repetitions=1", "--benchmark_min_time=50ms")
        finally:
            loop.kill()
    costs = json.loads(done.stdout)["costs"]
    assert [row["name"] for row in costs["rows"]] == ["short"]
    assert costs["rows"][0]["slices_left_out"] > 0
    assert [name.split("/")[0] for name in costs["refused"]] == ["long"]
    assert "too noisy" in done.stderr


@needs_two_cpus
def test_contention_has_throughput_and_fairness(fenceline):
    flags = ["--benchmark_filter=^lock/cas/threads-[12]$", "--time", "300ms"]
    assert "fairness" in fenceline("bench", *flags, "--out", "r").stdout
    rows = json.loads((fenceline.folder / "r/costs.json").read_text())["costs"]["rows"]
    assert rows[0]["fairness"] == 1 and all(0.5 <= row["fairness"] <= 1 for row in rows)


def test_memory_goes_on_the_node_that_is_named(fenceline):
    flags = [*QUICK, "--benchmark_filter=^load/raw/solo"]
    rows = costs_of(fenceline, *flags, "--nodes", "all")["rows"]
    assert len({row["node"] for row in rows}) == len(rows) > 0
    assert "no memory node 999" in fenceline("bench", *flags, "--nodes", 999, status=2).stderr


def test_the_plan_has_every_pair_of_a_large_machine(fenceline):
    listed = fenceline("bench", "--benchmark_list_tests", "--benchmark_filter=/cpus-",
                       env={"HWLOC_SYNTHETIC": "pack:2 core:32 pu:2"})
    assert len(set(listed.stdout.split())) == 8128


@needs_two_cpus
def test_cpus_that_are_made_up_get_no_cost(fenceline):
    costs = costs_of(fenceline, *QUICK, "--benchmark_filter=/cpus-",
                     env={"HWLOC_SYNTHETIC": f"core:{CPUS[-1] + 3} pu:1"})
    assert {cpu for row in costs["rows"] for cpu in row["cpus"]} <= set(CPUS)


@pytest.mark.parametrize("samples, factor, verdict, status", [
    (STEADY, 1.25, "rose", 1), (STEADY, 1.05, "within", 0), (STEADY, 0.7, "fell", 0),
    (NOISY, 1.25, "unclear", 0), (NOISY, 3, "rose", 1), ([0.001] * 9, 20, "within", 0)])
def test_a_rise_fails_only_beyond_the_threshold_and_the_noise(fenceline, samples, factor, verdict,
                                                              status):
    store(fenceline, "old", {"a/b/c": scaled(samples, 1), "same": scaled(STEADY, 1)})
    store(fenceline, "new", {"a/b/c": scaled(samples, factor), "same": scaled(STEADY, 1)})
    changes = json.loads(guard(fenceline, status, "--json"))["fail_above"]["changes"]
    assert {each["name"]: each["verdict"] for each in changes} == {"a/b/c": verdict,
                                                                   "same": "within"}
    assert ("ROSE" in guard(fenceline, status)) == (status == 1)
    fenceline("compare", "old", "new")


def test_a_slower_machine_is_not_a_slower_operation(fenceline):
    store(fenceline, "old", {"a": scaled(STEADY, 1, reference=100)})
    store(fenceline, "new", {"a": scaled(STEADY, 1.3, reference=130)})
    assert "unclear" in guard(fenceline, 0)
    store(fenceline, "new", {"a": scaled(STEADY, 1.7, reference=130)})
    guard(fenceline, 1)


def test_the_guard_says_what_it_could_not_compare(fenceline):
    store(fenceline, "old", {name: scaled(STEADY, 1) for name in ["a", "gone", "loud"]})
    store(fenceline, "new", {"a": scaled(STEADY, 1, instructions="nop")}, {"cpu": "Z80"},
          refused=["loud"], compiler="tcc")
    printed = " ".join(guard(fenceline, 2).split())
    for words in ["not compared: loud", "Missing from the new run: gone", "Z80", "compilers differ",
                  "instructions differ in a"]:
        assert words in printed
    store(fenceline, "new", {"other": scaled(STEADY, 1)})
    assert "in common" in fenceline("compare", "old", "new", "--fail-above", "10%", status=2).stderr
    assert "two runs" in fenceline("compare", "old", "--fail-above", "10%", status=2).stderr
    for bad in ["0.1", "ten%", "nan%"]:
        assert "such as 10%" in fenceline("compare", "old", "old", "--fail-above", bad,
                                          status=2).stderr


def test_a_change_to_a_users_header_is_a_change_of_instructions(fenceline):
    fenceline.write("t.yaml", cpp("std::atomic<int> x;", "work(x);", head="include: [atomic, w.h]"))
    for folder, order in [("old", "release"), ("new", "seq_cst")]:
        fenceline.write("w.h", f"void work(auto& x) {{ x.store(1, std::memory_order_{order}); }}")
        fenceline("bench", "t.yaml", *QUICK, "--out", folder)
    assert "instructions differ" in fenceline("compare", "old", "new").stdout
    assert "differ" not in fenceline("compare", "old", "old").stdout


def test_csv_has_the_interval_and_what_is_needed_to_repeat_it(fenceline):
    printed = fenceline("bench", *QUICK, "--benchmark_filter=^store/(raw|seq_cst)/solo",
                        "--format", "csv", "--out", "r").stdout
    for text in [printed, fenceline("compare", "r", "--format", "costs-csv").stdout]:
        rows = list(csv.DictReader(io.StringIO(text)))
        assert [row["name"] for row in rows] == ["store/raw/solo", "store/seq_cst/solo"]
        assert all(float(row["low"]) <= float(row["ns_per_op"]) <= float(row["high"])
                   for row in rows)
        assert all(rows[0][key] for key in ["cpu", "kernel", "compiler", "version", "command"])
        assert {"microcode", "governor"} <= set(rows[0])


@pytest.mark.parametrize("form, row", [
    ("markdown", r"| a\_b\|%&/c | 10.0 [9.90, 10.1] | 20.0 [19.8, 20.2] |"),
    ("latex", r"{}a\_b\textbar{}\%\&/c & 10.0 [9.90, 10.1] & 20.0 [19.8, 20.2] \\")])
def test_tables_for_a_paper_have_the_machines_side_by_side(fenceline, form, row):
    store(fenceline, "old", {"a_b|%&/c": scaled(STEADY, 1)})
    store(fenceline, "new", {"a_b|%&/c": scaled(STEADY, 2)}, {"cpu": "Z80", "microcode": "0x42"})
    printed = fenceline("compare", "old", "new", "--format", form).stdout
    assert row in printed.splitlines() and "new: Z80" in printed and "microcode 0x42" in printed
