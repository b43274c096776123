"""Find the markup of an .ods. A repeated row or cell stays one area, however often it is repeated."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from functools import partial
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from minlat import limits
from minlat.io import xml_text
from minlat.io.tables.workbooks.damage import unreadable
from minlat.io.tables.workbooks.markup import Area, Finders, Markup
from minlat.io.tables.workbooks.ods_styles import Styles, attributes

CONTENT, _STYLES, _MANIFEST = "content.xml", "styles.xml", "META-INF/manifest.xml"
_VALUES = ("value", "string-value", "date-value", "time-value", "boolean-value")
_ERROR = re.compile(r"#N/A|#NV|#[A-Z][A-Z/0]*[!?]|Err:\d+")
_SHORT_TIME = re.compile(r"\d+:\d\d(?:\s*[AP]M)?", re.IGNORECASE)
_PADDED = re.compile(r"[(+]*0\d[-\d ()./]{0,38}")
_DIALECT = re.compile(r"^(?:\w+:(?==))?=?")
_REFERENCE = re.compile(r"\[\.([$\w]+)(?:(:)\.([$\w]+))?\]")

_Events = Iterator[tuple[str, Element]]


def finders(archive: ZipFile, source: str) -> Finders:
    if b":encryption-data" in archive.read(_MANIFEST):
        raise unreadable(source, "it is encrypted")
    styles, found = Styles(), {}
    for member in filter(archive.namelist().__contains__, (_STYLES, CONTENT)):
        events = xml_text.events(archive.read(member) or b"<empty/>", f"{source}, {member}")
        for event, element in events:
            if event == "end" and element.tag in ("style", "time-style", "date-style"):
                styles.add(element)
            elif event == "start" and element.tag == "table" and "name" in (about := attributes(element)):
                table = found[about["name"]] = _Table(styles)
                table.read(events)
    return {name: partial(table.markup, f"{source}, sheet {name!r}") for name, table in found.items()}


class _Table:
    def __init__(self, styles: Styles) -> None:
        self._styles = styles
        self._markup = Markup()
        self._row = self._filled_rows = 0
        self._column_ends = [0]
        self._column_styles: list[str | None] = []
        self._groups_shown: list[bool] = []

    def markup(self, place: str) -> Markup:
        limits.check_stops(self._filled_rows, place, "rows")  # Calamine drops the rest in silence
        return self._markup

    def read(self, events: _Events) -> None:
        """Takes the events up to the table's end. A table inside one of its cells is passed over."""
        depth = 1
        for event, element in events:
            if element.tag == "table":
                if not (depth := depth + (1 if event == "start" else -1)):
                    break
            elif depth > 1:
                continue
            elif element.tag == "table-row" and event == "end":
                self._add_row(element)
                element.clear()
            elif element.tag == "table-column" and event == "end":
                self._add_column(attributes(element))
            elif element.tag == "table-row-group" and event == "start":
                self._groups_shown.append(attributes(element).get("display") != "false")
            elif element.tag == "table-row-group":
                self._groups_shown.pop()

    def _add_column(self, about: dict[str, str]) -> None:
        self._column_ends.append(self._column_ends[-1] + _count(about, "number-columns-repeated"))
        self._column_styles.append(about.get("default-cell-style-name"))

    def _add_row(self, row: Element) -> None:
        about = attributes(row)
        height, column = _count(about, "number-rows-repeated"), 0
        is_flat = about.get("style-name") in self._styles.flat_rows
        if about.get("visibility", "visible") != "visible" or is_flat or not all(self._groups_shown):
            self._markup.hidden.append(range(self._row, self._row + height))
        for cell in row:
            own = attributes(cell)
            area = Area(self._row, column, height, _count(own, "number-columns-repeated"))
            if area.height and area.width:
                self._add_cell(cell, own, area, about.get("default-cell-style-name"))
            column += area.width
        self._row += height

    def _add_cell(self, cell: Element, about: dict[str, str], area: Area, row_style: str | None) -> None:
        style = about.get("style-name") or row_style or self._column_style(area.column)
        if "value-type" in about:
            self._filled_rows = area.row + area.height
            if style in self._styles.struck:
                self._markup.hidden.append(range(area.row, self._filled_rows))
        if (span := _count(about, "number-rows-spanned")) > 1:
            self._markup.merged.append(Area(area.row, area.column, span))
        if "time-value" in about:
            is_short = self._styles.is_short(style)
            if is_short or (is_short is None and _SHORT_TIME.fullmatch(_shown(cell) or "")):
                self._markup.short_times.append(area)
        elif about.get("value-type") == "float" and _PADDED.fullmatch(shown := _shown(cell) or ""):
            self._markup.padded.append((area, re.sub(r"\d", "0", shown)))
        if _is_error(cell, about):
            self._markup.errors.append((area, _shown(cell) or about.get("string-value") or "#N/A"))
            self._markup.has_results = True
        elif about.get("formula"):
            _add_formula(self._markup, about, _shown(cell), area)

    def _column_style(self, column: int) -> str | None:
        index = bisect_right(self._column_ends, column) - 1
        return self._column_styles[index] if index < len(self._column_styles) else None


def _is_error(cell: Element, about: dict[str, str]) -> bool:
    """The standard has no type for errors. Some programs add one, and others only show the error's text."""
    if "error-value" in about or any(key.endswith("value-type") for key, value in cell.items() if value == "error"):
        return True
    return "formula" in about and bool(_ERROR.fullmatch(_shown(cell) or ""))


def _add_formula(markup: Markup, about: dict[str, str], shown: str | None, area: Area) -> None:
    """A spreadsheet stores the text that it shows for a result, even if it is empty. For "" it stores nothing else."""
    kind = about.get("value-type")
    is_text = (kind == "string" and shown is not None) or (kind is None and shown == "")
    text = "=" + _REFERENCE.sub(r"\1\2\3", _DIALECT.sub("", about["formula"]))
    if not is_text and not any(key in about for key in _VALUES):
        markup.uncalculated.append((area, text))
    elif shown is None and about.get("value") in ("0", "0.0"):
        markup.placeholders.append((area, text))
    else:
        markup.has_results = True


def _shown(cell: Element) -> str | None:
    return next(("".join(child.itertext()).strip() for child in cell if child.tag == "p"), None)


def _count(about: dict[str, str], key: str) -> int:
    if (count := int(about.get(key, 1))) < 0:
        raise ValueError(f"{key} is negative")
    return count
