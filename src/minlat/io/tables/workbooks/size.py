"""Size up a workbook from its XML. Calamine fills the whole rectangle round a sheet's cells, however few they are."""

import io
import re
from contextlib import suppress
from zipfile import ZipFile

import numpy as np
from xlsxwriter.utility import xl_cell_to_rowcol

from minlat import limits
from minlat.errors import InputError
from minlat.io.tables.workbooks.errors import DAMAGE, sheet_parts
from minlat.io.tables.workbooks.grids import unreadable

# What Calamine holds at its peak, with room to spare. The last is for each cell of the rectangle.
BYTES_PER_XML_BYTE, BYTES_PER_CELL = 6, 48

_CELL = re.compile(rb"<(?:\w+:)?c[\s/>]")
_USUAL_CELL = re.compile(rb'<c r="([A-Z]{1,3})([1-9][0-9]{0,9})"(?: (?:s|t|cm|vm)="\w*")* ?(/?)>')
_STRING_COUNT = re.compile(rb"""uniqueCount\s*=\s*["']\+?([0-9]{1,30})""")  # Calamine reserves room for so many
_SLICE = 2**20  # bytes scanned at a time, so that a sheet past a limit is refused early


def is_safe(data: bytes, source: str) -> bool:
    """Whether this is an .xlsx of the usual make, which fits in memory. Raises if it is past a limit."""
    if not data.startswith(b"PK"):
        return False
    try:
        with ZipFile(io.BytesIO(data)) as book:
            unpacked = sum(member.file_size for member in book.infolist())
            limits.check_unpacked(unpacked, source)
            sheets = dict(sheet_parts(book))
            titles = {part: f"{source}, sheet {name!r}" for name, part in sheets.items()}
            areas = [_area(book.read(member), titles.get(member.filename)) for member in book.infolist()]
    except InputError:
        raise
    except DAMAGE as error:
        raise unreadable(source, error) from None
    if not sheets or None in areas:
        return False
    with suppress(MemoryError):
        np.empty(BYTES_PER_XML_BYTE * unpacked + BYTES_PER_CELL * sum(filter(None, areas)), np.uint8)  # never touched
        return True
    return False


def _area(xml: bytes, place: str | None) -> int | None:
    """The cells from A1 to the last row and column in use, or None if unsure. Only a visible sheet has a `place`."""
    rows = columns = start = 0
    usual = all(int(count) < len(xml) for count in _STRING_COUNT.findall(xml))
    while start < len(xml):
        end = xml.find(b"<", start + _SLICE) % (len(xml) + 1)
        cells = _USUAL_CELL.findall(xml, start, end)
        usual = usual and len(cells) == len(_CELL.findall(xml, start, end))
        if filled := [cell for cell in cells if not cell[2]]:
            rows = max(rows, *map(int, {cell[1] for cell in filled}))
            columns = max(columns, *(_column(letters) for letters in {cell[0] for cell in filled}))
        if place:
            limits.check_cells(rows, columns, place)
            limits.check_stops(rows, place, "rows")
        start = end
    return rows * columns if usual and rows * columns <= limits.MOST_CELLS else None


def _column(letters: bytes) -> int:
    return xl_cell_to_rowcol(f"{letters.decode()}1")[1] + 1
