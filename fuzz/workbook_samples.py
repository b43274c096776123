"""Small workbooks with hidden rows, merged cells, formulas, errors and short times, for the fuzzer to start from."""

import datetime
import io
from zipfile import ZipFile

import xlsxwriter
import xlwt
from samples import MEMBER, STOPS

_ODS_NAMES = " ".join(
    f'xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{prefix}:1.0"'
    for prefix in ("office", "table", "text", "style", "number", "calcext")
)
_ODS_STYLES = (
    '<number:time-style style:name="N1"><number:hours/><number:minutes/></number:time-style>'
    '<style:style style:name="a" style:family="table-cell" style:data-style-name="N1"/>'
    '<style:style style:name="b" style:family="table-cell" style:parent-style-name="a"/>'
    '<style:style style:name="c" style:family="table-row"><style:table-row-properties style:row-height="0cm"/>'
    "</style:style>"
)
_ODS_EXTRAS = [
    ("", ""),
    ('table:style-name="c"', 'office:value-type="time" office:time-value="PT05H00M00S" table:number-rows-spanned="2"'),
    ('table:visibility="filter"', 'table:formula="of:=[.B2]*2" table:number-columns-repeated="2"'),
    ('table:number-rows-repeated="1"', 'table:formula="of:=1-1" office:value-type="float" office:value="0"'),
]


def xlsx() -> list[bytes]:
    """Each as its members' names and contents, parted by MEMBER. The second needs a parse, for its comment."""
    with xlsxwriter.Workbook(file := io.BytesIO(), {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(STOPS):
            sheet.write_row(number, 0, row)
        sheet.set_row(2, None, None, {"hidden": True})
        sheet.merge_range("G2:G4", "north", book.add_format())
        sheet.write_formula("H2", "=B2*C2")
        sheet.write_array_formula("H3:H5", "{=B2:B4}")
        sheet.write_datetime("I2", datetime.time(5), book.add_format({"num_format": "hh:mm"}))
        sheet.write_datetime("I3", datetime.time(5), book.add_format({"num_format": 20}))
    with ZipFile(file) as packed:
        members = {name: packed.read(name) for name in packed.namelist() if "theme" not in name and "doc" not in name}
    usual = _joined(members)
    return [usual, usual.replace(b"<sheetData>", b"<sheetData><!-- -->").replace(b'<c r="H2"', b'<c t="e"')]


def ods() -> list[bytes]:
    """As `xlsx` gives them."""
    rows = "".join(
        f"<table:table-row {about}>{''.join(map(_ods_cell, row))}<table:table-cell {extra}/></table:table-row>\n"
        for row, (about, extra) in zip(STOPS, _ODS_EXTRAS, strict=True)
    )
    content = (
        f"<office:document-content {_ODS_NAMES}><office:automatic-styles>{_ODS_STYLES}</office:automatic-styles>"
        '<office:body><office:spreadsheet><table:table table:name="stops">'
        '<table:table-column table:number-columns-repeated="9" table:default-cell-style-name="b"/>'
        f'<table:table-row-group table:display="true">\n{rows}</table:table-row-group>'
        "</table:table></office:spreadsheet></office:body></office:document-content>"
    )
    members = {"mimetype": b"application/vnd.oasis.opendocument.spreadsheet", "META-INF/manifest.xml": b"<manifest/>"}
    plain = _joined(members | {"content.xml": content.encode()})
    return [plain, plain.replace(b'table:formula="of:=1-1"', b'calcext:value-type="error"')]


def xls() -> list[bytes]:
    """Each as a whole file."""
    book = xlwt.Workbook()
    sheet = book.add_sheet("stops")
    for row, cells in enumerate(STOPS):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    sheet.row(2).hidden = True
    sheet.write_merge(1, 3, 6, 6, "north")
    sheet.write(1, 7, xlwt.Formula("B2*C2"))
    sheet.row(2).set_cell_error(7, "#DIV/0!")
    sheet.write(3, 7, datetime.time(5), xlwt.easyxf(num_format_str="h:mm"))
    book.save(file := io.BytesIO())
    return [file.getvalue()]


def _ods_cell(value: object) -> str:
    if isinstance(value, str):
        return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p></table:table-cell>'
    return f'<table:table-cell office:value-type="float" office:value="{value}"/>'


def _joined(members: dict[str, bytes]) -> bytes:
    return MEMBER.join(part for name, content in members.items() for part in (name.encode(), content))
