import json
import re
from itertools import combinations
from xml.etree import ElementTree

import pytest
from conftest import ROOT, Fenceline
from fenceline_plot.cells import LOOKS, look_of
from fenceline_plot.families import arrange, shape_and_variant
from fenceline_plot.histogram import WIDEST_BAR, bar_length

SAMPLES = ROOT / "tests/reporting/schema1"
TEXT = "{http://www.w3.org/2000/svg}text"


@pytest.fixture
def fenceline(tmp_path):
    return Fenceline(tmp_path)


def texts(file):
    return ["".join(each.itertext()).strip() for each in ElementTree.parse(file).iter(TEXT)]


def places(file):
    found = {}
    for each in ElementTree.parse(file).iter(TEXT):
        x, y = each.get("x"), each.get("y")
        if x is None:
            x, y = re.search(r"translate\((\S+) (\S+)\)", each.get("transform")).groups()
        found["".join(each.itertext())] = (float(x), float(y))
    return found


def drawn(fenceline, *arguments):
    printed = fenceline("plot", *arguments, "--out", "plots").stdout.split()
    assert all((fenceline.folder / name).exists() for name in printed)
    return {name[len("plots/"):-4] for name in printed}


def store_costs(fenceline, rows):
    stored = json.loads((SAMPLES / "costs.json").read_text())
    first = stored["costs"]["rows"][0]
    stored["costs"]["rows"] = [{**first, "table": "T", "name": name, "cpus": cpus,
                                "samples": samples} for name, cpus, samples in rows]
    fenceline.write("r/costs.json", json.dumps(stored))
    assert drawn(fenceline, "r") == {"cost-t"}
    return fenceline.folder / "plots/cost-t.svg"


def test_a_large_run_gets_only_the_histograms_that_show_something(fenceline):
    fenceline.write("a/quiet.yaml", f"vary: {{N: {list(range(2, 27))}}}\n"
                                    "threads: ['store(x, $N)']\nexists: x=1")
    fenceline.write("b/loud.yaml", "tags: [t]\nthreads: ['store(x, 1)', 'r0 = 1']\nexists: x=1")
    fenceline("run", "a", "b", "-n", 1000, "--out", "r")
    assert drawn(fenceline, "r") == {"overview", "loud"}
    assert drawn(fenceline, "r", "--name", "quiet+7") == {"quiet+7"}
    for flag, value in [("--suite", "b"), ("--tag", "t"), ("--threads", 2)]:
        assert drawn(fenceline, "r", flag, value) == {"loud"}
    assert len(drawn(fenceline, "r", "--all")) == 27
    assert "no result passes" in fenceline("plot", "r", "--name", "none", status=2).stderr


def test_a_test_that_was_run_by_its_bare_name_is_in_its_folders_suite(fenceline):
    fenceline.write("t.yaml", "threads: ['store(x, 1)']\nexists: x=1")
    fenceline("run", "t.yaml", "-n", 1000, "--out", "r")
    assert drawn(fenceline, "r", "--suite", fenceline.folder.name) == {"t"}
    assert drawn(fenceline, SAMPLES / "SB.json", "--suite", "classic") == {"SB"}


def test_a_histogram_has_its_execution_with_threads_in_columns(fenceline):
    fenceline("run", "MP", "-n", 1000, "--out", "r")
    assert drawn(fenceline, "r") == {"MP"}
    at = {text.split(",")[0]: place
          for text, place in places(fenceline.folder / "plots/MP.svg").items()}
    a, b, c = at["a: write x=1"], at["b: write y=1"], at["c: read y=1"]
    assert a[0] == b[0] < c[0] and a[1] == c[1] < b[1]
    assert (fenceline.folder / "plots/MP.png").read_bytes().startswith(b"\x89PNG")


def test_three_in_a_billion_is_a_visible_bar():
    assert bar_length(10**9, 10**9) == WIDEST_BAR and bar_length(3, 10**9) > WIDEST_BAR / 20


def test_a_name_stays_text_and_stays_in_the_folder(fenceline):
    stored = json.loads((SAMPLES / "SB.json").read_text())
    stored["tests"][0]["name"] = r"../$\frac$ <b>"
    fenceline.write("r/a.json", json.dumps(stored))
    (stem,) = drawn(fenceline, "r")
    assert "/" not in stem
    assert texts(fenceline.folder / f"plots/{stem}.svg")[0].startswith(r"../$\frac$ <b>")


def test_every_standing_and_rate_looks_different():
    looks = [look_of({"standing": standing}) for standing in LOOKS]
    looks += [look_of({"standing": "seen", "rate": rate}) for rate in (0.3, 0.15, 0.05, 1e-3, 1e-9)]
    assert all(one != other for one, other in combinations(looks, 2))


def test_shapes_go_down_and_variants_across():
    assert shape_and_variant("WRW+2W+fence+addr") == ("WRW+2W", "fence+addr")
    names = ["MP", "MP+fences", "2+2W", "2+2W+fences", "Z6+raw", "Z6+fences", "odd-one"]
    names += [f"LB+{one}+{other}" for one in ("po", "addr") for other in ("data", "ctrl")]
    tests = [{"title": name, "standing": "seen"} for name in names]
    (shapes, pairs), others = arrange("classic", tests)
    assert (shapes.rows, shapes.columns) == (["2+2W", "MP", "Z6"], ["(base)", "fences"])
    assert pairs.cells["addr", "data"]["title"] == "LB+addr+data"
    assert [test["title"] for test in others] == ["odd-one"]


def test_costs_are_operations_by_orders_with_no_ratio_of_noise(fenceline):
    costs = {"load/raw": [0.5], "load/seq_cst": [2], "store/raw": [0.01], "store/seq_cst": [7],
             "cas/raw": [1, 9, 30], "cas/seq_cst": [11], "fence/compiler": [0]}
    file = store_costs(fenceline, [(f"{name}/solo", [0], each) for name, each in costs.items()])
    at = places(file)
    assert at["7.00"][0] == at["2.00"][0] == at["seq_cst"][0] > at["raw"][0]
    assert abs(at["7.00"][1] - at["store"][1]) < 2
    assert [text[:5] for text in texts(file) if re.match(r"×\d", text)] == ["×1.00", "×4.00"]
    assert "fence/compiler" in " ".join(texts(file)) and "0.00" not in at


def test_the_latency_map_is_symmetric(fenceline):
    file = store_costs(fenceline, [(f"handoff/cas/cpus-{a}-{b}", [a, b], [100 + a + b])
                                   for a, b in combinations([0, 2, 10], 2)])
    numbers = [text for text in texts(file) if text in ("102", "110", "112")]
    assert numbers == ["102", "110", "102", "112", "110", "112"]


def test_scenarios_that_differ_by_a_number_are_curves(fenceline):
    file = store_costs(fenceline, [(f"count/shared/threads-{n}", [0], [5 * n]) for n in (1, 2, 4)])
    assert {"threads", "count/shared"} <= set(texts(file))


def test_a_pdf_is_one_column_wide_and_has_every_machine(fenceline):
    stored = json.loads((SAMPLES / "costs.json").read_text())
    first = stored["costs"]["rows"][0]
    rows = [{**first, "table": "map", "name": f"a/b/cpus-{a}-{b}", "cpus": [a, b]}
            for a, b in combinations(range(40), 2)]
    rows += [{**first, "table": "curves", "name": f"a/b/threads-{n}", "fairness": 1 / n}
             for n in (1, 2, 4)]
    stored["costs"]["rows"] = [*rows, {**first, "table": "grid"}]
    for name in "xyz":
        stored["machine"]["cpu"] = name
        fenceline.write(f"{name}/costs.json", json.dumps(stored))
    assert drawn(fenceline, *"xyz", "--format", "pdf") == {"cost-map", "cost-curves", "cost-grid"}
    for file in fenceline.folder.glob("plots/*"):
        content = file.read_bytes()
        assert re.search(rb"MediaBox \[ 0 0 240 ", content) and b"Type3" not in content
