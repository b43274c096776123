import pytest
from stop_samples import as_workbook, save

from minlat.io.tables.sheets import is_workbook, text_sheet, workbook_sheets
from minlat.io.text import decode, read_bytes


def read_rows(path):
    data = read_bytes(path)
    return (workbook_sheets(data, "sheet")[0] if is_workbook(data) else text_sheet(decode(data, "sheet"), "sheet")).rows


@pytest.mark.parametrize(
    ("content", "rows"),
    [
        ("a;b\n\n1,5; 2,5\n", [(1, ["a", "b"]), (3, ["1,5", "2,5"])]),
        ("a,b\n1,x;y\n2,x;y\n", [(1, ["a", "b"]), (2, ["1", "x;y"]), (3, ["2", "x;y"])]),
        ("sep=|\na,b|c\n", [(2, ["a,b", "c"])]),
        ("stop\nCare home\n", [(1, ["stop"]), (2, ["Care home"])]),
        ("0  5\n7  0\n", [(1, ["0", "5"]), (2, ["7", "0"])]),
        (as_workbook(first=[], second=[[], ["007 ", 7.0, 0.5]]), [(2, ["007", 7, 0.5])]),
    ],
)
def test_rows_keep_their_line(tmp_path, content, rows):
    assert read_rows(save(tmp_path, "sheet", content)) == rows
