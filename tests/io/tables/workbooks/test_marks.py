import datetime

import pytest
from workbook_builders import WRITERS, Page, cells_of, ods_cell, ods_row, ods_sheet, ods_time_style

from minlat import InputError
from minlat.io.tables.cells import ErrorCell, ShortTime

FIVE = 'office:value-type="time" office:time-value="PT05H00M00S"'


@pytest.mark.parametrize("write", WRITERS)
def test_an_error_has_its_text_and_address_even_past_the_last_value(write):
    rows = cells_of(write(Page([[""], ["", "a", "#N/A"], ["", "", "", "#DIV/0!"]])))
    assert rows == [["", "a", "#N/A", ""], ["", "", "", "#DIV/0!"]]
    assert [cell.address for row in rows for cell in row if type(cell) is ErrorCell] == ["C2", "D3"]


@pytest.mark.parametrize(
    ("attributes", "shown", "kind"),
    [
        ('table:formula="of:=SQRT(-1)" office:value-type="float" office:value="0"', "Err:502", ErrorCell),
        ('office:value-type="error"', "#REF!", ErrorCell),
        ('office:value-type="string"', "#N/A", str),
        ('table:formula="of:=A9" office:value-type="string"', "#12", str),
    ],
)
def test_errors_as_other_programs_write_them_in_an_ods(attributes, shown, kind):
    [[cell]] = cells_of(ods_sheet(ods_row(ods_cell(attributes, shown))))
    assert (type(cell), cell) == (kind, shown)


def repeated_error(rows, columns):
    cell = ods_cell(f'table:number-columns-repeated="{columns}" office:value-type="error"', "#N/A")
    return ods_sheet(ods_row(cell, f'table:number-rows-repeated="{rows}"'))


def test_each_repeat_of_an_error_has_its_own_address():
    assert [[cell.address for cell in row] for row in cells_of(repeated_error(2, 2))] == [["A1", "B1"], ["A2", "B2"]]


@pytest.mark.parametrize(("rows", "columns"), [(10**12, 1), (2 * 10**6, 1), (10**5, 400)])
def test_repeats_are_limited(rows, columns):
    with pytest.raises(InputError, match="limit of"):
        cells_of(repeated_error(rows, columns))


def test_values_repeated_past_the_last_row_are_refused():
    row = ods_row(ods_cell('office:value-type="float" office:value="1"'), 'table:number-rows-repeated="2000000"')
    with pytest.raises(InputError, match="more rows than the limit"):
        cells_of(ods_sheet(row))


@pytest.mark.parametrize("write", WRITERS)
@pytest.mark.parametrize(
    ("code", "is_short"),
    [
        ("h:mm", True),
        ("h:mm AM/PM", True),
        ('hh"hrs"mm', True),
        ("h:mm:ss", False),
        ("mm:ss", False),
        ("[h]:mm", False),
    ],
)
def test_a_time_of_day_that_shows_no_seconds_is_short(write, code, is_short):
    [[_, cell]] = cells_of(write(Page([["a", datetime.time(5)]], time_format=code)))
    assert cell in (datetime.time(5), datetime.timedelta(hours=5))
    assert isinstance(cell, ShortTime) == is_short


def test_a_time_in_an_ods_takes_the_format_of_its_column_or_else_goes_by_its_text():
    columns = '<table:table-column table:number-columns-repeated="2"/>'
    columns += '<table:table-column table:default-cell-style-name="child"/>'
    child = '<style:style style:name="child" style:family="table-cell" style:parent-style-name="time"/>'
    cells = ods_cell(FIVE, "05:00") + ods_cell(FIVE, "05:00:00") + ods_cell(FIVE) * 2
    [row] = cells_of(ods_sheet(columns + ods_row(cells), child, ods_time_style("h:mm")))
    assert [isinstance(cell, ShortTime) for cell in row] == [True, False, True, False]
