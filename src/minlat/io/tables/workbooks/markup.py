"""What a sheet holds besides the values that Calamine gives. Rows and columns count from 0."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple


class Area(NamedTuple):
    """A rectangle of cells. It may reach far past the sheet's last value."""

    row: int
    column: int
    height: int = 1
    width: int = 1


@dataclass
class Markup:
    """Each error and each formula comes with its text.

    A program that cannot calculate may store 0 or "" for every formula. `placeholders` are the formulas that look so.
    They count as `uncalculated` unless some sheet of the workbook `has_results`, that is, a formula with another value.
    """

    hidden: list[range] = field(default_factory=list)  # or with text that is struck through
    merged: list[Area] = field(default_factory=list)
    short_times: list[Area] = field(default_factory=list)
    padded: list[tuple[Area, str]] = field(default_factory=list)  # each with a pattern such as "0000 000"
    errors: list[tuple[Area, str]] = field(default_factory=list)
    uncalculated: list[tuple[Area, str]] = field(default_factory=list)
    placeholders: list[tuple[Area, str]] = field(default_factory=list)
    has_results: bool = False


Finders = dict[str, Callable[[], Markup]]  # by the sheet's name, so that a sheet which is not wanted costs little
