"""What benchmarks measured, for a screen: grids, curves and the map of latencies."""
from __future__ import annotations

import math

from matplotlib import colormaps

from .cells import column_heads, shortened
from .cost_axes import cells_of, draw_curves, draw_map, measures_of, most_in_map, precision_of_map
from .sheet import GREY, INK, MARGIN, ORANGE, Json, Sheet, width_of

CELL_WIDTH = 74
CELL_HEIGHT = 27
WIDEST_NAME = 220
WIDEST_BAR = 240
LEAST = 0.05  # nanoseconds, where the shades start


def ratio_of(cell: Json) -> str:
    return f"×{cell['ratio']} {cell['ratio_margin']}".strip() if cell["ratio"] else ""


def draw_cell(sheet: Sheet, x: float, cell: Json, most: float) -> None:
    depth = 0 if cell["is_nothing"] else math.log(cell["ns"] / LEAST) / math.log(2 * most / LEAST)
    sheet.box(x + 1, sheet.y + 1, CELL_WIDTH - 2, CELL_HEIGHT - 2,
              facecolor="#f4f4f4" if cell["is_nothing"] else colormaps["Oranges"](depth ** 2))
    colour = GREY if cell["is_nothing"] else "white" if depth > 0.8 else INK
    middle = sheet.y + CELL_HEIGHT / 2
    y = middle - (4 if cell["ratio"] else 0)
    sheet.text(x + CELL_WIDTH / 2, y, cell["text"], 10, ha="center", color=colour)
    sheet.text(x + CELL_WIDTH - 2, y + 1, cell["margin"], 6.5, ha="right", color=colour)
    sheet.text(x + CELL_WIDTH / 2, middle + 7, ratio_of(cell), 7, ha="center", color=colour)


def draw_list(sheet: Sheet, left: float, cells: list[Json], most: float) -> None:
    most = max(most, *(cell["high"] for cell in cells))
    for cell in cells:
        y = sheet.y + 8
        end, low, high = (WIDEST_BAR * cell[key] / most for key in ("ns", "low", "high"))
        sheet.text(left - 5, y, shortened(cell["name"], WIDEST_NAME), 8, ha="right")
        sheet.box(left + 1, y - 5.5, end, 11, facecolor=ORANGE)
        sheet.line([(left + 1 + low, y), (left + 1 + high, y)], INK)
        sheet.text(left + high + 6, y, f"{cell['text']} {cell['margin']}   {ratio_of(cell)}", 8.5)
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
    height = max(230, 14 * len(table["rows"]))
    for index, measure in enumerate(measures_of([table])):
        axes = sheet.axes(56, 390, 150 if index else height)
        draw_curves(axes, table, measure, [row["label"] for row in table["rows"]])
        if axes.lines and not index:
            axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
        sheet.y += (150 if index else height) + 38


def heat_map(sheet: Sheet, table: Json, notes: list[str]) -> None:
    count = len(table["cpus"])
    side = max(160, 30 * count) if count <= 16 else 520
    sheet.start(max(side + 160, 440), table["title"], notes)
    image = draw_map(sheet.axes(50, side, side), table, most_in_map([table]), side)
    sheet.figure.colorbar(image, cax=sheet.axes(side + 64, 12, side), label="nanoseconds, one way")
    sheet.y += side + 38
    sheet.paragraph(precision_of_map(table))


def costs(sheet: Sheet, table: Json, column: Json) -> None:
    draw = {"grid": grid, "curves": curves, "map": heat_map}[table["kind"]]
    draw(sheet, table, [column["machine"],
                        "Nanoseconds for one operation, as medians with 95% intervals.",
                        *(f"Warning: {warning}" for warning in column["cost_warnings"])])
    for text in [*table["remarks"], column["cost_refusals"], column["provenance"]]:
        sheet.paragraph(text, 8, most=8)
