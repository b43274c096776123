import pytest
from workbook_builders import Page, by_ods_xml, by_openpyxl, by_xlwt, cells_of, only_sheet

from minlat import InputError, limits
from minlat.io.tables.sheets import workbook_sheets

pytestmark = pytest.mark.parametrize("write", [by_openpyxl, by_xlwt, by_ods_xml])
PAGES = [
    Page([["a"]], "Mon"),
    Page([["b"]], "Mon "),
    Page([["c"], ["#N/A"], ["d"]], "R&D", visible=False, hidden_lines=(3,)),
    Page([], "Blank"),
]


def test_without_a_name_the_visible_sheets_come(write):
    found = [(sheet.name, sheet.source) for sheet in workbook_sheets(write(*PAGES), "book")]
    assert found == [("Mon", "book, sheet 'Mon'"), ("Mon ", "book, sheet 'Mon '")]
    assert (only_sheet(write(PAGES[0])).name, only_sheet(write(PAGES[0])).source) == ("Mon", "book")


def test_an_exact_name_comes_first(write):
    assert cells_of(write(*PAGES), "Mon ") == [["b"]]


def test_a_hidden_sheet_can_be_named_in_any_case(write):
    sheet = only_sheet(write(*PAGES), " r&d ")
    assert (sheet.name, sheet.source, sheet.hidden) == ("R&D", "book, sheet 'R&D'", {3})
    assert sheet.rows[1].cells[0].address == "A2"


@pytest.mark.parametrize(
    ("name", "cause"), [("Tue", "no sheet named 'Tue'"), ("", "no sheet"), ("mon", "no sheet"), ("blank", "is empty")]
)
def test_a_refusal_lists_the_sheets(write, name, cause):
    with pytest.raises(InputError, match=f"{cause}.*'Mon', 'Mon ', 'R&D', 'Blank'"):
        only_sheet(write(*PAGES), name)


def test_limits_hold_for_the_named_sheet_only(write, monkeypatch):
    monkeypatch.setattr(limits, "MOST_CELLS", 2)
    assert cells_of(write(*PAGES), "Mon") == [["a"]]
    with pytest.raises(InputError, match=r"sheet 'R&D'.*limit of 2"):
        only_sheet(write(*PAGES), "R&D")
