"""Make vehicles' names fit to be those of files and of worksheets."""

import hashlib
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import count

from pathvalidate import sanitize_filename

VEHICLE = "{vehicle}"  # in a file's name, it asks for a file for each vehicle
DRIVERS_FORMATS = (".html", ".gpx")
LONGEST_FILE, LONGEST_SHEET = 50, 31  # characters. The second is Excel's limit, in which an emoji counts twice
# Legal in a file's name, but a first dot hides the file, a first dash reads as an option, and a tilde leads our code.
_AWKWARD = re.compile(r"^[.-]|~")


def file_names(titles: Mapping[str, str]) -> list[str]:
    """A name for each vehicle's file, from the vehicles' titles by their ids.

    A title that has to be changed, or that a disk would take for another's, gains a code made from the id. So no name
    depends on a vehicle's place in the fleet, and none passes to another vehicle when its own is gone.
    """
    spelt = {vehicle: composed(title) for vehicle, title in titles.items()}
    uses, names = Counter(map(caseless, spelt.values())), []
    for vehicle, title in spelt.items():
        shown = "".join(each if each.isprintable() else "_" for each in title[:LONGEST_FILE])
        name = sanitize_filename(_AWKWARD.sub("_", shown), "_", fs_encoding="utf-8") or "Vehicle"
        names.append(name if name == title and uses[caseless(title)] == 1 else f"{name}~{code_of(vehicle)}")
    return names


def composed(name: str) -> str:
    """A disk may list an accent apart from its letter."""
    return unicodedata.normalize("NFC", name)


def caseless(name: str) -> str:
    """Neither Excel nor most file systems tell names apart by their case, or by how an accent is encoded."""
    return composed(name).casefold()


def code_of(text: str) -> str:
    return hashlib.sha256(text.encode(errors="surrogatepass")).hexdigest()[:8]


def sheet_names(titles: Iterable[str], taken: Iterable[str]) -> list[str]:
    """Those that clash get a number. A workbook is replaced whole, and each sheet is headed by its vehicle's title."""
    used, names = set(map(caseless, (*taken, "History"))), []
    for title in titles:
        spelt = composed(title)
        kept = "".join("_" if each in "[]:*?/\\" or not each.isprintable() else each for each in spelt)
        name = base = _cut(kept.replace("_x", "_ x"), LONGEST_SHEET) or "Vehicle"  # the format escapes A as _x0041_
        for number in count(2):
            if caseless(name) not in used:
                break
            name = f"{_cut(base, LONGEST_SHEET - 8)} ({number})"
        used.add(caseless(name))
        names.append(name)
    return names


def _cut(name: str, most: int) -> str:
    return name.encode("utf-16-le")[: 2 * most].decode("utf-16-le", "ignore").strip("' ")
