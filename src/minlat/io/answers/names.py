"""Make vehicles' names fit to be those of files and of worksheets."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from itertools import count

VEHICLE = "{vehicle}"  # in a file's name, it asks for a file for each vehicle
LONGEST_FILE, LONGEST_SHEET = 50, 31  # characters. The second is Excel's limit, in which an emoji counts twice
_DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)[0-9¹²³]", re.IGNORECASE)  # Windows opens these in any folder


def file_names(titles: Iterable[str]) -> list[str]:
    """With no dot or slash, so none can leave its folder, hide, or change its extension."""

    def clean(title: str) -> str:
        kept = (each if unicodedata.category(each)[0] in "LMN" or each in " -" else "_" for each in title)
        name = " ".join("".join(kept).split())[:LONGEST_FILE].strip(" -")
        return f"{name}_" if _DEVICES.fullmatch(name) else name

    return _distinct(titles, clean, (), lambda name, number: f"{name} ({number})")


def sheet_names(titles: Iterable[str], taken: Iterable[str]) -> list[str]:
    def cut(name: str, most: int) -> str:
        return name.encode("utf-16-le")[: 2 * most].decode("utf-16-le", "ignore").strip("' ")

    def clean(title: str) -> str:
        kept = ("_" if each in "[]:*?/\\" or not each.isprintable() else each for each in title)
        return cut("".join(kept).replace("_x", "_ x"), LONGEST_SHEET)  # _x0041_ is how the format escapes an A

    return _distinct(titles, clean, (*taken, "History"), lambda name, k: f"{cut(name, LONGEST_SHEET - 8)} ({k})")


def _distinct(
    titles: Iterable[str], clean: Callable[[str], str], taken: Iterable[str], numbered: Callable[[str, int], str]
) -> list[str]:
    """Neither Excel nor most file systems tell names apart by their case, or by how an accent is encoded."""
    used, names = {name.casefold() for name in taken}, []
    for title in titles:
        name = base = clean(unicodedata.normalize("NFC", title)) or "Vehicle"
        for number in count(2):
            if name.casefold() not in used:
                break
            name = numbered(base, number)
        used.add(name.casefold())
        names.append(name)
    return names
