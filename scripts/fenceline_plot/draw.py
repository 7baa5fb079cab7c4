"""Decides which plots a presentation calls for, and draws them on every core."""
from __future__ import annotations

import multiprocessing
import os
import re
from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path

from . import paper
from .costs import costs
from .histogram import histogram
from .overview import machines, overview
from .sheet import Json, Sheet

# A file's stem, and what draws it.
Plot = tuple[str, Callable[[Sheet], None]]


def file_stem(name: str, taken: set[str]) -> str:
    """A safe name that is not in `taken`, and now is."""
    base = re.sub(r"^[-+.]|[^A-Za-z0-9_+.-]", "_", name)[:100] or "_"
    stem, number = base, 1
    while stem.lower() in taken:
        number += 1
        stem = f"{base}~{number}"
    taken.add(stem.lower())
    return stem


def cost_name(table: Json) -> str:
    return "-".join(["cost", *re.findall(r"\w+", table["title"].lower())])


def paper_plots(whole: Json) -> list[Plot]:
    alike: dict[tuple[str, str], list[paper.Machine]] = {}
    for column in whole["columns"]:
        for table in column["costs"]:
            alike.setdefault((cost_name(table), table["kind"]), []).append((column, table))
    return [(name, partial(paper.figure, machines=own)) for (name, _), own in alike.items()]


def plots_of(whole: Json, for_paper: bool = False) -> list[Plot]:
    """`whole` is what harness/reporting/figures makes."""
    plots = paper_plots(whole) if for_paper else []
    if whole["rows"] and len(whole["columns"]) > 1:
        plots.append(("machines", partial(machines, whole=whole)))
    for index, column in enumerate(whole["columns"]):
        if column["tests"] and len(whole["rows"]) > 1:
            plots.append(("overview", partial(overview, whole=whole, index=index)))
    for index, column in enumerate(whole["columns"]):
        for table in [] if for_paper else column["costs"]:
            plots.append((cost_name(table), partial(costs, table=table, column=column)))
        for row in whole["rows"]:
            result = row["results"][index]
            if result and result.get("detail", {}).get("states"):
                plots.append((row["title"], partial(
                    histogram, title=row["title"], result=result, terms=whole["terms"],
                    machine=column["machine"])))
    taken: set[str] = set()
    return [(file_stem(name, taken), draw) for name, draw in plots]


@cache
def own_sheet() -> Sheet:
    return Sheet()


def draw_one(folder: Path, formats: list[str], plot: Plot) -> list[Path]:
    stem, draw = plot
    draw(own_sheet())
    return own_sheet().save(folder / stem, formats)


def draw_all(plots: list[Plot], folder: Path, formats: list[str]) -> Iterator[list[Path]]:
    """Gives each plot's files as soon as they are written."""
    draw = partial(draw_one, folder, formats)
    workers = min(len(os.sched_getaffinity(0)), len(plots))
    try:
        pool = multiprocessing.get_context("fork").Pool(workers) if workers > 1 else None
    except OSError:  # a bare container has no /dev/shm for the pool's locks
        pool = None
    if pool is None:
        yield from map(draw, plots)
        return
    with pool:
        yield from pool.imap_unordered(draw, plots)
