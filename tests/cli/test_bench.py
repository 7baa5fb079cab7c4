"""What `fenceline bench` times, prints and stores. Never how long anything takes."""
import json
import re
from collections import Counter

import pytest
from conftest import CPUS, FOREIGN, HOST, ROOT, TRIPLES, needs_two_cpus
from disassembly import assemble, disassemble, keeping_compiler, occurrences

QUICK = ["--benchmark_min_time=0.0002s", "--benchmark_repetitions=3"]


def test_every_shipped_benchmark_runs_and_is_stored_and_drawn(fenceline):
    printed = fenceline("bench", "--benchmark_min_time=0.0002", "--benchmark_repetitions=1",
                        "--out", "out").stdout
    assert re.search(r"load +plain +[\d.]+ +\d+% +[\d.]+ +[\d.]+ +\d+% +\w+", printed)
    stored = json.loads((fenceline.folder / "out/costs.json").read_text())
    names = {row["name"] for row in stored["costs"]["rows"]}
    assert stored["schema"] == 1 and stored["costs"]["cycle_counter"]
    assert names >= {"store/release/solo", "cas_failing/acq_rel/solo", "load/acquire/chain",
                     "fence/ordered/miss-64", "fence/seq_cst/std-atomic", "counter/split/threads-1",
                     "mailbox/raw-loads+fence/idiom"}
    assert ("load/raw/false-sharing" in names) == (len(CPUS) > 1)
    assert "cost-behind-1-to-64-stores-that-hit-the-cache.png" in fenceline("plot", "out").stdout
    assert "already holds costs" in fenceline("bench", "--out", "out", status=2).stderr


def test_google_benchmarks_json_and_flags(fenceline):
    done = fenceline("bench", *QUICK, "--benchmark_filter=^store/release/solo$",
                     "--benchmark_format=json", "--benchmark_out=copy.json")
    rows = json.loads(done.stdout)["benchmarks"]
    assert [row["name"] for row in rows[:3]] == ["store/release/solo"] * 3
    assert all("ns_per_op" in row for row in rows) and rows[0]["ns_per_op"] > 0
    assert len(json.loads((fenceline.folder / "copy.json").read_text())["benchmarks"]) == len(rows)
    (stored,) = fenceline.folder.glob("results/*/costs.json")
    (cost,) = json.loads(stored.read_text())["costs"]["rows"]
    assert cost["samples"] == pytest.approx([row["ns_per_op"] for row in rows[:3]])
    listed = fenceline("bench", "--benchmark_list_tests", "--benchmark_filter=^fence/ord.*solo")
    assert listed.stdout == "fence/ordered/solo\n"
    for bad in ["--benchmark_frob=1", "--frob", "--benchmark_filter=(", "--benchmark_filter=zzz"]:
        fenceline("bench", bad, status=2)


def test_a_config_fixes_the_number_of_operations(fenceline):
    fenceline.write("c.yaml", "bench: {filter: ^load/raw/solo, iterations: 6400, repetitions: 1}")
    done = fenceline("bench", "--config", "c.yaml", "--benchmark_format=json")
    assert [row["iterations"] for row in json.loads(done.stdout)["benchmarks"]] == [6400]


@needs_two_cpus
def test_a_users_own_sequence(fenceline):
    fenceline.write("my.yaml", "threads: ['lock(m); store(x, load(x) + 1); unlock(m)']\n"
                               "background: ['lock(m); unlock(m)']")
    (row,) = json.loads(fenceline("bench", "my.yaml", *QUICK, "--json").stdout)["costs"]["rows"]
    assert row["name"] == "my" and len(set(row["cpus"])) == 2 and len(row["samples"]) == 3


def test_a_broken_benchmark_says_so(fenceline):
    fenceline.write("a.yaml", "threads: ['r0 = lod(x)']")
    assert fenceline("bench", "a.yaml", status=2).stderr.startswith("a.yaml:1:17: unknown")
    fenceline.write("b.yaml", "init: {p: '&x'}\nthreads: ['r0 = load(*r1)']")
    assert "b.yaml: b crashed" in fenceline("bench", "b.yaml", status=2).stderr


@pytest.mark.parametrize("arch", FOREIGN)
def test_an_emulator_runs_the_loops_and_gives_no_costs(fenceline, arch):
    done = fenceline("bench", "--arch", arch, "--benchmark_filter=^native|/ordered/|idiom|handoff")
    assert "Emulated" in done.stderr and "fence/ordered/solo: " in done.stdout
    assert not list(fenceline.folder.glob("results/*"))


@pytest.mark.parametrize("arch", TRIPLES)
@pytest.mark.parametrize("file", ["1-solo", "2-native", "3-chain"])
def test_each_timed_loop_is_its_instructions_many_times_and_little_else(fenceline, arch, file):
    documents = (ROOT / f"configs/bench/{file}.yaml").read_text().split("---\n")
    text = "---\n".join(each for each in documents
                        if "background:" not in each and ("arch:" not in each or arch in each))
    text = re.sub(r"^(table|needs):.*\n", "", text, flags=re.M)
    flags = [fenceline.write("b.yaml", text), "--arch", arch, "--features", "none"]
    fenceline("bench", *flags, "--benchmark_filter=nothing", status=2 if arch == HOST else 0,
              env=keeping_compiler(fenceline.folder, arch))
    loops = disassemble(fenceline.folder / "kernel.so", arch)
    shown = fenceline("show", *flags).stdout.split("\n\n")
    assert len(shown) == len(loops) > 3
    for index, listing in enumerate(shown):
        once = assemble(listing, arch, fenceline.folder).get("thread0", [])
        loop = loops[f"thread{index}"]
        repeats = occurrences(once, loop) if once else 0
        others = Counter(text.split()[0] for _, text in loop if "nop" not in text)
        assert repeats >= 16 or not once, listing
        assert sum(others.values()) - repeats * len(once) < 60, listing
