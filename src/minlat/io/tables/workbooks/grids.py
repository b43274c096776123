"""A workbook's cells, by Calamine, which aborts the whole process when it cannot have the memory that it asks for.

So a workbook that `size.is_safe` cannot vouch for is read by this module in a process of its own.
"""

import io
import os
import pickle
import subprocess
import sys
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from minlat import limits
from minlat.errors import InputError
from minlat.io.tables.workbooks.choice import matching
from minlat.io.tables.workbooks.damage import refusing_damage, unreadable

Grid = list[list[Any]]


def grids(data: bytes, source: str, name: str | None = None) -> dict[str, Grid]:
    """The visible sheets by name, each from cell A1 on. With a `name`, every sheet, but only that one is filled in."""
    with refusing_damage(source):
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = {about.name: about.visible for about in book.sheets_metadata if about.typ == SheetTypeEnum.WorkSheet}
        if name is None:
            return {title: _grid(book, title, source) for title in sheets if sheets[title] == SheetVisibleEnum.Visible}
        chosen = matching(name, sheets)
        return {title: _grid(book, title, source) if title == chosen else [] for title in sheets}


def grids_apart(data: bytes, source: str, name: str | None = None) -> dict[str, Grid]:
    command, paths = [sys.executable, "-P", "-m", __name__], os.pathsep.join(map(str, sys.path))
    try:
        child = subprocess.run(
            command,
            input=pickle.dumps((data, source, name)),
            capture_output=True,
            env=os.environ | {"PYTHONPATH": paths},
        )
    except OSError as error:
        raise unreadable(source, error) from None
    if child.returncode:
        raise unreadable(source, "it is damaged, or there is not enough memory for it")
    if isinstance(found := pickle.loads(child.stdout), InputError):
        raise found
    return found


def _grid(book: CalamineWorkbook, name: str, source: str) -> Grid:
    sheet, place = book.get_sheet_by_name(name, load_merged_cells=False), f"{source}, sheet {name!r}"
    last_row, last_column = sheet.end or (0, 0)
    limits.check_cells(last_row + 1, last_column + 1, place)
    limits.check_stops(last_row + 1, place, "rows")
    return sheet.to_python(skip_empty_area=False)


if __name__ == "__main__":
    try:
        pickle.dump(grids(*pickle.load(sys.stdin.buffer)), sys.stdout.buffer)
    except InputError as refusal:
        pickle.dump(refusal, sys.stdout.buffer)
