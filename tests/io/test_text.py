import gzip

import pytest

from minlat import InputError, MinlatWarning, limits
from minlat.io import text

SAMPLE = "name,x\nCafé Żółw 東京,1\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_every_unicode_form_gives_the_same_text(encoding, mark, line_end):
    assert text.decode((mark + SAMPLE.replace("\n", line_end)).encode(encoding), "f") == SAMPLE


def test_a_code_page_is_read_and_the_guess_is_shown():
    with pytest.warns(MinlatWarning, match="f, line 2: .*Windows-1252.*'Café€'"):
        assert text.decode("name,x\r\nCafé€,1".encode("cp1252"), "f") == "name,x\nCafé€,1"


def test_gzip_is_known_by_its_content(tmp_path):
    (tmp_path / "stops").write_bytes(gzip.compress(SAMPLE.encode()))
    assert text.read_text(tmp_path / "stops") == SAMPLE


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (gzip.compress(SAMPLE.encode())[:-9], "damaged or cut short"),
        (SAMPLE.encode("utf-16")[:-1], "line 2: this is not valid UTF-16"),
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
