"""A workbook's sheets, each as its values and its other markup."""

import io
from zipfile import ZipFile

from minlat.errors import InputError
from minlat.io.tables.workbooks import choice, ods, size, xlsx, xlsx_parts
from minlat.io.tables.workbooks.damage import refusing_damage, unreadable
from minlat.io.tables.workbooks.grids import Grid, grids, grids_apart
from minlat.io.tables.workbooks.markup import Finders, Markup
from minlat.questions import decide


def read(data: bytes, source: str, name: str | None) -> tuple[dict[str, tuple[Grid, Markup]], list[str]]:
    """The visible sheets, or the one that matches `name`; and the names that there were to choose from."""
    is_safe = size.is_safe(data, source, name)
    with refusing_damage(source):
        # First, as Calamine never returns from an .ods that is cut short.
        finders = _zipped_finders(data, source) if data.startswith(b"PK") else None
        values = (grids if is_safe else grids_apart)(data, source, name)
        wanted = [title for title in values if name is None or title == choice.matching(name, values)]
        markup = _xls_markup(data, wanted, source) if finders is None else _markup(finders, wanted, source)
    return {title: (values[title], markup.get(title) or Markup()) for title in wanted}, list(values)


def _xls_markup(data: bytes, wanted: list[str], source: str) -> dict[str, Markup]:
    """xlrd refuses some files whose values Calamine can read."""
    from minlat.io.tables.workbooks import xls  # xlrd is slow to import, and seldom needed

    try:
        with refusing_damage(source):
            return _markup(xls.finders(data), wanted, source)
    except InputError:
        cause = "the workbook is slightly damaged, so hidden rows, merged cells and errors could not be looked for"
        decide("damaged", source, f"{cause}. Save it again as .xlsx.", "Read its values as they are")
        return {}


def _zipped_finders(data: bytes, source: str) -> Finders:
    """An .xlsb has none."""
    archive = ZipFile(io.BytesIO(data))
    if parts := xlsx_parts.find(archive, source):
        return xlsx.finders(archive, parts, source)
    return ods.finders(archive, source) if ods.CONTENT in archive.namelist() else {}


def _markup(finders: Finders, wanted: list[str], source: str) -> dict[str, Markup]:
    if not finders:
        return {}
    for title in set(wanted).difference(finders):
        raise unreadable(source, f"the sheet {title!r} is damaged")
    found = {title: finders[title]() for title in wanted}
    if any(markup.placeholders for markup in found.values()):
        everywhere = (found.get(title) or find() for title, find in finders.items())
        if not any(markup.has_results for markup in everywhere):
            for markup in found.values():
                markup.uncalculated += markup.placeholders
    return found
