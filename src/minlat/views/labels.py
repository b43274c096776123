"""Put words beside the stops of a map, where there is room for them."""

from __future__ import annotations

import math
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from minlat.views.canvas import INK
from minlat.views.wording import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from numpy.typing import ArrayLike

FONT_SIZE = 8
LONGEST_LABEL = 26
_SIDES = ((1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1))


def drawable(text: object, longest: int = LONGEST_LABEL) -> str:
    """The text, cut to length. Empty if Matplotlib's fonts lack one of its letters and would draw a box."""
    from matplotlib import font_manager, rcParams

    line = " ".join(printable(text).split())
    line = line if len(line) <= longest else line[: longest - 1] + "…"
    faces = [font_manager.findfont(font_manager.FontProperties(family=[name])) for name in rcParams["font.family"]]
    fonts = [font_manager.get_font(face) for face in faces]
    return line if all(any(font.get_char_index(ord(letter)) for font in fonts) for letter in line) else ""


class Labels:
    """Keeps the boxes, in typographic points, that markers and earlier labels fill, and where the legs run."""

    def __init__(self, ax: Axes, markers: np.ndarray, radius: float, walks: list[np.ndarray]) -> None:
        self._ax = ax
        self._radius = radius
        self._frame = ax.bbox.get_points() * 72 / ax.figure.dpi
        centres = self._on_paper(markers)
        self._lows, self._highs = centres - radius, centres + radius
        legs = [self._on_paper(leg) for walk in walks for leg in pairwise(walk)]
        dots = [np.linspace(start, end, min(int(math.dist(start, end) / 2) + 1, 500)) for start, end in legs]
        self._ink = np.vstack([centres, *dots])

    def is_covered(self, place: np.ndarray, markers: np.ndarray) -> bool:
        """Whether one of `markers` lies so near that it hides the number at `place`."""
        gaps = self._on_paper(markers) - self._on_paper(place)
        return bool((np.hypot(*gaps.T) < 1.5 * self._radius).any())

    def add(self, text: str, place: np.ndarray, *, important: bool = False, colour: str = INK) -> None:
        """Write `text` on the free side of `place` with the least line. If none is free, only an important one."""
        from matplotlib.patheffects import withStroke

        half = np.array([0.3 * FONT_SIZE * len(text) + 1, 0.55 * FONT_SIZE])
        centre = self._on_paper(place)
        gap = max(self._radius, 6 if important else 0) + 2
        sides = [(side, centre + np.multiply(side, half + gap / np.hypot(*side))) for side in _SIDES]
        free = [(side, middle) for side, middle in sides if self._is_free(middle - half, middle + half)]
        if not text or not (free or important):
            return
        (across, up), middle = min(free or sides, key=lambda at: (abs(self._ink - at[1]) < half).all(axis=1).sum())
        self._lows, self._highs = np.vstack([self._lows, middle - half]), np.vstack([self._highs, middle + half])
        self._ax.annotate(
            text,
            (place[0], place[1]),
            (across * gap / np.hypot(across, up), up * gap / np.hypot(across, up)),
            textcoords="offset points",
            horizontalalignment=("center", "left", "right")[across],
            verticalalignment=("center", "bottom", "top")[up],
            fontsize=FONT_SIZE,
            fontweight="bold" if important else "normal",
            color=colour,
            path_effects=[withStroke(linewidth=2.5, foreground="white")],
            parse_math=False,
            usetex=False,
            in_layout=False,
            zorder=6,
        )

    def _on_paper(self, places: ArrayLike) -> np.ndarray:
        return self._ax.transData.transform(places) * 72 / self._ax.figure.dpi

    def _is_free(self, low: np.ndarray, high: np.ndarray) -> bool:
        inside = (low >= self._frame[0]).all() and (high <= self._frame[1]).all()
        return inside and not ((low < self._highs) & (high > self._lows)).all(axis=1).any()
