"""An export on a real kernel. It downloads one, so CI runs it and scripts/test does not."""
import json

from conftest import ROOT, Fenceline
from manual import commands


def test_a_guest_is_read_covered_and_called_emulated(tmp_path):
    fenceline = Fenceline(tmp_path)
    *_, export, boot = commands("docs/servers.md")
    fenceline(*export.split()[1:])
    script, *arguments = boot.replace("--time 2s", "-n 1e6").split()
    fenceline.run_program(ROOT / script, *arguments)
    merged = json.loads(fenceline("merge", "guest", "--json").stdout)
    machine = merged["machine"]
    assert [machine[key] for key in ["arch", "cpus", "cores", "packages", "nodes"]] == [
        "aarch64", 8, 8, 2, 2]
    assert merged["coverage"] == {"pairs": 28, "met": 28, "cpus": 8, "nodes": 2, "nodes_used": 2}
    for test in merged["tests"]:
        assert test["emulated"] and test["iterations"] == 10**6
        print(f"{test['name']}: {test['iterations'] / test['seconds']:,.0f} iterations a second")
