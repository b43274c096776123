"""Find the markup of an .xls. xlrd gives all but the formulas, for which the sheet's records are read."""

import io
import struct
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import Any

import xlrd  # type: ignore[import-untyped]

from minlat.io.tables.workbooks import number_formats
from minlat.io.tables.workbooks.markup import Area, Finders, Markup

# Records, by their names in [MS-XLS].
_BOF, _EOF, _BOUND_SHEET, _FORMULA, _RECALC_ID = 0x809, 0x0A, 0x85, 0x06, 0x1C1
_WORKSHEET = 0
_FORMULA_HEAD = struct.Struct("<HH2x8sH4xH")  # row, column, stored value, flags, and the length of what follows
_ZERO, _EMPTY_TEXT = bytes(8), b"\x03\0\0\0\0\0\xff\xff"
_CALCULATE_ON_LOAD = 0b11


def finders(data: bytes) -> Finders:
    _check_chains(data)
    book = xlrd.open_workbook(
        file_contents=data,
        logfile=io.StringIO(),
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,  # some programs always write sectors that overlap
    )
    shared = list(_records(book, 0))
    starts = [int.from_bytes(body[:4], "little") for kind, body in shared if _is_worksheet(kind, body)]
    # A spreadsheet records which version of it did the calculating.
    was_calculated = any(kind == _RECALC_ID and any(body[4:]) for kind, body in shared)

    def markup(index: int) -> Markup:
        found = _sheet_markup(book, book.sheet_by_index(index))
        book.unload_sheet(index)
        if not was_calculated:
            _add_formulas(found, book, starts[index])
        return found

    return {name: partial(markup, index) for index, name in enumerate(book.sheet_names())}


def _check_chains(data: bytes) -> None:
    """xlrd would follow a loop of small sectors until memory ran out."""
    file = xlrd.compdoc.CompDoc(data, logfile=io.StringIO(), ignore_workbook_corruption=True)
    for entry in file.dirlist:
        if entry.name.lower() in ("workbook", "book") and entry.tot_size < file.min_size_std_stream:
            sector, seen = entry.first_SID, set()
            while sector >= 0:
                if sector in seen:
                    raise ValueError("its sectors form a loop")
                seen.add(sector)
                sector = file.SSAT[sector]


def _is_worksheet(kind: int, body: bytes) -> bool:
    return kind == _BOUND_SHEET and body[5] == _WORKSHEET


def _sheet_markup(book: Any, sheet: Any) -> Markup:
    markup = Markup()
    for row, about in sheet.rowinfo_map.items():
        if about.hidden or not (about.height or about.has_default_height):
            markup.hidden.append(range(row, row + 1))
    markup.merged = [Area(top, left, end - top, right - left) for top, end, left, right in sheet.merged_cells]
    fonts = {number for number, font in enumerate(book.font_list) if font.struck_out}
    struck = {number for number, style in enumerate(book.xf_list) if style.font_index in fonts}
    for row in range(sheet.nrows):
        for column, kind in enumerate(sheet.row_types(row)):
            if struck and sheet.cell_value(row, column) != "" and sheet.cell_xf_index(row, column) in struck:
                markup.hidden.append(range(row, row + 1))
            if kind == xlrd.XL_CELL_ERROR:
                text = xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#N/A")
                markup.errors.append((Area(row, column), text))
            elif kind == xlrd.XL_CELL_DATE and number_formats.is_short(_format(book, sheet.cell_xf_index(row, column))):
                markup.short_times.append(Area(row, column))
            elif kind == xlrd.XL_CELL_NUMBER and (
                pattern := number_formats.padding_of(_format(book, sheet.cell_xf_index(row, column)))
            ):
                markup.padded.append((Area(row, column), pattern))
    return markup


def _format(book: Any, style: int) -> str:
    return book.format_map[book.xf_list[style].format_key].format_str or ""


def _add_formulas(markup: Markup, book: Any, start: int) -> None:
    for body in (body for kind, body in _records(book, start) if kind == _FORMULA):
        row, column, value, flags, length = _FORMULA_HEAD.unpack_from(body)
        if value != _EMPTY_TEXT and not (value == _ZERO and flags & _CALCULATE_ON_LOAD):
            markup.has_results = True
            return
        text = _formula(book, body[_FORMULA_HEAD.size :], length, row, column)
        markup.placeholders.append((Area(row, column), f"={text or '...'}"))


def _formula(book: Any, tokens: bytes, length: int, row: int, column: int) -> str | None:
    with suppress(Exception):  # xlrd does not know every token, and the text is only for show
        return xlrd.formula.decompile_formula(book, tokens, length, xlrd.formula.FMLA_TYPE_CELL, row, column)
    return None


def _records(book: Any, start: int) -> Iterator[tuple[int, bytes]]:
    """The kind and body of each record from a BOF to its EOF. A chart in a sheet has a pair of its own."""
    at, depth = book.base + start, 0
    while True:
        kind, length = struct.unpack_from("<HH", book.mem, at)
        if (depth := depth + (kind == _BOF) - (kind == _EOF)) <= 0:
            return
        yield kind, book.mem[at + 4 : at + 4 + length]
        at += 4 + length
