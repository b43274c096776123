import io

import pytest
import xlwt
from workbook_builders import (
    SHEET,
    WRITERS,
    Page,
    by_openpyxl,
    by_xlsxwriter,
    ods_cell,
    ods_row,
    ods_sheet,
    only_sheet,
    replaced,
)

ONE = ods_cell('office:value-type="float" office:value="1"')


@pytest.mark.parametrize("write", WRITERS)
def test_hidden_rows_stay_and_are_listed(write):
    sheet = only_sheet(write(Page([[""], ["a"], ["b"], [""], ["c"], ["d"]], hidden_lines=(3, 4, 6))))
    assert [row.line for row in sheet.rows] == [2, 3, 5, 6]
    assert sheet.hidden == {3, 6}


def test_other_ways_to_hide_a_row_of_an_xlsx():
    def fill(_, sheet):
        sheet.write_column(0, 0, ["a", "b", "c", "d", 'hidden="1" ht="0"'])
        sheet.set_row(1, 0.5)
        sheet.set_row(2, 75)
        sheet.set_row(3, None, None, {"level": 1, "hidden": True})
        sheet.set_column(0, 0, None, None, {"hidden": True})

    assert only_sheet(replaced(by_xlsxwriter(fill), SHEET, b'ht="75"', b'ht="0.0"')).hidden == {3, 4}


def test_other_ways_to_hide_a_row_of_an_ods():
    flat = '<style:style style:name="flat" style:family="table-row">'
    flat += '<style:table-row-properties style:row-height="0.0cm"/></style:style>'
    rows = [
        ods_row(ONE, 'table:number-rows-repeated="2" table:visibility="collapse"'),
        f"<table:table-row-group>{ods_row(ONE)}</table:table-row-group>",
        f'<table:table-row-group table:display="false">{ods_row(ONE)}</table:table-row-group>',
        ods_row(ONE),
        ods_row(ONE, 'table:style-name="flat"'),
        ods_row(ods_cell(""), 'table:number-rows-repeated="4000000000" table:visibility="collapse"'),
    ]
    assert only_sheet(ods_sheet("".join(rows), flat)).hidden == {1, 2, 4, 6}


def test_rows_and_cells_need_no_address():
    data = by_openpyxl(Page([["a", 1], ["b", "#N/A"]], hidden_lines=(2,)))
    for address in (b"1", b"2", b"A1", b"B1", b"A2", b"B2"):
        data = replaced(data, SHEET, b' r="%b"' % address, b"")
    sheet = only_sheet(data)
    assert (sheet.hidden, sheet.rows[1].cells[1].address) == ({2}, "B2")


@pytest.mark.parametrize("write", WRITERS)
def test_a_merged_value_goes_down_into_empty_cells_of_rows_that_hold_something(write):
    rows = [["Title", "", ""], ["a", 5, ""], ["b", "", ""], ["", "", ""], ["c", 7, ""], ["d", "", ""], ["e", "", 1]]
    sheet = only_sheet(write(Page(rows, merged=[(0, 0, 0, 2), (1, 1, 5, 2)])))
    expected = [["Title", "", ""], ["a", 5, ""], ["b", 5, ""], ["c", 7, ""], ["d", 5, ""], ["e", "", 1]]
    assert [row.cells for row in sheet.rows] == expected
    assert sheet.merged == {(3, 1), (6, 1)}


@pytest.mark.parametrize("write", WRITERS)
def test_an_empty_merged_range_fills_nothing(write):
    assert not only_sheet(write(Page([["a", ""], ["b", ""], ["c", 1]], merged=[(0, 1, 1, 1), (0, 9, 2, 9)]))).merged


def test_a_huge_merged_range_costs_only_the_rows_that_exist():
    data = by_openpyxl(Page([["a", 5], ["b", ""]], merged=[(0, 1, 1, 1)]))
    assert only_sheet(replaced(data, SHEET, b'ref="B1:B2"', b'ref="B1:XFD1048576"')).merged == {(2, 1)}


def test_text_that_is_struck_through_marks_its_row_in_the_other_formats():
    style = '<style:text-properties style:text-line-through-style="solid"/>'
    style = f'<style:style style:name="gone" style:family="table-cell">{style}</style:style>'
    cells = (ods_cell(f'office:value-type="string" table:style-name="{name}"', "a") for name in ("kept", "gone"))
    assert only_sheet(ods_sheet("".join(map(ods_row, cells)), style)).hidden == {2}
    book = xlwt.Workbook()
    sheet, struck = book.add_sheet("stops"), xlwt.easyxf("font: struck_out on")
    sheet.write(0, 0, "a"), sheet.write(0, 1, "", struck), sheet.write(1, 0, "a", struck)
    book.save(data := io.BytesIO())
    assert only_sheet(data.getvalue()).hidden == {2}
