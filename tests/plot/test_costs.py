import json
from itertools import combinations
from pathlib import Path

from fenceline_plot.costs import cost_figures

SAMPLE = Path(__file__).parent.parent / "results/schema1/costs.json"


def test_each_table_gets_the_plot_that_suits_it():
    figures = cost_figures(json.loads(SAMPLE.read_text())["costs"], "a machine")
    assert len(figures["One operation in a loop"].axes[0].patches) == 2
    assert figures["Counters, with 1 to N threads"].axes[0].get_xlabel() == "threads"


def test_the_latency_map_is_symmetric():
    rows = [{"name": f"handoff/cas/cpus-{a}-{b}", "table": "T", "cpus": [a, b], "ns_per_op": a + b}
            for a, b in combinations([0, 2, 9], 2)]
    grid = cost_figures({"rows": rows}, "")["T"].axes[0].images[0].get_array()
    assert grid[1][2] == grid[2][1] == 11 and grid.mask[0][0]
