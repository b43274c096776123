"""Rows that are about the stops, and are not stops themselves: a row of units, and rows of totals."""

import math
import re
from collections.abc import Mapping
from typing import Any

from minlat.io.tables.cells import is_number
from minlat.io.units import TIME_UNITS

TOTALS, UNITS = "a row of totals", "a row of units"
CURES = {TOTALS: "remove it", UNITS: "remove it, and put units in the headings, as in Service (min)"}

_TOTAL = re.compile(
    r"(?:(?:grand|sub)\W?)?totals?(?: g[eé]n[eé]ral| geral)?|totale?s|totaux|totais|sum|su[m]?m[ae]|soma|somme"
    r"|gesamt(?:summe|ergebnis)?|zwischensumme|sous-total|average|mean|mittelwert|moyenne|promedio",
    re.IGNORECASE,
)
_OTHER_UNITS = "deg degree degrees ° grad dd decimal wgs84 kg t lb lbs l m km m3 m³ pcs hh:mm:ss"
_UNITS = frozenset([*TIME_UNITS, *_OTHER_UNITS.split(), "decimal degrees"])


def kind_of(columns: Mapping[str, tuple[Any, ...]], row: int) -> str | None:
    cells = [column[row] for column in columns.values()]
    words = [cell.strip("()[]: ").casefold() for cell in cells if isinstance(cell, str)]
    if any(map(_TOTAL.fullmatch, words[:3])):
        return TOTALS
    if row == 0 and not _UNITS.isdisjoint(words) and not any(map(is_number, cells)):
        return UNITS
    is_sparse_end = "" in cells and row > 1 and all(len(column) == row + 1 for column in columns.values())
    return TOTALS if is_sparse_end and cells[0] == "" and any(map(_ends_in_sum, columns.values())) else None


def rows_of_totals(columns: Mapping[str, tuple[Any, ...]]) -> list[int]:
    """Only the last row is tried, since a customer may well be called Total."""
    last = len(next(iter(columns.values()), ())) - 1
    return [last] if last > 0 and kind_of(columns, last) == TOTALS else []


def _ends_in_sum(column: tuple[Any, ...]) -> bool:
    try:
        *parts, total = (float(str(cell or 0).replace(",", ".")) for cell in column)
    except ValueError:
        return False
    return math.isfinite(total) and total > max(parts) and math.isclose(total, sum(parts), rel_tol=1e-6)
