"""Formulas that were never calculated."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from minlat.io.tables.cells import ErrorCell

_TOTAL = re.compile(r"=\s*(?:SUM|SUBTOTAL|AVERAGE|COUNTA?)\(", re.IGNORECASE)


class UncalculatedCell(ErrorCell):
    """A formula whose value the workbook does not hold. Its text is the formula, or "=..." if that is not known."""

    @property
    def complaint(self) -> str:
        cure = "Open the workbook in a spreadsheet, recalculate it and save it."
        return f"is a formula in cell {self.address} that was never calculated. {cure}"


def spare_rows(rows: Iterable[list[Any]]) -> Iterator[int]:
    """The indexes of the rows that hold only uncalculated formulas, each of them a total or filled down.

    Leaving them out hides nothing: if a filled-down column is used, the row that it comes from is refused.
    """
    above: list[Any] = []
    for index, cells in enumerate(rows):
        if above and all(map(_is_spare, cells, above)):
            yield index
        elif any(cell != "" and not isinstance(cell, UncalculatedCell) for cell in cells):
            above = cells


def _is_spare(cell: Any, above: Any) -> bool:
    if not isinstance(cell, UncalculatedCell):
        return cell == ""
    return isinstance(above, UncalculatedCell) or bool(_TOTAL.match(cell))
