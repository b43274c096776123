"""Open an input file, and turn its bytes into text however it was saved."""

import codecs
import gzip
import io
import os
import re
import zlib
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from pathlib import PurePath

from minlat import limits
from minlat.errors import InputError, warn
from minlat.model import checks

_CHUNK = 2**20
_SAMPLE_CELLS = 10_000
_CELL = re.compile(rb'[^,;\t\r\n"<>]+')  # none of these bytes is ever part of a longer character
_XML_DECLARATION = re.compile(rb"\s*<\?xml\s[^>]*>")
# What spreadsheets save. Offered the rare code pages too, chardet misreads more small sheets.
_ENCODINGS = (
    *("utf-8", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be"),
    *(f"cp{page}" for page in (*range(1250, 1259), 850, 852, 866, 874, 932, 949)),
    *("big5", "euc-jp", "gb18030", "iso8859-2", "koi8-r", "mac-roman"),
)
# Western names have few accents, and chardet's first choice misreads one small sheet in 8. These odds leave one in 20.
_WESTERN_ODDS = 2


@dataclass(frozen=True)
class Upload:
    """A file that is held in memory. Its name is for messages: it is no path, and nothing is looked for beside it."""

    name: str
    data: bytes = field(repr=False)

    def __str__(self) -> str:
        return self.name


File = str | os.PathLike[str] | Upload
FILE_TYPES = (str, os.PathLike, Upload)  # for isinstance


def checked_file(what: str, file: object) -> str | Upload:
    return file if isinstance(file, Upload) else checks.path_text(what, file)


def name_of(file: File) -> str:
    return file.name if isinstance(file, Upload) else os.fspath(file)


def can_reread(file: File) -> bool:
    """A pipe cannot be read twice."""
    return isinstance(file, Upload) or os.path.isfile(os.path.expanduser(file))


def is_same_file(first: object, second: object) -> bool:
    if isinstance(first, Upload) and isinstance(second, Upload):
        return first.data == second.data
    if isinstance(first, str | os.PathLike) and isinstance(second, str | os.PathLike):
        with suppress(OSError, ValueError):
            return os.path.samefile(os.path.expanduser(first), os.path.expanduser(second))
    return False


def suffix_of(source: File) -> str:
    """A file's extension in lower case, under any .gz."""
    return PurePath(name_of(source).lower().removesuffix(".gz")).suffix


def stem_of(source: str) -> str:
    return PurePath(source.removesuffix(".gz")).stem


def read_text(path: File) -> str:
    return decode(read_bytes(path), name_of(path))


def read_bytes(path: File) -> bytes:
    """The file's content, unpacked if it is gzipped."""
    if isinstance(path, Upload):
        return unpacked(path.data, path.name)
    source = checks.path_text("the file to read", path)
    path = os.path.expanduser(source)  # no shell has done so for Python callers, or on Windows
    if os.path.isdir(path):
        raise InputError(f"{source}: this is a folder. Name a file.")
    try:
        with open(path, "rb") as file:
            limits.check_file(os.fstat(file.fileno()).st_size, source)
            data = _read_within_limit(file, source)
    except FileNotFoundError:
        raise InputError(f"{source}: there is no such file. Check the name and the folder.") from None
    except OSError as error:
        raise InputError(f"{source}: the file cannot be read ({error.strerror}).") from None
    return unpacked(data, source)


def unpacked(data: bytes, source: str) -> bytes:
    """As they are, unless they are gzipped."""
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        return _unpacked(data, source)
    except (OSError, EOFError, zlib.error):
        raise InputError(f"{source}: the gzipped file is damaged or cut short. Copy or download it again.") from None


def decode(data: bytes, source: str) -> str:
    """The text, with no byte-order mark and with "\\n" for every line end."""
    try:
        # Trying UTF-8 takes less time than importing chardet, which may also take plain ASCII for an escaped code.
        text = _trimmed(data.decode())
    except UnicodeDecodeError:
        text = None
    if text is None or "\0" in text:
        text = _detected(data, source)
    if "\r" not in text:
        return text
    return re.sub("\r\r*\n?", lambda ends: "\n" if ends[0][-1] == "\n" else "\n" * len(ends[0]), text)


def _unpacked(data: bytes, source: str) -> bytes:
    """A first pass keeps nothing, so that a file past the limit costs no memory."""
    with gzip.GzipFile(fileobj=io.BytesIO(data)) as file:
        while file.read(_CHUNK):
            limits.check_unpacked(file.tell(), source)
        size = file.tell()
        file.seek(0)
        return file.read(size)


def _read_within_limit(file: io.BufferedIOBase, source: str) -> bytes:
    """A pipe does not tell its size beforehand."""
    content = io.BytesIO()
    while chunk := file.read(_CHUNK):
        limits.check_file(content.tell() + len(chunk), source)
        content.write(chunk)
    return content.getvalue()


def _trimmed(text: str) -> str:
    return text.lstrip("\ufeff").rstrip("\x1a\0")  # DOS ends a file with Ctrl-Z, and some tools pad with zeros


def _detected(data: bytes, source: str) -> str:
    encoding, is_stated = ("utf-8", True) if data.startswith(codecs.BOM_UTF8) else _encoding(data)
    try:
        text = _trimmed(data.decode(encoding)) if encoding else None
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(str(encoding), "replace").count("\n") + 1
        cause = f"this is not valid {str(encoding).upper()} text, so the file is damaged or cut short"
        raise InputError(f"{source}, line {line}: {cause}. Save it again as UTF-8.") from None
    if text is None or "\0" in text:
        raise InputError(
            f"{source}: this is not a text file, or it is damaged. Save it as plain text or CSV, in UTF-8."
        )
    if not is_stated and (first := re.search(r"[^\0-\x7f]\w{0,20}", text)):
        line = len(text[: first.end()].splitlines())
        word = re.split(r"\W", text[max(0, first.start() - 20) : first.start()])[-1] + first[0]
        warn(
            f"{source}, line {line}: the file is not UTF-8, so it was read as {encoding}, "
            f"which gives {word!r}. If that looks wrong, save it as UTF-8."
        )
    return text


def _encoding(data: bytes) -> tuple[str | None, bool]:
    """The encoding, or None if this is not text; and whether that is more than a guess."""
    import chardet

    end, declaration = len(data.rstrip(b"\0")), _XML_DECLARATION.match(data)
    if is_wide := data.find(0, 0, end) >= 0:
        sample = data[: end + -end % 4]  # without padding, but with the whole of its last character
    else:
        sample = (declaration[0] if declaration else b"") + _telling_cells(data)
    found = chardet.detect_all(
        sample, ignore_threshold=True, prefer_superset=True, include_encodings=None if declaration else _ENCODINGS
    )
    least = found[0]["confidence"] / _WESTERN_ODDS
    best = next((one for one in found if one["encoding"] == "Windows-1252" and one["confidence"] >= least), found[0])
    return best["encoding"], is_wide or best["mime_type"] == "text/xml"


def _telling_cells(data: bytes) -> bytes:
    """Those that are not ASCII. Given whole sheets, which are mostly digits, chardet misreads half the Western ones."""
    lines = (line for line in io.BytesIO(data) if not line.isascii())
    cells = (cell[0] for line in lines for cell in _CELL.finditer(line) if not cell[0].isascii())
    return b" ".join(islice(cells, _SAMPLE_CELLS)).rstrip(b"\x1a\0")
