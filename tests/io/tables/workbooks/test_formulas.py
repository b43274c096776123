import struct

import pytest
from stop_samples import save
from workbook_builders import (
    SHEET,
    WRITERS,
    Page,
    by_xlsxwriter,
    by_xlwt,
    cells_of,
    ods_cell,
    ods_row,
    ods_sheet,
    replaced,
)

from minlat import InputError, read
from minlat.io.tables.workbooks.formulas import UncalculatedCell

ZERO = 'office:value-type="float" office:value="0"'
XLWT_BLANK = b"\x03\0\0\0\0\0\xff\xff\0\0"  # a formula's stored value, and its flags


def flagged(data):
    return {cell.address: cell for row in cells_of(data) for cell in row if isinstance(cell, UncalculatedCell)}


def with_results(*results, mode="auto"):
    def fill(book, sheet):
        book.set_calc_mode(mode)
        for row, result in enumerate(results):
            sheet.write(row, 0, "a")
            sheet.write_formula(row, 1, "=C9<D9", None, result)

    return by_xlsxwriter(fill)


def as_calculated(data):
    return replaced(data, "xl/workbook.xml", b' fullCalcOnLoad="1"', b"")


@pytest.mark.parametrize("write", WRITERS)
def test_a_formula_with_no_value_names_its_cell_and_the_cure(write):
    found = flagged(write(Page([["a", "b", "c"], ["x", 2, 3, "=B2*C2"]])))
    assert found == {"D2": "=B2*C2"}
    assert "cell D2 that was never calculated" in found["D2"].complaint
    assert "recalculate it and save it" in found["D2"].complaint


@pytest.mark.parametrize("mode", ["auto", "manual"])
def test_zero_for_every_formula_is_a_placeholder(mode):
    assert flagged(with_results(0, 0, mode=mode)) == {"B1": "=C9<D9", "B2": "=C9<D9"}


@pytest.mark.parametrize("other", [20, "text", False, "#N/A"])
def test_zero_is_a_result_if_the_writer_was_given_others(other):
    assert not flagged(with_results(0, "", other))


def test_a_result_on_another_sheet_counts():
    def fill(book, sheet):
        sheet.write_formula("A1", "=1-1", None, 0)
        book.add_worksheet().write_formula("A1", "=1+1", None, 2)

    assert cells_of(by_xlsxwriter(fill), "stops") == [[0]]


def test_a_calculated_xlsx_may_give_only_zero_and_empty_text():
    data = replaced(as_calculated(with_results(0, "gap")), SHEET, b"<v>gap</v>", b"<v></v>")
    assert cells_of(data) == [["a", 0], ["a", ""]]


def test_a_formula_added_to_a_calculated_xlsx_is_found():
    data = replaced(as_calculated(with_results(0, 7)), SHEET, b"<f>C9&lt;D9</f><v>7</v>", b'<f t="shared" si="0"/>')
    assert flagged(data) == {"B2": "=..."}


def test_an_array_formula_covers_its_range():
    assert list(flagged(by_xlsxwriter(lambda _, sheet: sheet.write_array_formula("A1:A2", "{=B1:B2}")))) == ["A1", "A2"]


@pytest.mark.parametrize(
    ("attributes", "shown", "is_flagged"),
    [
        ("", None, True),
        ('office:value-type="float"', "", True),
        (ZERO, None, True),
        (ZERO, "0", False),
        ("", "", False),
        ('office:value-type="string" office:string-value=""', None, False),
        ('office:value-type="float" office:value="6"', None, False),
    ],
)
def test_formulas_of_an_ods(attributes, shown, is_flagged):
    cells = ods_cell(ZERO) + ods_cell(f'table:formula="of:=SUM([.B2:.C2])*[.$D2]" {attributes}', shown)
    assert flagged(ods_sheet(ods_row(cells))) == ({"B1": "=SUM(B2:C2)*$D2"} if is_flagged else {})


@pytest.mark.parametrize(("value", "flags", "expected"), [(0, 3, ["B1", "C1"]), (0, 0, []), (6, 3, [])])
def test_numbers_stored_for_formulas_of_an_xls(value, flags, expected):
    data = by_xlwt(Page([["a", "=1-1", "=2-2"]])).replace(XLWT_BLANK, struct.pack("<dH", value, flags), 1)
    assert list(flagged(data)) == expected


def test_an_xls_that_a_spreadsheet_calculated_may_give_only_empty_text():
    data = by_xlwt(Page([["a", '=""']]))
    author = data.index(struct.pack("<HH", 0x5C, 112))
    calculated_by = struct.pack("<HHIIHH", 0x1C1, 8, 0x1C1, 101716, 0x5C, 100)
    assert cells_of(data[:author] + calculated_by + data[author + len(calculated_by) :]) == [["a", ""]]


@pytest.mark.parametrize("write", WRITERS)
def test_formulas_that_are_not_used_break_nothing(tmp_path, write):
    link = '=HYPERLINK("a";"b")'
    rows = [
        ["name", "x", "y", "demand", "link"],
        ["Yard", 0, 0, 0, link],
        ["A", 1, 1, "=B3*2", link],
        ["", "", "", "=B4*2", link],
        ["", "=SUM(B2:B4)", "", "", ""],
    ]
    path = save(tmp_path, "book", write(Page(rows)))
    assert read(path).ids == ("Yard", "A")
    with pytest.raises(InputError, match="cell D3 that was never calculated"):
        read(path, capacity=5)


@pytest.mark.parametrize("write", WRITERS)
def test_a_stop_made_only_of_formulas_is_kept(write):
    assert list(flagged(write(Page([["x", "y"], [0, 0], ["=A2+1", "=B2+1"]])))) == ["A3", "B3"]
