"""The KML inside a KMZ, which is a zip."""

import io
import zlib
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from minlat import limits
from minlat.errors import InputError, warn
from minlat.io.tables.cells import listing, quoted

# What a faulty zip file can raise.
_DAMAGE = (BadZipFile, EOFError, LookupError, OSError, OverflowError, RuntimeError, ValueError, zlib.error)
_WORKBOOK_PARTS = {"[Content_Types].xml", "content.xml"}


def unpacked(data: bytes, source: str) -> bytes | None:
    """The main KML: doc.kml, or else the first. None if this is no zip, or not one of KML."""
    if not data.startswith(b"PK"):
        return None
    try:
        archive = ZipFile(io.BytesIO(data))
    except _DAMAGE:
        return None
    with archive:
        members = sorted(filter(_is_kml, archive.infolist()), key=lambda member: member.filename.lower() != "doc.kml")
        if not members or _WORKBOOK_PARTS.intersection(archive.namelist()):
            return None
        content = _content(archive, members[0], source)
    if others := [member.filename for member in members[1:]]:
        main = quoted(members[0].filename)
        warn(f"{source}: {main} was read, and not {listing(others, 3)}. To read another, unzip the file and name it.")
    return content


def _is_kml(member: ZipInfo) -> bool:
    """macOS adds a hidden twin of each file that it zips."""
    return member.filename.lower().endswith(".kml") and not member.filename.rpartition("/")[2].startswith("._")


def _content(archive: ZipFile, member: ZipInfo, source: str) -> bytes:
    """Only for deflate does `read` keep to the size that it is given, which a zip may understate."""
    limits.check_unpacked(member.file_size, source)
    if member.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
        raise InputError(f"{source}: this KMZ is packed in an unusual way. Unzip it, and name the .kml file.")
    try:
        with archive.open(member) as file:
            return file.read(member.file_size + 1)
    except _DAMAGE:
        raise InputError(f"{source}: this KMZ is damaged, or has a password. Export it again.") from None
