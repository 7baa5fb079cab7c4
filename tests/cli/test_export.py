import json
import subprocess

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
