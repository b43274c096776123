"""Open an input file, and turn its bytes into text however it was saved."""

import codecs
import gzip
import io
import os
import re
import zlib
from contextlib import suppress
from pathlib import PurePath

from minlat import limits
from minlat.errors import InputError, warn
from minlat.model import checks

_CHUNK = 2**20

# UTF-32 first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)


def is_same_file(first: object, second: object) -> bool:
    if isinstance(first, str | os.PathLike) and isinstance(second, str | os.PathLike):
        with suppress(OSError, ValueError):
            return os.path.samefile(os.path.expanduser(first), os.path.expanduser(second))
    return False


def suffix_of(source: str) -> str:
    """A file's extension in lower case, under any .gz."""
    return PurePath(source.lower().removesuffix(".gz")).suffix


def stem_of(source: str) -> str:
    return PurePath(source.removesuffix(".gz")).stem


def read_text(path: str | os.PathLike[str]) -> str:
    return decode(read_bytes(path), os.fspath(path))


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    """The file's content, unpacked if it is gzipped."""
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
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        return _unpacked(data, source)
    except (OSError, EOFError, zlib.error):
        raise InputError(f"{source}: the gzipped file is damaged or cut short. Copy or download it again.") from None


def decode(data: bytes, source: str) -> str:
    """The text, with no byte-order mark and with "\\n" for every line end."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked_wide(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            line = data[: error.start].decode(encoding).count("\n") + 1
            cause = f"this is not valid {encoding.upper()} text, so the file is damaged or cut short"
            raise InputError(f"{source}, line {line}: {cause}. Save it again as UTF-8.") from None
        text = _from_code_page(data, source, error.start)
    text = text.lstrip("\ufeff").rstrip("\x1a\0")  # DOS ends a file with Ctrl-Z, and some tools pad with zeros
    if "\0" in text:
        raise InputError(f"{source}: this is not a text file. Save it as plain text or CSV, in UTF-8.")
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


def _unmarked_wide(data: bytes) -> str | None:
    """UTF-16 or UTF-32, told by where the zero bytes of digits and separators fall."""
    sample = data[:4096].rstrip(b"\0")
    zeros = [sample[offset::4].count(0) / max(1, len(sample[offset::4])) for offset in range(4)]
    if min(zeros[2:]) > 0.9 and zeros[0] < 0.1:
        return "utf-32-le"
    if min(zeros[:2]) > 0.9 and zeros[3] < 0.1:
        return "utf-32-be"
    even, odd = (zeros[0] + zeros[2]) / 2, (zeros[1] + zeros[3]) / 2
    if max(even, odd) > 0.25 and min(even, odd) < 0.05:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _from_code_page(data: bytes, source: str, first: int) -> str:
    """A file does not say which code page it is in. Digits read the same in all, so only names can suffer."""
    try:
        text = data.decode("cp1252")
    except UnicodeDecodeError:
        text = data.decode("latin-1")
    if "\0" not in text.rstrip("\0"):
        line = len(data[: first + 1].splitlines())
        word = re.split(r'[\s,;"]', text[max(0, first - 20) : first])[-1]
        word += re.split(r'[ \t\r\n,;"]', text[first : first + 20])[0]
        warn(
            f"{source}, line {line}: the file is not UTF-8, so it was read as Western European (Windows-1252), "
            f"which gives {word!r}. If that looks wrong, save it as UTF-8."
        )
    return text
