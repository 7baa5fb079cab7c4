"""What benchmarks measured: bars, curves and the map of latencies."""
from __future__ import annotations

import re
from collections import defaultdict

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter

from .style import COLOURS, MARKERS, Json, plain, titled

NUMBERS = FuncFormatter(lambda value, _: f"{value:g}")
FLOOR = 0.01  # nanoseconds; a cost below it is no instruction at all


def split_name(row: Json) -> tuple[str, str]:
    """The operation and order, and the scenario."""
    head, _, scenario = row["name"].rpartition("/")
    return (head, scenario) if head else (scenario, "")


def cost_label(value: float) -> str:
    return f"{value:.2f}" if value < 10 else f"{value:.0f}" if value >= 100 else f"{value:.1f}"


def log_nanoseconds(axes: Axes, rows: list[Json]) -> None:
    axes.set_xscale("log")
    axes.set_xlim(FLOOR, 4 * max(FLOOR, *(row["ns_per_op"] for row in rows)))
    axes.xaxis.set_major_formatter(NUMBERS)
    axes.set_xlabel("nanoseconds (log scale)")
    axes.grid(axis="x")


def bars(title: str, note: str, rows: list[Json]) -> Figure:
    """A bar for each row, in a colour for each scenario, with the spread as a whisker."""
    names = list(dict.fromkeys(split_name(row)[0] for row in rows))
    scenarios = list(dict.fromkeys(split_name(row)[1] for row in rows))
    figure = titled(8, 0.8 + len(names) * (0.06 + 0.14 * len(scenarios)), title,
                    note + "\nMedians; a whisker is half the interquartile range")
    axes = figure.subplots()
    height = 0.8 / len(scenarios)
    for index, scenario in enumerate(scenarios):
        some = [row for row in rows if split_name(row)[1] == scenario]
        places = [names.index(split_name(row)[0]) - 0.4 + height * (index + 0.5) for row in some]
        drawn = axes.barh(places, [max(row["ns_per_op"] - FLOOR, 0) for row in some], height,
                          left=FLOOR, xerr=[row["spread"] for row in some], label=plain(scenario),
                          color=COLOURS[index % len(COLOURS)], error_kw={"linewidth": 1})
        axes.bar_label(drawn, [cost_label(row["ns_per_op"]) for row in some], padding=3, fontsize=8)
    log_nanoseconds(axes, rows)
    axes.set_yticks(range(len(names)), [plain(name) for name in names])
    axes.set_ylim(len(names) - 0.4, -0.6)
    if len(scenarios) > 1:
        axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncol=min(len(scenarios), 4))
    return figure


def curves(title: str, note: str, rows: list[Json]) -> Figure:
    """For scenarios that differ by a number, such as threads-1 and threads-2."""
    figure = titled(8, 4, title, note)
    axes = figure.subplots()
    series = defaultdict(list)
    for row in rows:
        name, scenario = split_name(row)
        series[name].append((int(scenario.rpartition("-")[2]), row["ns_per_op"], row["spread"]))
    for index, (name, points) in enumerate(series.items()):
        steps, costs, spreads = zip(*sorted(points))
        axes.errorbar(steps, costs, spreads, label=plain(name), markerfacecolor="none",
                      marker=MARKERS[index % len(MARKERS)], color=COLOURS[index % len(COLOURS)])
    axes.set_xscale("log", base=2)
    axes.set_yscale("log")
    axes.set_xticks(sorted({step for points in series.values() for step, _, _ in points}))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(NUMBERS)
        axis.set_minor_formatter(NullFormatter())
    unit = split_name(rows[0])[1].rpartition("-")[0]
    axes.set_xlabel({"hit": "pending stores", "miss": "pending stores"}.get(unit, plain(unit)))
    axes.set_ylabel("nanoseconds (log scale)")
    axes.grid()
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return figure


def heat_map(title: str, note: str, rows: list[Json]) -> Figure:
    cpus = sorted({cpu for row in rows for cpu in row["cpus"]})
    grid = [[float("nan")] * len(cpus) for _ in cpus]
    for row in rows:
        first, second = map(cpus.index, row["cpus"])
        grid[first][second] = grid[second][first] = row["ns_per_op"]
    side = max(3.0, 0.42 * len(cpus))
    figure = titled(max(side + 1.5, 6), side, title, note)
    axes = figure.subplots()
    highest = max(row["ns_per_op"] for row in rows)
    image = axes.imshow(grid, cmap="cividis", vmin=0, vmax=highest)
    for y, line in enumerate(grid):
        for x, value in enumerate(line):
            if value == value:
                axes.text(x, y, f"{value:.0f}", ha="center", va="center", fontsize=8,
                          color="black" if value > 0.6 * highest else "white")
    axes.set_xticks(range(len(cpus)), cpus)
    axes.set_yticks(range(len(cpus)), cpus)
    axes.set(xlabel="CPU", ylabel="CPU")
    figure.colorbar(image, label="nanoseconds, one way")
    return figure


def cost_figures(costs: Json, note: str) -> dict[str, Figure]:
    """A figure for each of the tables that `fenceline bench` prints, by its title."""
    tables = defaultdict(list)
    for row in costs["rows"]:
        tables[row["table"]].append(row)
    figures = {}
    for title, rows in tables.items():
        scenarios = {split_name(row)[1] for row in rows}
        if all(re.fullmatch(r"cpus-\d+-\d+", each) for each in scenarios):
            draw = heat_map
        elif len(scenarios) > 1 and all(re.fullmatch(r".+-[1-9]\d*", each) for each in scenarios):
            draw = curves
        else:
            draw = bars
        figures[title] = draw(title, note, rows)
    return figures
