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

Grids = dict[str, list[list[Any]]]


def grids(data: bytes, source: str) -> Grids:
    """The visible sheets by name, each from cell A1 on."""
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        found = {}
        for about in book.sheets_metadata:
            if about.visible == SheetVisibleEnum.Visible and about.typ == SheetTypeEnum.WorkSheet:
                sheet = book.get_sheet_by_name(about.name)
                last_row, last_column = sheet.end or (0, 0)
                limits.check_cells(last_row + 1, last_column + 1, f"{source}, sheet {about.name!r}")
                found[about.name] = sheet.to_python(skip_empty_area=False)
    except (InputError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in Rust is not an Exception, and has no class to import
        raise unreadable(source, error) from None
    return found


def grids_apart(data: bytes, source: str) -> Grids:
    command, paths = [sys.executable, "-P", "-m", __name__], os.pathsep.join(map(str, sys.path))
    try:
        child = subprocess.run(
            command, input=pickle.dumps((data, source)), capture_output=True, env=os.environ | {"PYTHONPATH": paths}
        )
    except OSError as error:
        raise unreadable(source, error) from None
    if child.returncode:
        raise unreadable(source, "it is damaged, or there is not enough memory for it")
    if isinstance(found := pickle.loads(child.stdout), InputError):
        raise found
    return found


def unreadable(source: str, cause: object) -> InputError:
    cure = "Save it again as .xlsx, without a password, or as .csv."
    return InputError(f"{source} cannot be read as a workbook ({str(cause)[:200]}). {cure}")


if __name__ == "__main__":
    try:
        pickle.dump(grids(*pickle.load(sys.stdin.buffer)), sys.stdout.buffer)
    except InputError as refusal:
        pickle.dump(refusal, sys.stdout.buffer)
