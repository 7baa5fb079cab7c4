"""What makes runs fast must not change what they count."""
import json
from pathlib import Path

import pytest
from conftest import CPUS, HOST, cpp, needs_two_cpus, states, store_buffering

SAMPLES = Path(__file__).parent / "cache"
RELAXED = "std::memory_order_relaxed"
THREADS = [f"{own}.store(1, {RELAXED}); r0 = {other}.load({RELAXED});"
           for own, other in ["xy", "yx"]]
BOTH_MISS = "exists: 0:r0=0 /\\ 1:r0=0\n"


def counts(result):
    return {row["state"]: row["count"] for row in result["states"]}


def run_with(fenceline, text, settings, *flags):
    fenceline.write("t.yaml", text)
    fenceline.write("c.yaml", f"tests: [t.yaml]\nsettings: {{{settings}}}\n")
    return fenceline.tests("run", "--config", "c.yaml", *flags)[0]


@pytest.mark.parametrize("settings", [
    "interval: 3, batch: 301", "interval: 13, batch: 9001, reverse: yes, owner: split",
    "interval: 8, batch: 16384, same_line: yes, stride: 16", "interval: 1, pace: 2, drag: 4"])
def test_sweeps_of_any_length_keep_narrow_and_wide_values(fenceline, settings):
    text = ("threads:\n  - r0 = fetch_add(x, 5); r1 = load(x); store(z, 1000)\n"
            "  - r0 = fetch_add(y, 1); r1 = load(w)\ninit: {x: 300, y: 2, w: 3}\n"
            "exists: 0:r0=300 /\\ 0:r1=305 /\\ 1:r0=2 /\\ 1:r1=3 /\\ y=3 /\\ z=1000\n")
    result = run_with(fenceline, text, settings, "-n", 100_003)
    assert result["positive"] == result["iterations"] == 100_003


def test_overlap_counts_the_states_that_whole_threads_cannot_give(fenceline):
    result = fenceline.run(store_buffering(), "--time", "0.1s")
    seen = counts(result)
    assert result["overlapped"] == sum(seen.get(f"0:r0={v}; 1:r0={v};", 0) for v in (0, 1))


def test_overlap_is_stored_and_merged(fenceline):
    fenceline.write("t.yaml", store_buffering())
    parts = [fenceline.tests("run", "t.yaml", "-n", 200_000, "--out", out)[0] for out in "ab"]
    (merged,) = fenceline.tests("merge", "a", "b")
    assert merged["overlapped"] == sum(part["overlapped"] for part in parts)


def test_overlap_is_not_claimed_where_no_state_shows_it(fenceline):
    text = "threads:\n  - store(x, 1)\n  - r0 = load(x)\nexists: 1:r0=2\n"
    assert "overlapped" not in fenceline.run(text, "-n", 5000)


@needs_two_cpus
def test_a_forbidden_shape_says_how_often_its_threads_overlapped(fenceline):
    fenceline.write("t.yaml", store_buffering("fence(seq_cst)", quantifier="forbidden"))
    printed = (fenceline("run", "t.yaml", "--time", time).stdout for time in ["0.2s", "2s", "20s"])
    assert any("The threads overlapped in at least" in each for each in printed)


def test_threads_in_turn_are_not_called_overlapping(fenceline):
    text = store_buffering("fence(seq_cst)", quantifier="forbidden")
    fenceline.write("t.yaml", text)
    fenceline.write("c.yaml", "tests: [t.yaml]\nsettings: {step: no}\n")
    done = fenceline("run", "--config", "c.yaml", "-n", 5000, "--cpus", min(CPUS))
    assert "None of them shows that the threads overlapped." in done.stdout


def test_settings_are_kept_for_like_tests(fenceline, tmp_path):
    env = {"FENCELINE_CACHE": str(tmp_path / "cache")}
    fenceline.run(store_buffering(), "--time", "0.1s", "--seed", 1, env=env)
    assert not list(tmp_path.glob("cache/*.settings"))
    best = fenceline.run(store_buffering(), "--time", "0.1s", env=env)["placements"][0]["settings"]
    files = list(tmp_path.glob("cache/*.settings"))
    assert len(files) == 2
    for file in files:
        kept = json.loads(file.read_text())
        assert kept["schema"] == 1 and list(best.values()) in kept["settings"]
    files[0].write_text("{")
    files[1].write_text(json.dumps({"schema": 1, "settings": [["junk"] * len(best)]}))
    assert fenceline.run(store_buffering(), "--time", "0.1s", env=env)["status"] == "ok"
    # Other names for the locations make another test of the same kind.
    fenceline.run(store_buffering().replace("(x", "(a"), "--time", "0.1s", env=env)
    assert len(list(tmp_path.glob("cache/*.settings"))) == 3


def test_settings_of_schema_1_are_read(fenceline, tmp_path):
    env = {"FENCELINE_CACHE": str(tmp_path / "cache")}
    fenceline.run(store_buffering(), "--time", "0.1s", env=env)
    sample = (SAMPLES / "schema1.settings").read_text()
    for file in tmp_path.glob("cache/*.settings"):
        file.write_text(sample)
    fenceline.run(store_buffering(), "--time", "0.1s", env=env)
    files = list(tmp_path.glob("cache/*.settings"))
    assert files
    for file in files:
        assert json.loads(file.read_text())["settings"][-1] == json.loads(sample)["settings"][0]


def test_a_tree_of_schema_1_is_read(fenceline, tmp_path):
    env = {"FENCELINE_CACHE": str(tmp_path / "cache")}
    fenceline("show", "SB+fences", "--arch", "x86_64", env=env)
    (tree,) = tmp_path.glob("cache/*.tree")
    tree.write_text((SAMPLES / "schema1.tree").read_text().replace("mfence", "sfence"))
    assert "sfence" in fenceline("show", "SB+fences", "--arch", "x86_64", env=env).stdout


def test_a_shipped_test_is_found_by_its_name_alone(fenceline):
    names = [test["name"] for test in fenceline.tests("list")]
    assert len(set(names)) == len(names)
    for name in names[::40]:
        assert [test["name"] for test in fenceline.tests("list", name)] == [name]


def test_a_damaged_table_in_the_cache_is_ignored(fenceline, tmp_path):
    env = {"FENCELINE_CACHE": str(tmp_path / "cache")}
    whole = fenceline("show", "SB+fences", env=env).stdout
    (tree,) = tmp_path.glob("cache/*.tree")
    text = tree.read_text()
    assert text.startswith("schema 1\n")
    for damaged in [text, text[:len(text) // 2], "schema 1\n399999999999:", "schema 1\n30:", "x"]:
        tree.write_text(damaged)
        assert fenceline("show", "SB+fences", env=env).stdout == whole


def test_only_the_shared_lines_of_a_state_are_steered(fenceline):
    state = "alignas(64) int own; alignas(64) std::atomic<int> x; alignas(64) std::atomic<int> y;"
    result = fenceline.run(cpp(state, "own = 1; " + THREADS[0], THREADS[1], tail=BOTH_MISS),
                           "-n", 50_000)
    steered = {name for name in result["placements"][0]["settings"] if name.startswith("touch.0")}
    assert steered == {"touch.0.state+64", "touch.0.state+128"}


@pytest.mark.skipif(HOST != "x86_64", reason="only there is a thread copied into its loop")
@pytest.mark.parametrize("flags", ["-O2", "-O0", "-O2 -fcf-protection", "-Os -masm=att"])
def test_a_thread_gives_the_same_in_its_loop_as_in_a_call(fenceline, flags):
    """The first can be copied, the second branches, and the third names a global."""
    text = cpp("std::atomic<int> x{7}, y{3};", "r0 = x.load(); r1 = r0 * 1000; r2 = y.load();",
               "if (x.load() == 7) { r0 = y.load(); } else { r0 = y.fetch_add(9); x = 1; }",
               "r0 = table[y.load()];",
               head=f"include: [atomic]\nflags: {flags}\ncode: const int table[] = {{9, 8, 7, 6}};",
               tail="exists: 0:r0=7 /\\ 0:r1=7000 /\\ 0:r2=3 /\\ 1:r0=3 /\\ 2:r0=6\n")
    result = fenceline.run(text, "-n", 20_001)
    assert len(states(result)) == 1 and result["positive"] == 20_001


SPLIT = ("threads:\n  - store(x, 1); store(y, 1)\n  - r0 = load(y); r1 = load(y)\n"
         "  - store(y, 2); r0 = load(x)\nexists: 1:r0=0 && 1:r1=1 && 2:r0=0 && y=2\n")


@needs_two_cpus
@pytest.mark.skipif(HOST != "x86_64", reason="only there can a thread be single-stepped")
def test_two_cpus_show_a_state_that_needs_three_threads_at_once(fenceline):
    result = fenceline.hunt(SPLIT, "--cpus", f"{CPUS[0]},{CPUS[1]}")
    assert result["positive"] and "forbidden" not in {row["verdict"] for row in result["states"]}


@pytest.mark.parametrize("step", ["yes", "no"])
def test_a_split_schedule_runs_each_thread_once_on_one_cpu(fenceline, step):
    result = run_with(fenceline, SPLIT, f"schedule: 1, step: {step}", "-n", 1500, "--cpus", CPUS[0])
    assert result["iterations"] == 1500 and {row["verdict"] for row in result["states"]} == {"sc"}
