"""A page to draw on, in points from its top left corner.

Making axes and laying them out takes most of matplotlib's time, so a sheet has none unless a plot
asks for them, and one figure serves for every plot.
"""
from __future__ import annotations

import textwrap
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon, Rectangle
from matplotlib.text import Text
from matplotlib.transforms import Affine2D

Json = dict[str, Any]
Points = Sequence[Sequence[float]]

# Okabe and Ito's colours, which colour-blind readers can tell apart.
BLUE = "#0072b2"
ORANGE = "#e69f00"
VERMILION = "#c44d00"
GREEN = "#009e73"
PURPLE = "#cc79a7"
SKY = "#56b4e9"
GREY = "#5c5c5c"
RULE = "#dddddd"
INK = "#1c1c1c"

MARGIN = 14
LEADING = 1.3
MONO = "DejaVu Sans Mono"

matplotlib.rcParams.update({
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": RULE,
    "legend.frameon": False,
    "pdf.fonttype": 42,  # publishers refuse Type 3
    "svg.fonttype": "none",
    "svg.hashsalt": "fenceline",
    "text.hinting": "no_hinting",
})
# A name in a script that the font lacks still reads well in the SVG.
warnings.filterwarnings("ignore", message="Glyph .* missing")


def plain(text: str) -> str:
    """Text that matplotlib shows as it is, rather than as mathematics."""
    return "".join(each if each.isprintable() else " " for each in text).replace("$", r"\$")


def width_of(text: str, size: float = 9) -> float:
    """Exact in the monospaced font, and on the safe side in the other."""
    return 0.61 * size * len(text)


def lines_of(text: str, width: float, size: float = 9, most: int = 4) -> list[str]:
    return textwrap.wrap(text, max(int(width / width_of("x", size)), 8), max_lines=most,
                         break_on_hyphens=False, placeholder=" …")


class Sheet:
    def __init__(self) -> None:
        self.figure = Figure()
        self.flip = Affine2D()
        self.transform = self.flip + self.figure.dpi_scale_trans
        self.width = 0.0
        self.margin: float = MARGIN
        self.y = 0.0  # where the next thing goes
        self.placed: list[tuple[Axes, float, float, float, float]] = []

    def start_bare(self, width: float, margin: float = MARGIN) -> None:
        self.figure.clear()
        self.placed.clear()
        self.width, self.margin, self.y = width, margin, margin

    def start(self, width: float, title: str, notes: Sequence[str]) -> None:
        self.start_bare(width)
        self.paragraph(title, 13, color=INK, weight="bold")
        for note in notes:
            self.paragraph(note)
        self.y += 8

    def text(self, x: float, y: float, text: str, size: float = 9, **style: Any) -> None:
        """`y` is the middle of the line."""
        self.add(Text(x, y + 0.35 * size, plain(text), size=size, **{"color": INK, **style}))

    def paragraph(self, text: str, size: float = 9, most: int = 4, **style: Any) -> None:
        room = (self.width - 2 * self.margin) * (0.9 if "weight" in style else 1.1)
        for line in lines_of(text, room, size, most):
            self.text(self.margin, self.y + size / 2, line, size, **{"color": GREY, **style})
            self.y += LEADING * size

    def heading(self, text: str) -> None:
        self.y += 14
        self.paragraph(text, 10, color=INK, weight="bold")
        self.y += 3

    def box(self, x: float, y: float, width: float, height: float, **style: Any) -> None:
        self.add(Rectangle((x, y), width, height, **{"linewidth": 0.8, **style}))

    def line(self, points: Points, colour: str, thickness: float = 0.8) -> None:
        self.add(Line2D(*zip(*points), color=colour, linewidth=thickness, zorder=1))

    def polygon(self, points: Points, colour: str) -> None:
        self.add(Polygon(points, facecolor=colour))

    def add(self, artist: Any) -> None:
        artist.set_transform(self.transform)
        self.figure.add_artist(artist)

    def axes(self, left: float, width: float, height: float) -> Axes:
        """Their top is at `y`, which does not move."""
        made = self.figure.add_axes((0, 0, 1, 1))
        self.placed.append((made, left, self.y, width, height))
        return made

    def fit(self) -> float:
        whole = self.y + self.margin
        self.figure.set_size_inches(self.width / 72, whole / 72)
        self.flip.clear().scale(1 / 72, -1 / 72).translate(0, whole / 72)
        for axes, left, top, width, height in self.placed:
            axes.set_position((left / self.width, 1 - (top + height) / whole, width / self.width,
                               height / whole))
        return whole

    def save(self, stem: Path, formats: Sequence[str]) -> list[Path]:
        # The renderer takes at most 65,536 pixels a side.
        dpi = min(130, 72 * 30000 / max(self.fit(), self.width))
        options: dict[str, Json] = {"png": {"dpi": dpi, "pil_kwargs": {"compress_level": 3}},
                                    "svg": {"metadata": {"Date": None}},
                                    "pdf": {"metadata": {"CreationDate": None}}}
        for kind in formats:
            self.figure.savefig(f"{stem}.{kind}", **options[kind])
        return [Path(f"{stem}.{kind}") for kind in formats]
