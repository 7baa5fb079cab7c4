"""Costs for a paper: as wide as one column, with every machine in one figure."""
from __future__ import annotations

from operator import itemgetter

import matplotlib
from matplotlib.lines import Line2D
from matplotlib.ticker import NullFormatter

from .cost_axes import (NUMBERS, cells_of, decades, draw_curves, draw_map, measures_of, most_in_map,
                        point_of, precision_of_map, style_of, values_in)
from .sheet import INK, Json, Sheet, plain, width_of

WIDTH = 240  # points: a column of ACM's and IEEE's two-column pages is at least this wide
MARGIN = 3
SIZE = 7
SMALL = 6
STYLE = {"font.size": SIZE, "axes.linewidth": 0.5, "grid.linewidth": 0.4, "axes.labelpad": 2,
         "xtick.major.size": 2, "ytick.major.size": 2, "xtick.minor.size": 1, "ytick.minor.size": 1,
         "xtick.major.pad": 2, "ytick.major.pad": 2, "axes.titlesize": SIZE, "axes.titlepad": 3}

# One of the presentation's columns, and its table.
Machine = tuple[Json, Json]


def legend(sheet: Sheet, labels: list[str]) -> None:
    columns = max(1, min(len(labels), int(WIDTH / (max(map(width_of, labels)) * 0.68 + 24))))
    rows = -(-len(labels) // columns)
    axes = sheet.axes(MARGIN, WIDTH - 2 * MARGIN, 9 * rows)
    axes.set_axis_off()
    axes.legend([Line2D([], [], markersize=3.5, linewidth=0.8, markeredgewidth=0.6, **style_of(i))
                 for i in range(len(labels))], [plain(label) for label in labels], ncol=columns,
                loc="upper center", borderpad=0, borderaxespad=0, labelspacing=0.25,
                columnspacing=1, handletextpad=0.4, fontsize=SIZE - 0.5)
    sheet.y += 9 * rows + 5


def dots(sheet: Sheet, machines: list[Machine]) -> None:
    """A line for each cost, and on it a dot and an interval for each machine."""
    cells = [{cell["full_name"]: cell
              for cell in sorted(cells_of(table) + table["list"], key=itemgetter("rank"))
              if not cell["is_nothing"]} for _, table in machines]
    names = list(dict.fromkeys(name for own in cells for name in own))
    if not names:
        return
    if len(machines) > 1:
        legend(sheet, [column["label"] for column, _ in machines])
    labels = [name if len(name) <= 32 else f"{name[:14]}…{name[-17:]}" for name in names]
    left = 8 + 0.92 * max(width_of(label, SIZE - 0.5) for label in labels)
    height = len(names) * max(7.6, 3 * len(machines)) + 4
    axes = sheet.axes(left, WIDTH - left - 10, height)
    for index, own in enumerate(cells):
        shift = 0.7 * ((index + 0.5) / len(machines) - 0.5)
        if own:
            values, below, above = zip(*(point_of(cell, "ns") for cell in own.values()))
            axes.errorbar(values, [names.index(name) + shift for name in own], xerr=[below, above],
                          markersize=3, elinewidth=0.8, markeredgewidth=0.6,
                          **{**style_of(index), "linestyle": "none"})
    axes.set_xscale("log")
    axes.set_xlim(*decades([cell["ns"] for own in cells for cell in own.values()]))
    axes.xaxis.set_major_formatter(NUMBERS)
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.set_yticks(range(len(names)), [plain(label) for label in labels], fontsize=SIZE - 0.5)
    axes.set(ylim=(len(names) - 0.3, -0.7), xlabel="nanoseconds")
    axes.grid()
    sheet.y += height + 26


def curves(sheet: Sheet, machines: list[Machine]) -> None:
    """A panel for each machine, two abreast and on one scale."""
    tables = [table for _, table in machines]
    labels = list(dict.fromkeys(row["label"] for table in tables for row in table["rows"]))
    legend(sheet, labels)
    abreast = min(len(machines), 2)
    width = (WIDTH - 33) / abreast - 6
    for measure in measures_of(tables):
        height = 55 if measure == "fairness" else 85
        for index, (column, table) in enumerate(machines):
            sheet.y += 10 if len(machines) > 1 and index % abreast == 0 else 0
            axes = sheet.axes(33 + index % abreast * (width + 6), width, height)
            draw_curves(axes, table, measure, labels, 3.2)
            if measure != "fairness" and axes.lines:
                axes.set_ylim(*decades(values_in(tables, measure)))
            if len(table["columns"]) > 6 and abreast > 1:
                axes.set_xticks(axes.get_xticks()[::2])
            if len(machines) > 1:
                axes.set_title(plain(column["label"]))
            if index % abreast:
                axes.set_ylabel("")
                axes.tick_params(labelleft=False)
            if index % abreast == abreast - 1 or index == len(machines) - 1:
                sheet.y += height + 26


def maps(sheet: Sheet, machines: list[Machine]) -> None:
    highest = most_in_map([table for _, table in machines])
    for column, table in machines:
        side = min(166, 30 * len(table["cpus"]) + 30)
        sheet.y += 10 if len(machines) > 1 else 2
        axes = sheet.axes(28, side, side)
        image = draw_map(axes, table, highest, side)
        axes.set_title(plain(column["label"]) if len(machines) > 1 else "")
        sheet.figure.colorbar(image, cax=sheet.axes(34 + side, 6, side),
                              label="nanoseconds, one way")
        sheet.y += side + 24
        sheet.paragraph(precision_of_map(table), SMALL)
        sheet.y += 3


def figure(sheet: Sheet, machines: list[Machine]) -> None:
    first = machines[0][1]
    with matplotlib.rc_context(STYLE):
        sheet.start_bare(WIDTH, MARGIN)
        sheet.paragraph(first["title"], SIZE + 1, color=INK, weight="bold")
        sheet.y += 3
        {"grid": dots, "curves": curves, "map": maps}[first["kind"]](sheet, machines)
        sheet.figure.draw_without_rendering()  # ticks take their style when they are first drawn
    if first["kind"] != "map":
        sheet.paragraph("Medians with 95% intervals. Costs under 0.05 ns are left out.", SMALL)
    for column, table in machines:
        label = f"{column['label']}: " if len(machines) > 1 else ""
        for text in [*table["remarks"], column["provenance"]]:
            sheet.paragraph(label + text, SMALL, most=12)
