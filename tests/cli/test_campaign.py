import csv
import io
import json
import random
import resource
import signal
import subprocess
import time
from xml.etree import ElementTree

from conftest import PROGRAM, store_buffering

FAMILY = "vary: {N: [1, 2, 3, 4, 5, 6]}\nthreads: ['store(x, $N)']\nforall: x=$N\n"
ODD_NAME = "=<b>$\\frac$&\"</script>"


def stored(folder):
    return {test["name"]: test for path in folder.glob("*.json")
            for test in json.loads(path.read_text())["tests"]}


def totals(tests):
    return {test["name"]: (test["iterations"], sum(row["count"] for row in test["states"]))
            for test in tests}


def test_killed_at_fifty_moments_the_totals_are_exact(fenceline):
    moments = random.Random(7)
    command = ["run", fenceline.write("t.yaml", FAMILY), "-n", 5_000_003, "--resume", "--out"]
    fenceline(*command, "warm")
    began = time.monotonic()
    fenceline(*command, "timed")
    length = time.monotonic() - began
    for out in map(str, range(50)):
        running = fenceline.start(*command, out)
        time.sleep(moments.uniform(0, length))
        running.kill()
        running.communicate()
        before = stored(fenceline.folder / out)
        assert list(totals(fenceline.tests(*command, out)).values()) == [(5_000_003,) * 2] * 6
        assert before.items() <= stored(fenceline.folder / out).items() or any(
            test["iterations"] < 5_000_003 for test in before.values())


def test_a_checkpoint_is_counted_once(fenceline):
    out = fenceline.folder / "out"
    command = ["run", fenceline.write("t.yaml", store_buffering()), "--out", out, "--resume"]
    running = fenceline.start(*command, "-n", "1e14")
    while running.poll() is None and not stored(out):
        time.sleep(0.1)
    assert "another" in fenceline(*command, status=2).stderr
    running.kill()
    running.communicate()
    kept = stored(out)["t"]
    (result,) = fenceline.tests(*command, "-n", kept["iterations"] + 1000)
    assert [run["iterations"] for run in result["runs"]] == [kept["iterations"], 1000]
    assert totals([result]) == {"t": (kept["iterations"] + 1000,) * 2}


def test_nothing_is_overwritten_and_a_changed_test_is_noticed(fenceline):
    command = ["run", fenceline.write("t.yaml", store_buffering()), "-n", 100, "--out", "out"]
    fenceline(*command)
    before = stored(fenceline.folder / "out")
    assert "--resume" in fenceline(*command, status=2).stderr
    fenceline.write("t.yaml", store_buffering("fence(seq_cst)"))
    assert "changed" in fenceline(*command, "--resume", status=2).stderr
    assert stored(fenceline.folder / "out") == before


def test_a_failed_write_is_clear_and_spares_what_was_stored(fenceline):
    def allow_only_small_files():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    command = ["run", fenceline.write("t.yaml", FAMILY), "--out", "out", "--resume", "-n"]
    fenceline(*command, 100)
    done = subprocess.run([PROGRAM, *command, "200"], cwd=fenceline.folder, text=True,
                          capture_output=True, preexec_fn=allow_only_small_files)
    assert done.returncode == 2 and "cannot write" in done.stderr
    assert set(totals(fenceline.tests("merge", "out", "--out", "m")).values()) == {(100, 100)}
    assert set(totals(fenceline.tests(*command, 200)).values()) == {(200, 200)}


def test_shards_merge_into_the_whole_and_a_run_counts_once(fenceline):
    fenceline.write("t.yaml", FAMILY)
    for shard in "1234":
        fenceline("run", "t.yaml", "-n", 100, "--shard", f"{shard}/4", "--out", shard)
    merged = fenceline.tests("merge", *"12341", "--out", "whole")
    assert list(totals(merged).values()) == [(100, 100)] * 6
    fenceline("run", "t.yaml", "-n", 11, "--out", "more")
    again = fenceline.tests("merge", "whole", "more", "2", "--out", "sum")
    assert list(totals(again).values()) == [(111, 111)] * 6


def test_merge_keeps_other_code_and_other_machines_apart(fenceline):
    for out, between in [("a", ""), ("b", "fence(seq_cst)"), ("c", "")]:
        fenceline.run(store_buffering(between), "-n", 100, "--out", out)
    path = fenceline.folder / "c/t.json"
    other = json.loads(path.read_text())
    other["machine"]["cpu"] = "Another CPU"
    path.write_text(json.dumps(other))
    merged = fenceline.tests("merge", *"abc", "--out", "m")
    assert [test["iterations"] for test in merged] == [100] * 3


def test_compare_reads_a_litmus7_log(fenceline):
    log = fenceline("run", fenceline.write("t.yaml", store_buffering()), "-n", 1234, "--out", "a",
                    "--format", "litmus7").stdout
    compared = json.loads(fenceline("compare", "a", fenceline.write("old.log", log),
                                    "--json").stdout)
    assert [row["indices"] for row in compared["rows"]] == [[0, 0]]
    assert [totals(each["tests"]) for each in compared["columns"]] == [{"t": (1234, 1234)}] * 2


def test_text_from_a_test_stays_text(fenceline):
    fenceline.run(f"name: '{ODD_NAME}'\nthreads: ['store(x, 1)']\nforbidden: x=1\n", "-n", 5,
                  "--out", "a", status=1)
    as_format = ["compare", "a", "a", "--format"]
    assert "'" + ODD_NAME in list(csv.reader(io.StringIO(fenceline(*as_format, "csv").stdout)))[1]
    case = ElementTree.fromstring(fenceline(*as_format, "junit").stdout).find(".//testcase")
    assert case.get("name") == ODD_NAME and case.find("failure") is not None
    fenceline("report", "a", "--out", "r.html")
    page = (fenceline.folder / "r.html").read_text()
    assert page.count("</script>") == 2 and "<b>" not in page and "\\u003cb>" in page


def test_plot_compares_machines(fenceline):
    for out in "ab":
        fenceline("run", "SB", "MP", "-n", 1000, "--out", out)
    drawn = fenceline("plot", "a", "b", "--out", "p").stdout.split()
    assert {"p/overview.png", "p/machines.svg", "p/SB.png"} <= set(drawn)
