import json
import subprocess
import time

import pytest
from conftest import CPUS, FOREIGN, HOST, store_buffering


@pytest.mark.parametrize("arch", [HOST, FOREIGN[0]])
def test_an_exported_program_needs_nothing_and_writes_ordinary_results(fenceline, arch):
    fenceline.write("tests/a.yaml", 'name: "*/ \\"$x\\" \\\\ é"\n' + store_buffering())
    fenceline.write("tests/b.yaml", "init: {q: '&x'}\nthreads: ['r0 = load(p); load(*r0)']")
    fenceline.write("tests/c.yaml", "threads: [r0 = 1]\nforbidden: 0:r0=1")
    printed = fenceline("export", "tests", "--arch", arch, "--out", "board").stdout
    program = fenceline.folder / printed.strip()
    assert b"INTERP" not in subprocess.check_output(["readelf", "-l", program])

    command = [f"/usr/bin/qemu-{arch}"] * (arch != HOST) + [program, "-n", "1e3"]
    done = subprocess.run([*command, "--cpus", str(CPUS[0]), "--out", "out"], env={},
                          cwd=fenceline.folder, capture_output=True, text=True)
    assert done.returncode == 2 and "segmentation fault" in done.stderr
    results = {test["name"]: test for path in fenceline.folder.glob("out/*.json")
               for test in json.loads(path.read_text())["tests"]}
    first = results['*/ "$x" \\ é']
    assert (first["iterations"], first["oversubscribed"]) == (1000, True)
    assert first["emulated"] == (arch != HOST)
    assert (results["b"]["status"], results["c"]["positive"]) == ("error", 1000)
    assert subprocess.run([*command, "c"], cwd=fenceline.folder).returncode == 1
    assert "c.svg" in fenceline("plot", "out").stdout


def stored(fenceline, folder):
    return {test["name"]: test for path in fenceline.folder.glob(f"{folder}/*.json")
            for test in json.loads(path.read_text())["tests"]}


@pytest.fixture
def board(fenceline):
    return fenceline.folder / fenceline("export", "LB", "MP", "SB", "--out", "board").stdout.strip()


def test_a_killed_export_resumes_with_no_count_lost_or_doubled(fenceline, board):
    with subprocess.Popen([board, "-n", "1e15", "--out", "r"], cwd=fenceline.folder,
                          stdout=subprocess.DEVNULL) as running:
        while not stored(fenceline, "r"):
            assert running.poll() is None
            time.sleep(0.05)
        running.kill()
    (before,) = stored(fenceline, "r").values()
    count = before["iterations"] + 1000
    fenceline.run_program(board, before["name"], "-n", str(count), "--out", "r", "--resume")
    (after,) = stored(fenceline, "r").values()
    assert sorted(run["iterations"] for run in after["runs"]) == [1000, before["iterations"]]
    assert sum(row["count"] for row in after["states"]) == after["iterations"] == count

    fenceline.run_program(board, "-n", "500", "--out", "r", "--resume")
    counts = [test["iterations"] for test in fenceline.tests("merge", "r", "r", "--out", "m")]
    assert sorted(counts) == [500, 500, count]


def test_an_export_has_shards_a_total_jobs_and_stress(fenceline, board):
    for shard in "12":
        done = fenceline.run_program(board, "--shard", f"{shard}/2", "--total", "1s", "--jobs", "2",
                                     "--stress", "tlb,memory", "--out", shard)
        assert "Covered" in done.stdout
    assert [sorted(stored(fenceline, shard)) for shard in "12"] == [["LB", "SB"], ["MP"]]
    assert set(stored(fenceline, "2")["MP"]["stress"]) == {"memory", "tlb"}
    assert "already" in fenceline.run_program(board, "--out", "1", status=2).stderr
