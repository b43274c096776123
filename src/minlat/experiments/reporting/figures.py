"""What the figures share: which cases get one, each algorithm's style, and the way to files."""

from itertools import islice, zip_longest
from typing import Any, NamedTuple

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from minlat.experiments.reporting.study import Case
from minlat.views.canvas import INK, MUTED, quieten, rendered
from minlat.views.labels import drawable
from minlat.views.wording import counted

MOST_FIGURES = 10  # of one kind, for one stopping rule: each takes about half a second
# Okabe and Ito's colours, which the colour-blind can tell apart. Dashes and markers serve in black and white.
COLOURS = ("#d55e00", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
DASHES = ("dashed", "solid", "dashdot", "dotted")
MARKERS = "so^Dv"


class Picture(NamedTuple):
    """`name` is a wish for the names of its files."""

    name: str
    caption: str
    svg: bytes
    png: bytes


class Gallery(NamedTuple):
    title: str
    note: str
    pictures: list[Picture]


def largest(cases: list[Case]) -> tuple[list[Case], str]:
    """The cases to draw, and a sentence for the page if that is not all of them."""
    sets: dict[str, list[Case]] = {}
    for case in sorted(cases, key=lambda case: -case.facts.customers):
        sets.setdefault(case.facts.set, []).append(case)
    in_turn = (case for rank in zip_longest(*sets.values()) for case in rank if case)
    chosen = sorted(islice(in_turn, MOST_FIGURES), key=lambda case: -case.facts.customers)
    cut = f" Of {counted(len(cases), 'case')}, {MOST_FIGURES} are drawn: the largest, from each set in turn."
    return chosen, cut if len(chosen) < len(cases) else ""


class Canvas:
    """One figure of one case. An algorithm's place in `algorithms` fixes its look in every figure."""

    def __init__(self, case: Case, algorithms: list[str], x_label: str, *y_labels: str) -> None:
        self._case, self._algorithms = case, algorithms
        self._keys: dict[int, Line2D] = {}
        self._figure = Figure(figsize=(2.6 * len(y_labels) + 2.8, 3.4), layout="constrained")
        self.axes: list[Axes] = list(self._figure.subplots(1, len(y_labels), squeeze=False)[0])
        for ax, y_label in zip(self.axes, y_labels, strict=True):
            quieten(ax)
            ax.set_xlabel(x_label, color=MUTED, fontsize=9)
            ax.set_ylabel(y_label, color=MUTED, fontsize=9)

    def style(self, algorithm: str) -> dict[str, Any]:
        """Keywords for `plot`. Asking for them puts the algorithm in the legend."""
        place = self._algorithms.index(algorithm)
        colour, dashes, marker = (choices[place % len(choices)] for choices in (COLOURS, DASHES, MARKERS))
        style: dict[str, Any] = {"color": colour, "linestyle": dashes, "marker": marker, "markersize": 4}
        self._keys[place] = Line2D([], [], **style)
        return style

    def picture(self, kind: str, detail: str) -> Picture:
        """A name in letters that the font lacks gives way to a stand-in, which the caption explains."""
        facts, places = self._case.facts, sorted(self._keys)
        names = [self._algorithms[place] for place in places]
        labels = [drawable(name) or f"algorithm {place + 1}" for place, name in zip(places, names, strict=True)]
        stand_ins = [f"; {label} is {name}" for label, name in zip(labels, names, strict=True) if not drawable(name)]
        title = ", ".join(filter(None, [drawable(facts.instance, 30), detail]))
        heading = self._figure.suptitle(title, color=INK, fontsize=10, fontweight="bold")
        keys = [self._keys[place] for place in places]
        # Labels are set afterwards, because older legends pass over one that starts with an underscore.
        legend = self._figure.legend(
            keys,
            ["-"] * len(keys),
            loc="outside lower center",
            frameon=False,
            fontsize=9,
            ncols=4 if max(map(len, labels)) <= 10 else 2,
        )
        for text, line in zip([heading, *legend.get_texts()], [title, *labels], strict=True):
            text.set(text=line, parse_math=False, usetex=False)
        png = rendered(self.axes[0], "png")
        self._figure.set_layout_engine("none")  # the layout is found, and finding it is half of the time
        with rc_context({"svg.hashsalt": "minlat"}):  # the same runs give the same bytes
            svg = rendered(self.axes[0], "svg")
        caption = f"{self._case.title}, {detail}{''.join(stand_ins)}"
        return Picture(f"{kind} {facts.set[:20]} {facts.instance}", caption, svg, png)
