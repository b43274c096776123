"""Size up a workbook from its XML. Calamine fills the whole rectangle round a sheet's cells, however few they are."""

import io
import re
from contextlib import suppress
from zipfile import ZipFile

import numpy as np

from minlat import limits
from minlat.io.tables.workbooks import xlsx_parts
from minlat.io.tables.workbooks.choice import matching
from minlat.io.tables.workbooks.damage import refusing_damage
from minlat.io.tables.workbooks.xlsx_markup import column_number

# What Calamine holds at its peak, with room to spare. The last is for each cell of the rectangle.
BYTES_PER_XML_BYTE, BYTES_PER_CELL = 6, 48

_CELL, _PREFIXED_CELL = re.compile(rb"<c[\s/>]"), re.compile(rb":c[\s/>]")  # as one pattern, they are slower
_USUAL_CELL = re.compile(rb'<c r="([A-Z]{1,3})([1-9][0-9]{0,9})"(?: (?:s|t|cm|vm)="\w*")* ?(/?)>')
_STRING_COUNT = re.compile(rb"""uniqueCount\s*=\s*["']\+?([0-9]{1,30})""")  # Calamine reserves room for so many
_SLICE = 2**20  # bytes scanned at a time, so that a sheet past a limit is refused early


def is_safe(data: bytes, source: str, name: str | None = None) -> bool:
    """Whether this is an .xlsx of the usual make, which fits in memory. Raises if it is past a limit."""
    if not data.startswith(b"PK"):
        return False
    with refusing_damage(source), ZipFile(io.BytesIO(data)) as book:
        unpacked = sum(member.file_size for member in book.infolist())
        limits.check_unpacked(unpacked, source)
        places = _places(xlsx_parts.find(book, source), source, name)
        areas = [_area(book.read(member), places.get(member.filename)) for member in book.infolist()]
    if not places or None in areas:
        return False
    with suppress(MemoryError):
        np.empty(BYTES_PER_XML_BYTE * unpacked + BYTES_PER_CELL * sum(filter(None, areas)), np.uint8)  # never touched
        return True
    return False


def _places(parts: xlsx_parts.Parts | None, source: str, name: str | None) -> dict[str, str]:
    """What a message calls each member that holds a sheet to be read."""
    if parts is None:
        return {}
    wanted = parts.visible if name is None else [matching(name, parts.sheets)]
    return {parts.sheets[title]: f"{source}, sheet {title!r}" for title in wanted if title is not None}


def _area(xml: bytes, place: str | None) -> int | None:
    """The cells from A1 to the last row and column in use, or None if unsure. Only a wanted sheet has a `place`."""
    rows = columns = start = 0
    usual = all(int(count) < len(xml) for count in _STRING_COUNT.findall(xml)) and not _PREFIXED_CELL.search(xml)
    while start < len(xml):
        end = xml.find(b"<", start + _SLICE) % (len(xml) + 1)
        cells = _USUAL_CELL.findall(xml, start, end)
        usual = usual and len(cells) == len(_CELL.findall(xml, start, end))
        if filled := [cell for cell in cells if not cell[2]]:
            rows = max(rows, *map(int, {cell[1] for cell in filled}))
            columns = max(columns, *(column_number(letters) + 1 for letters in {cell[0] for cell in filled}))
        if place:
            limits.check_cells(rows, columns, place)
            limits.check_stops(rows, place, "rows")
        start = end
    return rows * columns if usual and rows * columns <= limits.MOST_CELLS else None
