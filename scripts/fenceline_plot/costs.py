"""What benchmarks measured: grids, curves and the map of latencies."""
from __future__ import annotations

import math

from matplotlib import colormaps
from matplotlib.ticker import FuncFormatter, NullFormatter

from .cells import column_heads, shortened
from .sheet import (BLUE, GREEN, GREY, INK, MARGIN, ORANGE, PURPLE, SKY, VERMILION, Json, Sheet,
                    plain, width_of)

COLOURS = [BLUE, ORANGE, GREEN, VERMILION, PURPLE, SKY, GREY]
MARKERS = "os^vDPX"
NUMBERS = FuncFormatter(lambda value, _: f"{value:g}")
CELL_WIDTH = 66
CELL_HEIGHT = 27
WIDEST_NAME = 220
WIDEST_BAR = 240
LEAST = 0.05  # nanoseconds, where the shades start


def cells_of(table: Json) -> list[Json]:
    return [cell for row in table["rows"] for cell in row["cells"] if cell]


def ratio_of(cell: Json) -> str:
    return f"×{cell['ratio']}" if cell["ratio"] else ""


def draw_cell(sheet: Sheet, x: float, cell: Json, most: float) -> None:
    depth = 0 if cell["is_nothing"] else math.log(cell["ns"] / LEAST) / math.log(2 * most / LEAST)
    sheet.box(x + 1, sheet.y + 1, CELL_WIDTH - 2, CELL_HEIGHT - 2,
              facecolor="#f4f4f4" if cell["is_nothing"] else colormaps["Oranges"](depth ** 2))
    colour = GREY if cell["is_nothing"] else "white" if depth > 0.8 else INK
    middle = sheet.y + CELL_HEIGHT / 2
    sheet.text(x + CELL_WIDTH / 2, middle - (4 if cell["ratio"] else 0), cell["text"], 10,
               ha="center", color=colour)
    sheet.text(x + CELL_WIDTH / 2, middle + 7, ratio_of(cell), 7, ha="center", color=colour)


def draw_list(sheet: Sheet, left: float, cells: list[Json], most: float) -> None:
    most = max(most, *(cell["ns"] + cell["spread"] for cell in cells))
    for cell in cells:
        y = sheet.y + 8
        end, spread = (WIDEST_BAR * cell[key] / most for key in ("ns", "spread"))
        sheet.text(left - 5, y, shortened(cell["name"], WIDEST_NAME), 8, ha="right")
        sheet.box(left + 1, y - 5.5, end, 11, facecolor=ORANGE)
        sheet.line([(left + 1 + max(end - spread, 0), y), (left + 1 + end + spread, y)], INK)
        sheet.text(left + end + spread + 6, y, f"{cell['text']}   {ratio_of(cell)}", 8.5)
        sheet.y += 16


def grid(sheet: Sheet, table: Json, notes: list[str]) -> None:
    names = [row["label"] for row in table["rows"]] + [cell["name"] for cell in table["list"]]
    left = MARGIN + 8 + min(max((width_of(name, 8) for name in names), default=0), WIDEST_NAME)
    sheet.start(left + max(CELL_WIDTH * len(table["columns"]), WIDEST_BAR + 150) + MARGIN,
                table["title"], notes)
    column_heads(sheet, left, CELL_WIDTH, table["columns"])
    most = max([LEAST] + [cell["ns"] for cell in cells_of(table)])
    for row in table["rows"]:
        sheet.text(left - 5, sheet.y + CELL_HEIGHT / 2, shortened(row["label"], WIDEST_NAME), 8,
                   ha="right")
        for index, cell in enumerate(row["cells"]):
            if cell:
                draw_cell(sheet, left + index * CELL_WIDTH, cell, most)
        sheet.y += CELL_HEIGHT
    sheet.y += 8
    if table["list"]:
        draw_list(sheet, left, table["list"], most)
        sheet.y += 6
    sheet.paragraph(table["free"])
    if any(cell["ratio"] for cell in cells_of(table) + table["list"]):
        sheet.paragraph(table["ratio_meaning"], 8)


def curves(sheet: Sheet, table: Json, notes: list[str]) -> None:
    """For scenarios that differ by a number, such as threads-1 and threads-2."""
    sheet.start(640, table["title"], notes)
    axes = sheet.last_axes(56, 390, max(230, 14 * len(table["rows"])))
    steps = [int(column.rpartition("-")[2]) for column in table["columns"]]
    for index, row in enumerate(table["rows"]):
        points = [(step, cell["ns"], cell["spread"]) for step, cell in zip(steps, row["cells"])
                  if cell and not cell["is_nothing"]]
        if points:
            axes.errorbar(*zip(*points), label=plain(row["label"]), markerfacecolor="none",
                          marker=MARKERS[index % len(MARKERS)], color=COLOURS[index % len(COLOURS)],
                          linestyle=["-", "--", ":"][index // len(COLOURS) % 3])
    axes.set_xscale("log", base=2)
    axes.set_xticks(steps)
    if axes.lines:
        axes.set_yscale("log")
        low, high = axes.get_ylim()
        axes.set_ylim(10 ** math.floor(math.log10(low)), 10 ** math.ceil(math.log10(high)))
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(NUMBERS)
        axis.set_minor_formatter(NullFormatter())
    unit = table["columns"][0].rpartition("-")[0]
    axes.set_xlabel({"hit": "pending stores", "miss": "pending stores"}.get(unit, plain(unit)))
    axes.set_ylabel("nanoseconds, on a log scale")
    axes.grid()


def heat_map(sheet: Sheet, table: Json, notes: list[str]) -> None:
    cpus = table["columns"]
    has_numbers = len(cpus) <= 32
    side = max(160, len(cpus) * (26 if has_numbers else 12))
    sheet.start(max(side + 160, 440), table["title"], notes)
    axes = sheet.last_axes(50, side + 70, side)
    highest = max(cell["ns"] for cell in cells_of(table))
    image = axes.imshow([[cell["ns"] if cell else math.nan for cell in row["cells"]]
                         for row in table["rows"]], cmap="Oranges", vmin=0, vmax=highest)
    for y, row in enumerate(table["rows"] if has_numbers else []):
        for x, cell in enumerate(row["cells"]):
            if cell:
                axes.text(x, y, cell["text"], ha="center", va="center", fontsize=7.5,
                          color="white" if cell["ns"] > 0.6 * highest else INK)
    axes.set_xticks(range(len(cpus)), cpus, rotation=0 if has_numbers else 90)
    axes.set_yticks(range(len(cpus)), cpus)
    axes.set(xlabel="CPU", ylabel="CPU")
    sheet.figure.colorbar(image, ax=axes, label="nanoseconds, one way")


def costs(sheet: Sheet, table: Json, column: Json) -> None:
    draw = {"grid": grid, "curves": curves, "map": heat_map}[table["kind"]]
    draw(sheet, table, [column["machine"], "Nanoseconds for one operation, as medians.",
                        *(f"Warning: {warning}" for warning in column["cost_warnings"])])
