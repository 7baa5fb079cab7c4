"""One test's outcomes."""
from __future__ import annotations

from matplotlib.figure import Figure
from matplotlib.patches import Patch

from .outcomes import CLASSES, class_of
from .style import Json, machine_line, titled, wrapped

MOST_ROWS = 32


def is_marked(test: Json, row: Json) -> bool:
    return bool(row["positive"] and test["quantifier"] != "none")


def rows_to_draw(test: Json) -> list[Json]:
    rows: list[Json] = test["states"] + [{**row, "count": 0} for row in test["unseen"]]
    if len(rows) <= MOST_ROWS:
        return rows
    return sorted(rows, key=lambda row: (class_of(test, row) != "forbidden",
                                         not is_marked(test, row), -row["count"]))[:MOST_ROWS]


def note(test: Json, machine: Json, hidden: int) -> str:
    where = f"{test['arch']}, emulated" if test["emulated"] else machine_line(machine)
    lines = [f"{test['iterations']:,} iterations on {where}"]
    if test["quantifier"] != "none":
        seen = f"held {test['positive']:,} times" if test["positive"] else "never seen"
        lines.insert(0, f"* {test['quantifier']} {test['condition']}: {seen}")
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
                    note(test, machine, len(test["states"] + test["unseen"]) - len(rows)))
    axes = figure.subplots()
    counts = [row["count"] for row in rows]
    # Bars start below one, so that a single iteration shows.
    classes = [CLASSES[class_of(test, row)] for row in rows]
    bars = axes.barh(range(len(rows)), [max(count - 0.5, 0) for count in counts], left=0.5,
                     height=0.7, color=[colour for _, colour, _ in classes], edgecolor="white",
                     hatch=[hatch for _, _, hatch in classes])
    axes.bar_label(bars, [f"{count:,}" if count else f"not seen; {words}"
                          for count, (words, _, _) in zip(counts, classes)], padding=3)
    axes.set_xscale("log")
    axes.set_xlim(0.5, 3 * max(counts) ** 1.2)
    axes.set_yticks(range(len(rows)), labels, family="monospace")
    axes.set_ylim(len(rows) - 0.4, -0.6)
    axes.set_xlabel("iterations (log scale)")
    axes.grid(axis="x")
    axes.legend(handles=[Patch(facecolor=colour, edgecolor="white", hatch=hatch, label=words)
                         for words, colour, hatch in CLASSES.values()
                         if (words, colour, hatch) in classes],
                loc="lower right", bbox_to_anchor=(1, 1), borderaxespad=0, ncol=4)
    return figure
