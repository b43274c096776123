"""One description of a workbook, saved in each format."""

import datetime
import io
from dataclasses import dataclass, field
from html import escape
from zipfile import ZipFile

import openpyxl
import xlsxwriter
import xlwt

from minlat.io.tables.sheets import workbook_sheets

SHEET = "xl/worksheets/sheet1.xml"
ODS_NAMES = " ".join(
    f'xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{prefix}:1.0"'
    for prefix in ("office", "table", "text", "style", "number", "calcext")
)
ODS_TIMES = {
    "h:mm": "<number:hours/><number:minutes/>",
    "h:mm AM/PM": "<number:hours/><number:minutes/><number:am-pm/>",
    'hh"hrs"mm': "<number:hours/><number:text>hrs</number:text><number:minutes/>",
    "h:mm:ss": "<number:hours/><number:minutes/><number:seconds/>",
    "mm:ss": "<number:minutes/><number:seconds/>",
    "[h]:mm": "<number:hours/><number:minutes/>",
}


@dataclass
class Page:
    """Text that starts with = is a formula, and with # an error. Lines count from 1, and the rest from 0."""

    rows: list
    name: str = "stops"
    visible: bool = True
    hidden_lines: tuple = ()
    merged: list = field(default_factory=list)  # top, left, bottom, right
    time_format: str = "h:mm:ss"

    def cells(self):
        return [(r, c, cell) for r, row in enumerate(self.rows) for c, cell in enumerate(row) if cell != ""]


def by_openpyxl(*pages):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for page in pages:
        sheet = book.create_sheet(page.name)
        sheet.sheet_state = "visible" if page.visible else "hidden"
        for row, column, value in page.cells():
            cell = sheet.cell(row + 1, column + 1, value)
            if isinstance(value, datetime.time):
                cell.number_format = page.time_format
        for line in page.hidden_lines:
            sheet.row_dimensions[line].hidden = True
        for top, left, bottom, right in page.merged:
            sheet.merged_cells.add(xlsxwriter.utility.xl_range(top, left, bottom, right))
    book.save(file := io.BytesIO())
    return file.getvalue()


def by_prefixed_xml(*pages):
    """As the Open XML SDK writes a sheet, and with the other quotes."""
    data = by_openpyxl(*pages)
    for old, new in ((b"<", b"<x:"), (b"<x:/", b"</x:"), (b"<x:?", b"<?"), (b"xmlns=", b"xmlns:x="), (b'"', b"'")):
        data = replaced(data, SHEET, old, new)
    return data


def by_xlsxwriter(fill):
    with xlsxwriter.Workbook(file := io.BytesIO(), {"in_memory": True}) as book:
        fill(book, book.add_worksheet("stops"))
    return file.getvalue()


def by_xlwt(*pages):
    book = xlwt.Workbook()
    for page in pages:
        sheet = book.add_sheet(page.name)
        sheet.visibility = int(not page.visible)
        for row, column, value in page.cells():
            if str(value).startswith("#"):
                sheet.row(row).set_cell_error(column, {"#N/A": 0x2A, "#DIV/0!": 0x07}[value])
            elif isinstance(value, datetime.time):
                sheet.write(row, column, value, xlwt.easyxf(num_format_str=page.time_format))
            else:
                sheet.write(row, column, xlwt.Formula(value[1:]) if str(value).startswith("=") else value)
        for line in page.hidden_lines:
            sheet.row(line - 1).hidden = True
        sheet.merged_ranges.extend((top, bottom, left, right) for top, left, bottom, right in page.merged)
    book.save(file := io.BytesIO())
    return file.getvalue()


def by_ods_xml(*pages):
    styles = '<style:style style:name="unseen" style:family="table"><style:table-properties table:display="false"/>'
    styles += "</style:style>" + ods_time_style(pages[0].time_format)
    return ods_book("".join(map(_ods_table, pages)), styles)


def ods_time_style(code):
    """Of the name "time"."""
    overflow = ' number:truncate-on-overflow="false"' * code.startswith("[")
    return (
        f'<number:time-style style:name="N1"{overflow}>{ODS_TIMES[code]}</number:time-style>'
        '<style:style style:name="time" style:family="table-cell" style:data-style-name="N1"/>'
    )


def ods_cell(attributes, shown=None):
    text = "" if shown is None else f"<text:p>{escape(shown)}</text:p>"
    return f"<table:table-cell {attributes}>{text}</table:table-cell>"


def ods_row(cells, attributes=""):
    return f"<table:table-row {attributes}>{cells}</table:table-row>"


def ods_sheet(rows, styles="", shared_styles=""):
    return ods_book(f'<table:table table:name="stops">{rows}</table:table>', styles, shared_styles)


def ods_book(tables, styles="", shared_styles=""):
    body = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    content = f"<office:automatic-styles>{styles}</office:automatic-styles>{body}"
    members = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest/>",
        "styles.xml": f"<office:document-styles {ODS_NAMES}>{shared_styles}</office:document-styles>",
        "content.xml": f"<office:document-content {ODS_NAMES}>{content}</office:document-content>",
    }
    return _zipped(members)


def replaced(data, member, old, new):
    with ZipFile(io.BytesIO(data)) as book:
        members = {name: book.read(name) for name in book.namelist()}
    return _zipped(members | {member: members[member].replace(old, new)})


def only_sheet(data, name=None):
    (sheet,) = workbook_sheets(data, "book", name)
    return sheet


def cells_of(data, name=None):
    return [row.cells for row in only_sheet(data, name).rows]


def _zipped(members):
    with ZipFile(file := io.BytesIO(), "w") as book:
        for name, content in members.items():
            book.writestr(name, content)
    return file.getvalue()


def _ods_table(page):
    spans = {(top, left): f'table:number-rows-spanned="{bottom - top + 1}" ' for top, left, bottom, _ in page.merged}
    rows = (
        ods_row(
            "".join(_ods_value(value, spans.get((row, column), "")) for column, value in enumerate(cells)),
            'table:visibility="filter"' * (row + 1 in page.hidden_lines),
        )
        for row, cells in enumerate(page.rows)
    )
    style = "" if page.visible else ' table:style-name="unseen"'
    return f'<table:table table:name="{escape(page.name)}"{style}>{"".join(rows)}</table:table>'


def _ods_value(value, span):
    if isinstance(value, datetime.time):
        return ods_cell(f'{span}table:style-name="time" office:time-value="{value:PT%HH%MM%SS}"')
    if not isinstance(value, str):
        return ods_cell(f'{span}office:value-type="float" office:value="{value}"')
    if value.startswith("#"):
        return ods_cell(f'{span}office:value-type="string" office:string-value="" calcext:value-type="error"', value)
    if value.startswith("="):
        return ods_cell(f'{span}table:formula="of:{escape(value)}"')
    return ods_cell(f'{span}office:value-type="string"', value) if value else ods_cell(span)


WRITERS = [by_openpyxl, by_prefixed_xml, by_xlwt, by_ods_xml]
