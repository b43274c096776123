"""Find the markup of an .xlsx. A sheet is only scanned, since a parse would take longer than all other reading."""

import re
from collections.abc import Iterator
from functools import partial
from html import unescape
from zipfile import ZipFile

from minlat.io import xml_text
from minlat.io.tables.workbooks import number_formats
from minlat.io.tables.workbooks.markup import Area, Finders, Markup
from minlat.io.tables.workbooks.xlsx_markup import column_number, position, usual
from minlat.io.tables.workbooks.xlsx_parts import Parts

_IS = rb"""\s*=\s*["']"""
_ADDRESSED = rb'<c r="(?P<letters>[A-Z]{1,3})(?P<line>[1-9][0-9]{0,9})"'
_CELL = re.compile(
    _ADDRESSED + rb"(?P<attributes>[^<>]*+)>\s*+"
    rb"(?:<f\b(?P<about>[^<>]*+)>(?P<formula>[^<]*+)(?:</f\s*>\s*+)?)?"
    rb"(?:<(?:v|(?P<inline>is))\b[^<>]*+>(?P<value>[^<]*+))?"
)
_ATTRIBUTE = re.compile(rb"""\s(\w++)%b([^"']*+)""" % _IS)
_ROW = re.compile(rb'<row r="([0-9]+)"')
_STYLED = re.compile(_ADDRESSED + rb"[^<>]*?\ss%b([0-9]+)" % _IS)
_MERGED = re.compile(rb"""<mergeCell\s[^<>]*?\bref%b([^"'<>]*)""" % _IS)

# Each of these starts with fixed text, which makes the search for it fast.
_HIDING = re.compile(rb"hidden%b(?:1|true)" % _IS), re.compile(rb"""ht(?<=\sht)%b0*+\.?0*+["']""" % _IS)
_ERROR = re.compile(rb"""t%be["']""" % _IS)
_FORMULA = re.compile(rb"<f[\s/>]")
_BARE_FORMULA = re.compile(rb"<f\b[^<>]*+>[^<]*+(?:</f>\s*+)?+(?!<v>[^<\s])")

_XLSXWRITER_ON_MANUAL = {"calcId": "124519", "calcOnSave": "0"}


def finders(archive: ZipFile, parts: Parts, source: str) -> Finders:
    codes, struck = _styles(archive.read(parts.styles), f"{source}, {parts.styles}") if parts.styles else ({}, set())
    short = {style for style, code in codes.items() if number_formats.is_short(code)}
    padded = {style: pattern for style, code in codes.items() if (pattern := number_formats.padding_of(code))}

    def markup(member: str) -> Markup:
        xml = usual(archive.read(member), f"{source}, {member}")
        found = Markup(_hidden(xml), _merged(xml), errors=_errors(xml))
        for cell in _STYLED.finditer(xml) if short or padded or struck else ():
            if cell[3] in struck and (whole := _CELL.match(xml, cell.start())) and whole["value"] is not None:
                found.hidden.append(range(int(cell["line"]) - 1, int(cell["line"])))
            if cell[3] in short:
                found.short_times.append(_area(cell))
            elif cell[3] in padded:
                found.padded.append((_area(cell), padded[cell[3]]))
        _add_formulas(found, xml, _awaits_calculation(parts.calculation))
        return found

    return {name: partial(markup, member) for name, member in parts.sheets.items()}


def _awaits_calculation(settings: dict[str, str]) -> bool:
    """A spreadsheet drops the request to calculate on opening, once it has done so."""
    return settings.get("fullCalcOnLoad") in ("1", "true") or _XLSXWRITER_ON_MANUAL.items() <= settings.items()


def _styles(xml: bytes, source: str) -> tuple[dict[bytes, str], set[bytes]]:
    """The formats by the number of a cell style, and the styles that strike their text through."""
    codes = {str(number): code for number, code in number_formats.BUILT_IN.items()}
    used: dict[bytes, dict[str, str]] = {}
    fonts: set[str] = set()
    for event, element in xml_text.events(xml, source):
        if event == "end" and element.tag == "numFmts":
            codes |= {child.get("numFmtId", ""): child.get("formatCode", "") for child in element}
        elif event == "end" and element.tag == "fonts":
            marks = ((number, mark) for number, font in enumerate(element) for mark in font.findall("strike"))
            fonts = {str(number) for number, mark in marks if mark.get("val", "1") in ("1", "true")}
        elif event == "end" and element.tag == "cellXfs":
            used = {b"%d" % style: dict(child.attrib) for style, child in enumerate(element)}
    formats = {style: codes[number] for style, each in used.items() if (number := each.get("numFmtId", "0")) in codes}
    return formats, {style for style, each in used.items() if each.get("fontId") in fonts}


def _hidden(xml: bytes) -> list[range]:
    rows = (_ROW.match(xml, start) for sign in _HIDING for start in _starts(xml, sign, b"<"))
    return [range(line - 1, line) for line in {int(row[1]) for row in rows if row}]


def _merged(xml: bytes) -> list[Area]:
    """A range of whole rows or columns, such as A:A, is not valid here, and merges nothing."""
    return [area for cells in _MERGED.findall(xml) if (area := _range(cells))]


def _errors(xml: bytes) -> list[tuple[Area, str]]:
    cells = (cell for cell in _cells(xml, _ERROR) if _attributes(cell["attributes"]).get(b"t") == b"e")
    return [(_area(cell), _text(cell["value"]) or "#N/A") for cell in cells]


def _add_formulas(markup: Markup, xml: bytes, awaits_calculation: bool) -> None:
    if awaits_calculation:
        markup.has_results = any(map(_has_result, _formulas(xml, _FORMULA)))
    may_be_placeholders = awaits_calculation and not markup.has_results
    for cell in _formulas(xml, _FORMULA if may_be_placeholders else _BARE_FORMULA):
        if cell["value"] is None:
            markup.uncalculated.append(_formula(cell))
        elif not _has_result(cell) and not _gives_empty_text(cell):
            (markup.placeholders if awaits_calculation else markup.uncalculated).append(_formula(cell))


def _has_result(cell: re.Match[bytes]) -> bool:
    value = (cell["value"] or b"").strip()
    if value in (b"0", b"0.0"):
        return _attributes(cell["attributes"]).get(b"t") in (b"b", b"s")
    return bool(value or cell["inline"])


def _gives_empty_text(cell: re.Match[bytes]) -> bool:
    return not cell["value"].strip() and _attributes(cell["attributes"]).get(b"t") == b"str"


def _formula(cell: re.Match[bytes]) -> tuple[Area, str]:
    """An array formula stands in its first cell only. A shared one has its text there only."""
    about = _attributes(cell["about"])
    area = _range(about.get(b"ref", b"")) if about.get(b"t") == b"array" else None
    return area or _area(cell), "=" + (_text(cell["formula"]).removeprefix("=") or "...")


def _formulas(xml: bytes, sign: re.Pattern[bytes]) -> Iterator[re.Match[bytes]]:
    return (cell for cell in _cells(xml, sign) if cell["formula"] is not None)


def _cells(xml: bytes, sign: re.Pattern[bytes]) -> Iterator[re.Match[bytes]]:
    return filter(None, (_CELL.match(xml, start) for start in _starts(xml, sign, b"<c ")))


def _starts(xml: bytes, sign: re.Pattern[bytes], opening: bytes) -> Iterator[int]:
    """Where the last `opening` before each `sign` is, and no place twice."""
    searched = 0
    for found in sign.finditer(xml):
        if (start := xml.rfind(opening, searched, found.start())) >= 0:
            yield start
        searched = found.start()


def _area(cell: re.Match[bytes]) -> Area:
    return Area(int(cell["line"]) - 1, column_number(cell["letters"]))


def _range(cells: bytes) -> Area | None:
    try:
        rows, columns = zip(*map(position, cells.decode().split(":")), strict=True)
    except ValueError:
        return None
    return Area(min(rows), min(columns), max(rows) - min(rows) + 1, max(columns) - min(columns) + 1)


def _attributes(xml: bytes) -> dict[bytes, bytes]:
    return dict(_ATTRIBUTE.findall(xml))


def _text(xml: bytes | None) -> str:
    return unescape((xml or b"").decode(errors="replace")).strip()
