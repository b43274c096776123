# ruff: noqa: RUF001
import gzip

import pytest

from minlat import InputError, MinlatWarning, limits
from minlat.io import text

SAMPLE = "name,x\nCafé Żółw 東京,1\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("padding", ["", "\0" * 50])
def test_every_unicode_form_gives_the_same_text(encoding, mark, line_end, padding):
    assert text.decode((mark + SAMPLE.replace("\n", line_end) + padding).encode(encoding), "f") == SAMPLE


def test_a_code_page_is_read_and_the_guess_is_shown():
    with pytest.warns(MinlatWarning, match="f, line 2: .*Windows-1252.*'Café'"):
        assert text.decode("name,x\r\nCafé€,1".encode("cp1252"), "f") == "name,x\nCafé€,1"


def sheet(names):
    return "name;lat;lon\n" + "".join(f"{name};5{row},125;1{row},5\n" for row, name in enumerate(names.split(",")))


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        *(("Łódź,Gdańsk,Częstochowa,Świnoujście", encoding) for encoding in ("cp1250", "iso8859-2", "cp852")),
        ("Plzeň,České Budějovice,Třebíč", "cp1250"),
        *(("Склад,Москва,Нижний Новгород", encoding) for encoding in ("cp1251", "koi8-r", "cp866")),
        ("İstanbul,Eskişehir,Muğla,Kadıköy", "cp1254"),
        ("Αθήνα,Θεσσαλονίκη,Πάτρα", "cp1253"),
        *(("倉庫,東京駅,さくら商店", encoding) for encoding in ("cp932", "euc-jp")),
        *(("Köln,Gießen,Düsseldorf", encoding) for encoding in ("cp1252", "cp850")),
        ("Dépôt,Besançon,Nîmes,Crèche", "cp1252"),
        ("Almacén,Málaga,A Coruña,León", "cp1252"),
        ("Armazém,São Paulo,Conceição", "cp1252"),
        ("Tromsø,Ålesund,Bærum,Västerås", "cp1252"),
    ],
)
@pytest.mark.parametrize("end", [b"", b"\x1a", b"\0" * 50])
def test_a_small_sheet_in_a_code_page(names, encoding, end):
    with pytest.warns(MinlatWarning, match="not UTF-8"):
        assert text.decode(sheet(names).encode(encoding) + end, "f") == sheet(names)


def test_the_first_accent_may_come_late():
    late = "Yard;50,1;10,5\n" * 100_000 + sheet("Łódź,Gdańsk,Częstochowa")
    assert text.decode(late.encode(), "f") == late
    with pytest.warns(MinlatWarning, match="line 100002: .*'Łódź'"):
        assert text.decode(late.encode("cp1250"), "f") == late


@pytest.mark.parametrize("content", ["id\n~{ab~}\n", "id\n+AGEAYgBj-\n", "é", "a\x01\x02,ß\n", "# coding: cp1251\né"])
def test_valid_utf8_is_never_taken_for_anything_else(content):
    assert text.decode(content.encode(), "f") == content


def test_gzip_is_known_by_its_content(tmp_path):
    (tmp_path / "stops").write_bytes(gzip.compress(SAMPLE.encode()))
    assert text.read_text(tmp_path / "stops") == SAMPLE


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (gzip.compress(SAMPLE.encode())[:-9], "damaged or cut short"),
        (SAMPLE.encode("utf-16")[:-1], "line 2: this is not valid UTF-16"),
        (SAMPLE.encode("utf-8-sig") + b"\xe9,2", "line 3: this is not valid UTF-8"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
        (gzip.compress(b"1" * 1001), "larger than the limit"),
    ],
)
def test_an_unreadable_file_is_refused(tmp_path, monkeypatch, content, cause):
    monkeypatch.setattr(limits, "LARGEST_UNPACKED", 1000)
    (tmp_path / "stops").write_bytes(content)
    with pytest.raises(InputError, match=f"stops.*{cause}"):
        text.read_text(tmp_path / "stops")


@pytest.mark.parametrize(("name", "cause"), [("absent", "no such file"), (".", "folder")])
def test_a_path_that_is_no_file_is_refused(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        text.read_bytes(tmp_path / name)
