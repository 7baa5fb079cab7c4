"""Curves and maps of costs, drawn into axes of any size."""
from __future__ import annotations

import math
from itertools import accumulate
from statistics import median

from matplotlib.axes import Axes
from matplotlib.image import AxesImage
from matplotlib.ticker import FuncFormatter, NullFormatter

from .sheet import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, SKY, VERMILION, Json, plain

COLOURS = [BLUE, ORANGE, GREEN, VERMILION, PURPLE, SKY, GREY]
MARKERS = "os^vDPX"
NUMBERS = FuncFormatter(lambda value, _: f"{value / 1000:g}k" if value >= 1000 else f"{value:g}")
MEASURES = {"ns": "nanoseconds", "throughput": "M operations/s", "fairness": "fairness (Jain)"}


def cells_of(table: Json) -> list[Json]:
    return [cell for row in table["rows"] for cell in row["cells"] if cell]


def style_of(index: int) -> Json:
    return {"marker": MARKERS[index % len(MARKERS)], "color": COLOURS[index % len(COLOURS)],
            "markerfacecolor": "none", "linestyle": ["-", "--", ":"][index // len(COLOURS) % 3]}


def measures_of(tables: list[Json]) -> list[str]:
    cells = [cell for table in tables for cell in cells_of(table)]
    return [measure for measure in MEASURES if any(measure in cell for cell in cells)]


def point_of(cell: Json, measure: str) -> tuple[float, float, float]:
    """The value, and how far its interval goes below and above it."""
    if measure == "fairness":
        return cell[measure], 0, 0
    estimate = {**cell, "value": cell["ns"]} if measure == "ns" else cell[measure]
    value = estimate["value"]
    return value, value - estimate["low"], estimate["high"] - value


def decades(values: list[float]) -> tuple[float, float]:
    low, high = math.floor(math.log10(min(values))), math.ceil(math.log10(max(values)))
    return 10.0 ** low, 10.0 ** max(high, low + 1)


def values_in(tables: list[Json], measure: str) -> list[float]:
    return [point_of(cell, measure)[0] for table in tables for cell in cells_of(table)
            if measure in cell and not cell["is_nothing"]]


def draw_curves(axes: Axes, table: Json, measure: str, labels: list[str], size: float = 6) -> None:
    """A row's place among the `labels` gives it its colour."""
    steps = [int(column.rpartition("-")[2]) for column in table["columns"]]
    for row in table["rows"]:
        points = [(step, *point_of(cell, measure)) for step, cell in zip(steps, row["cells"])
                  if cell and measure in cell and not cell["is_nothing"]]
        if points:
            x, y, below, above = zip(*points)
            axes.errorbar(x, y, [below, above], label=plain(row["label"]), markersize=size,
                          linewidth=size / 4, markeredgewidth=size / 6,
                          **style_of(labels.index(row["label"])))
    axes.set_xscale("log", base=2)
    axes.set_xticks(steps)
    if not axes.lines:
        axes.text(0.5, 0.5, "not measured", ha="center", color=GREY, transform=axes.transAxes)
    if measure == "fairness":
        axes.set_ylim(0, 1.08)
    elif axes.lines:
        axes.set_yscale("log")
        axes.set_ylim(*decades(values_in([table], measure)))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(NUMBERS)
        axis.set_minor_formatter(NullFormatter())
    unit = table["columns"][0].rpartition("-")[0]
    axes.set_xlabel({"hit": "pending stores", "miss": "pending stores"}.get(unit, plain(unit)))
    axes.set_ylabel(MEASURES[measure])
    axes.grid()


def most_in_map(tables: list[Json]) -> float:
    """Of a large map, a few slow pairs would wash out all the rest."""
    values = sorted(pair[2] for table in tables for pair in table["pairs"])
    return float(values[-1 - len(values) // 500]) or 1


def short(value: float) -> str:
    return f"{value:.{2 if value < 9.995 else 1 if value < 99.95 else 0}f}"


def margin_of(pair: list[float]) -> float:
    _, _, value, low, high = pair
    return 100 * max(high - value, value - low) / value if value else 0


def draw_map(axes: Axes, table: Json, highest: float, side: float) -> AxesImage:
    """`side` is that of the axes, in points."""
    cpus = table["cpus"]
    values = [[math.nan] * len(cpus) for _ in cpus]
    margins = {}
    for pair in table["pairs"]:
        for y, x in [pair[:2], pair[1::-1]]:
            values[y][x], margins[y, x] = pair[2], margin_of(pair)
    image = axes.imshow(values, cmap="Oranges", vmin=0, vmax=highest, interpolation="none")
    for (y, x), margin in sorted(margins.items()) if side / len(cpus) >= 20 else []:
        style: Json = {"ha": "center", "color": "white" if values[y][x] > 0.6 * highest else INK}
        axes.text(x, y, short(values[y][x]), va="bottom", fontsize=7, **style)
        axes.text(x, y, f"±{math.ceil(margin)}%", va="top", fontsize=6, **style)
    edges = list(accumulate(table["groups"]))[:-1]
    for edge in edges:
        axes.axhline(edge - 0.5, color="white", linewidth=0.5)
        axes.axvline(edge - 0.5, color="white", linewidth=0.5)
    most_ticks = max(int(side / 22), 2)
    ticks = list(range(len(cpus))) if len(cpus) <= most_ticks or not edges else [0, *edges]
    ticks = ticks[::2 ** math.ceil(math.log2(max(len(ticks) / most_ticks, 1)))]
    axes.set_xticks(ticks, [str(cpus[tick]) for tick in ticks])
    axes.set_yticks(ticks, [str(cpus[tick]) for tick in ticks])
    axes.set(xlabel="CPU", ylabel="CPU")
    return image


def precision_of_map(table: Json) -> str:
    margins = [margin_of(pair) for pair in table["pairs"]]
    order = "The CPUs are in the order of their caches. " if len(table["groups"]) > 1 else ""
    return (f"{order}The 95% interval of a pair is typically ±{math.ceil(median(margins))}%, "
            f"and at most ±{math.ceil(max(margins))}%.")
