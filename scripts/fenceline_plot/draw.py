"""Decides which plots some results call for."""
from __future__ import annotations

import re
from pathlib import Path

from .costs import cost_figures
from .histogram import histogram
from .overview import machines, overview
from .style import Json, machine_line, save


def file_stem(name: str, taken: set[str]) -> str:
    """A safe name that is not in `taken`, and now is."""
    base = re.sub(r"^[-+.]|[^A-Za-z0-9_+.-]", "_", name)[:100] or "_"
    stem, number = base, 1
    while stem.lower() in taken:
        number += 1
        stem = f"{base}~{number}"
    taken.add(stem.lower())
    return stem


def draw_all(compared: Json, folder: Path) -> list[Path]:
    """`compared` is what `fenceline compare --json` prints."""
    taken: set[str] = set()
    files = []
    if len(compared["rows"]) > 1:
        files += save(overview(compared), folder / file_stem("overview", taken))
    if compared["rows"] and len(compared["columns"]) > 1:
        files += save(machines(compared), folder / file_stem("machines", taken))
    for run in compared["columns"]:
        for test in run["tests"]:
            if test["states"]:
                stem = folder / file_stem(test["name"], taken)
                files += save(histogram(test, run["machine"]), stem)
        if "costs" in run:
            for title, figure in cost_figures(run["costs"], machine_line(run["machine"])).items():
                name = "-".join(["cost", *re.findall(r"\w+", title.lower())])
                files += save(figure, folder / file_stem(name, taken))
    return files
