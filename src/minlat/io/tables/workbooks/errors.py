"""Find the cells of an .xlsx that hold an error such as #N/A. Calamine gives them as empty."""

import io
import posixpath
import re
import zlib
from collections.abc import Iterator
from xml.etree import ElementTree
from zipfile import BadZipFile, ZipFile

from minlat.io.tables.cells import ErrorCell

# What a faulty zip file, or faulty XML, can raise.
DAMAGE = (
    *(BadZipFile, EOFError, OSError, OverflowError, RuntimeError, zlib.error),
    *(LookupError, ValueError, ElementTree.ParseError),
)
_ERROR_TYPE = re.compile(rb"""t=["']e["']""")
_ADDRESS = re.compile("[A-Z]{1,3}[1-9][0-9]{0,9}")
_BOOK, _LINKS = "xl/workbook.xml", "xl/_rels/workbook.xml.rels"


def find(data: bytes) -> dict[str, dict[tuple[int, int], ErrorCell]]:
    """By the sheet's name, then by row and column from 0. Other kinds of workbook give none."""
    try:
        with ZipFile(io.BytesIO(data)) as book:
            members = set(book.namelist())
            return {name: dict(_errors(book.read(part))) for name, part in sheet_parts(book) if part in members}
    except DAMAGE:
        return {}


def sheet_parts(book: ZipFile) -> Iterator[tuple[str, str]]:
    """The name of each visible sheet of an .xlsx, and the member that holds it."""
    if not {_BOOK, _LINKS} <= set(book.namelist()):
        return
    targets = {link.get("Id"): link.get("Target", "") for link in ElementTree.fromstring(book.read(_LINKS))}
    for sheet in ElementTree.fromstring(book.read(_BOOK)).iterfind("{*}sheets/{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        if link in targets and sheet.get("state", "visible") == "visible":
            yield sheet.get("name", ""), posixpath.normpath(posixpath.join("xl", targets[link])).lstrip("/")


def _errors(xml: bytes) -> Iterator[tuple[tuple[int, int], ErrorCell]]:
    from xlsxwriter.utility import xl_cell_to_rowcol, xl_rowcol_to_cell

    if not _ERROR_TYPE.search(xml):
        return
    row = -1
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if element.tag.endswith("}row"):
            # A row or a cell with no address follows the one before.
            row, column = int(element.get("r", row + 2)) - 1, -1
            for cell in element.iterfind("{*}c"):
                address = cell.get("r", "").upper()
                row, column = xl_cell_to_rowcol(address) if _ADDRESS.fullmatch(address) else (row, column + 1)
                if cell.get("t") == "e" and row >= 0:
                    error = ErrorCell(cell.findtext("{*}v") or "#N/A")
                    error.address = xl_rowcol_to_cell(row, column)
                    yield (row, column), error
            element.clear()
