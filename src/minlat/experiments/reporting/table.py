"""A table, apart from how it is shown, and its CSV and LaTeX files."""

import re
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from minlat.io.answers.csv import guarded_csv
from minlat.views.wording import printable

_LATEX = {
    **{letter: f"\\{letter}" for letter in "{}$&#%_"},
    # At the start of a row these would be read as arguments of the \\ before it.
    **{letter: f"{{{letter}}}" for letter in "[]*"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": r"\texttt{\char18}",
}
_LIGATURE = re.compile(r"([-',])(?=\1)")


class Cell(NamedTuple):
    """`value` goes into the CSV file, and `text` everywhere else."""

    value: str | float | None
    text: str
    bold: bool = False
    underlined: bool = False


BLANK = Cell(None, "")
DASH = Cell(None, "\N{EN DASH}")


class Column(NamedTuple):
    """Neighbours of one `group`, an algorithm's name, share a heading above their own."""

    heading: str
    group: str = ""
    numeric: bool = True


@dataclass(frozen=True)
class Table:
    """`name` is a wish for the names of its files. Only the page shows `note` and `commands`."""

    name: str
    title: str
    columns: list[Column]
    rows: list[list[Cell]]
    footer: list[list[Cell]] = field(default_factory=list)
    note: str = ""
    commands: list[str] = field(default_factory=list)
    folded: bool = False  # until the reader opens it

    @property
    def groups(self) -> list[tuple[str, int]]:
        """Each upper heading and how many columns it spans. Empty if there are none."""
        spans = [(group, len(list(run))) for group, run in groupby(column.group for column in self.columns)]
        return spans if any(group for group, _ in spans) else []


def text_columns(*headings: str) -> list[Column]:
    return [Column(heading, numeric=False) for heading in headings]


def words(text: str | None) -> Cell:
    return Cell(text, printable(text)) if text else DASH


def figure(value: float | None, decimals: int = 0, *, bold: bool = False) -> Cell:
    return DASH if value is None else Cell(value, f"{value:z.{decimals}f}", bold)


def cost(value: float | None, *, bold: bool = False) -> Cell:
    if isinstance(value, float):
        return Cell(value, f"{value:.6g}" if abs(value) < 10 else f"{value:.2f}", bold)
    return DASH if value is None else Cell(value, str(value), bold)


def seconds(value: float | None, *, bold: bool = False) -> Cell:
    return figure(value, 3 if value is not None and value < 1 else 2, bold=bold)


def as_csv(table: Table) -> bytes:
    headings = [f"{column.group} {column.heading}" if column.group else column.heading for column in table.columns]
    values = [[cell.value for cell in row] for row in [*table.rows, *table.footer]]
    return guarded_csv([headings, *values])


def as_latex(table: Table) -> bytes:
    """A `tabular` that needs no package."""
    alignment = "".join("r" if column.numeric else "l" for column in table.columns)
    groups = [rf"\multicolumn{{{span}}}{{c}}{{{escaped(group)}}}" for group, span in table.groups]
    head = [groups, [escaped(column.heading) for column in table.columns]]
    body, footer = ([list(map(_latex_cell, row)) for row in rows] for rows in (table.rows, table.footer))
    lines = [f"% {escaped(table.title)}", rf"\begin{{tabular}}{{{alignment}}}", r"\hline"]
    for part in filter(None, (head, body, footer)):
        lines += [*(" & ".join(row) + r" \\" for row in part if row), r"\hline"]
    return "\n".join([*lines, r"\end{tabular}", ""]).encode()


def escaped(text: str) -> str:
    """What makes LaTeX print `text`."""
    return _LIGATURE.sub(r"\1{}", "".join(_LATEX.get(letter, letter) for letter in printable(text)))


def _latex_cell(cell: Cell) -> str:
    text = "--" if cell == DASH else escaped(cell.text)
    if not isinstance(cell.value, str) and cell.text.startswith("-"):
        text = f"$-${text[1:]}"
    text = rf"\textbf{{{text}}}" if cell.bold else text
    return rf"\underline{{{text}}}" if cell.underlined else text
