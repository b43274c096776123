import struct

import pytest
from workbook_builders import SHEET, Page, by_ods_xml, by_openpyxl, by_xlwt, only_sheet, replaced

from minlat import InputError
from minlat.io.tables.workbooks import xls
from minlat.questions import drafting

PAGE = Page([["a", 1], ["b", "#N/A"]])


@pytest.mark.parametrize(
    ("write", "member", "root"),
    [
        (by_openpyxl, SHEET, b"<worksheet"),
        (by_openpyxl, "xl/workbook.xml", b"<workbook "),
        (by_openpyxl, "xl/styles.xml", b"<styleSheet"),
        (by_ods_xml, "content.xml", b"<office:document-content"),
    ],
)
def test_a_document_type_is_refused(write, member, root):
    with pytest.raises(InputError, match="DOCTYPE"):
        only_sheet(replaced(write(PAGE), member, root, b"<!DOCTYPE a>" + root))


def test_a_table_that_never_ends_is_refused():
    with pytest.raises(InputError, match="not valid XML"):
        only_sheet(replaced(by_ods_xml(PAGE), "content.xml", b"</table:table>", b""))


def test_an_encrypted_ods_is_refused():
    data = replaced(by_ods_xml(PAGE), "META-INF/manifest.xml", b"<manifest/>", b"<manifest:encryption-data/>")
    with pytest.raises(InputError, match="without a password"):
        only_sheet(data)


@pytest.mark.parametrize("length", [8, 600, 2000])
def test_an_xls_that_is_cut_short_is_refused(length):
    with pytest.raises(InputError, match="cannot be read as a workbook"):
        only_sheet(by_xlwt(PAGE)[:length])


def test_a_loop_of_small_sectors_is_refused():
    data = bytearray(by_xlwt(PAGE))
    root, book = (data.index(name.encode("utf-16-le")) for name in ("Root Entry", "Workbook"))
    table = data.index(struct.pack("<3i", 1, 2, 3))  # of sectors, which xlwt fills in order
    struct.pack_into("<i", data, table, -2)  # sector 0 now stands alone,
    struct.pack_into("<ii", data, 60, 0, 1)  # as the table of small sectors,
    struct.pack_into("<i", data, 512, 0)  # in which the first leads to itself
    struct.pack_into("<ii", data, root + 116, 1, 4096 - 512)
    struct.pack_into("<ii", data, book + 116, 0, 100)
    with pytest.raises(ValueError, match="loop"):
        xls.finders(bytes(data))
    with pytest.raises(InputError):
        only_sheet(bytes(data))


def test_an_xls_that_only_calamine_can_read_is_asked_about(monkeypatch):
    monkeypatch.setattr(xls.xlrd, "open_workbook", lambda **_: 1 / 0)
    with pytest.raises(InputError, match="could not be looked for"):
        only_sheet(by_xlwt(PAGE))
    with drafting() as draft:
        draft.answer({"damaged": "yes"})
        assert only_sheet(by_xlwt(PAGE)).rows[0].cells == ["a", 1]
