"""Many tests at once, and several machines side by side."""
from __future__ import annotations

from typing import Optional

from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from .outcomes import share, weak_share
from .style import COLOURS, MARKERS, VERMILION, Json, titled, wrapped

MOST_TESTS = 60
Line = tuple[str, list[Optional[Json]]]


def lines_of(compared: Json) -> tuple[list[Line], str]:
    """The tests most worth a look, each with its result on each machine, and what is left out."""
    def interest(row: Json, tests: list[Json | None]) -> tuple[bool, bool, float, bool]:
        ran = [test for test in tests if test]
        return (any(share(test, "forbidden") for test in ran), bool(row["difference"]),
                max(map(weak_share, ran)), any(test["unseen"] for test in ran))

    ranked = []
    for row in compared["rows"]:
        tests = [None if index is None else column["tests"][index]
                 for index, column in zip(row["indices"], compared["columns"])]
        ranked.append((interest(row, tests), (row["title"], tests)))
    ranked.sort(key=lambda pair: pair[0], reverse=True)
    hidden = len(ranked) - MOST_TESTS
    return ([line for _, line in ranked[:MOST_TESTS]],
            f"\n{hidden:,} tests with less to show are left out" if hidden > 0 else "")


def machine_label(column: Json) -> str:
    emulated = any(test["emulated"] for test in column["tests"])
    label = str(column["label"])
    return label + (", emulated" if emulated and "emulated" not in label else "")


def cell_text(test: Json | None) -> str:
    if not test or not test["states"]:
        return str(test["status"]) if test else ""
    if share(test, "forbidden"):
        return "forbidden"
    if weak_share(test):
        return f"{100 * weak_share(test):.2g}%"
    return "allowed, unseen" if any(row["verdict"] == "weak" for row in test["unseen"]) else "none"


def overview(compared: Json) -> Figure:
    lines, left_out = lines_of(compared)
    columns = compared["columns"]
    figure = titled(5.5 + 1.5 * len(columns), 1.3 + 0.2 * len(lines), "Weak behaviours",
                    "The share of iterations that ended in a weak state" + left_out)
    axes = figure.subplots()
    grid = [[(test and weak_share(test)) or float("nan") for test in tests] for _, tests in lines]
    image = axes.imshow(grid, cmap="cividis", norm=LogNorm(1e-8, 1, clip=True), aspect="auto")
    for y, (_, tests) in enumerate(lines):
        for x, test in enumerate(tests):
            is_wrong = bool(test and share(test, "forbidden"))
            if is_wrong:
                axes.add_patch(Rectangle((x - 0.5, y - 0.5), 1, 1, color=VERMILION))
            axes.text(x, y, cell_text(test), ha="center", va="center", fontsize=8,
                      color="white" if is_wrong or grid[y][x] < 1e-3 else "black")
    axes.set_yticks(range(len(lines)), [wrapped(title, 48, 1) for title, _ in lines])
    axes.set_xticks(range(len(columns)), [wrapped(machine_label(each), 20) for each in columns])
    axes.xaxis.tick_top()
    figure.colorbar(image, label="share of iterations", shrink=min(1, 20 / len(lines)))
    return figure


def machines(compared: Json) -> Figure:
    lines, left_out = lines_of(compared)
    figure = titled(9, 1.3 + 0.22 * len(lines), "Machines compared",
                    "No mark means only sequentially consistent states" + left_out)
    axes = figure.subplots()
    for x, column in enumerate(compared["columns"]):
        results = [tests[x] for _, tests in lines]
        shares = [test and weak_share(test) + share(test, "forbidden") for test in results]
        axes.plot([each or float("nan") for each in shares], range(len(lines)), linestyle="none",
                  marker=MARKERS[x % len(MARKERS)], color=COLOURS[x % len(COLOURS)],
                  markerfacecolor="none", label=" " + wrapped(machine_label(column), 28))
    axes.set_xlim(1e-10, 1.5)
    axes.set_xscale("log")
    axes.set_yticks(range(len(lines)), [wrapped(title, 48, 1) for title, _ in lines])
    axes.set_ylim(len(lines) - 0.4, -0.6)
    axes.set_xlabel("share of iterations that ended in a weak or forbidden state (log scale)")
    axes.grid()
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return figure
