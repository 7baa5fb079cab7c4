"""One test's outcomes."""
from __future__ import annotations

from matplotlib.figure import Figure
from matplotlib.patches import Patch

from .style import BLUE, ORANGE, Json, machine_line, titled, wrapped

MOST_ROWS = 32


def is_marked(test: Json, row: Json) -> bool:
    return bool(row["positive"] and test["quantifier"] != "none")


def rows_to_draw(test: Json) -> list[Json]:
    rows: list[Json] = test["states"]
    if len(rows) <= MOST_ROWS:
        return rows
    return sorted(rows, key=lambda row: (not is_marked(test, row), -row["count"]))[:MOST_ROWS]


def note(test: Json, machine: Json, hidden: int) -> str:
    where = f"{test['arch']}, emulated" if test["emulated"] else machine_line(machine)
    lines = [f"{test['iterations']:,} iterations on {where}"]
    if test["quantifier"] != "none":
        seen = f"held {test['positive']:,} times" if test["positive"] else "never seen"
        lines.insert(0, f"{test['quantifier']} {test['condition']}: {seen}")
    if test["oversubscribed"]:
        lines.append("Oversubscribed: a state that was never seen proves little")
    if hidden:
        lines.append(f"{hidden:,} more states are not drawn")
    return "\n".join(lines)


def histogram(test: Json, machine: Json) -> Figure:
    rows = rows_to_draw(test)
    labels = [wrapped(("* " if is_marked(test, row) else "") + (row["state"] or "(no values)"), 48)
              for row in rows]
    lines = max(label.count("\n") + 1 for label in labels)
    figure = titled(8, 1.0 + len(rows) * (0.16 + 0.15 * lines), test["name"],
                    note(test, machine, len(test["states"]) - len(rows)))
    axes = figure.subplots()
    counts = [row["count"] for row in rows]
    # Bars start below one, so that a single iteration shows.
    bars = axes.barh(range(len(rows)), [count - 0.5 for count in counts], left=0.5, height=0.7,
                     color=[ORANGE if is_marked(test, row) else BLUE for row in rows])
    axes.bar_label(bars, [f"{count:,}" for count in counts], padding=3)
    axes.set_xscale("log")
    axes.set_xlim(0.5, 3 * max(counts) ** 1.2)
    axes.set_yticks(range(len(rows)), labels, family="monospace")
    axes.set_ylim(len(rows) - 0.4, -0.6)
    axes.set_xlabel("iterations (log scale)")
    axes.grid(axis="x")
    if any(is_marked(test, row) for row in rows):
        axes.legend(handles=[Patch(color=ORANGE, label="* meets the condition")],
                    loc="lower right", bbox_to_anchor=(1, 1), borderaxespad=0)
    return figure
