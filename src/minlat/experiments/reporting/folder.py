"""The report's own files: their names, and the list by which a later report knows them from other people's."""

import json
import re
import unicodedata
from itertools import chain, count
from pathlib import Path

from minlat.errors import InputError
from minlat.io.text import read_text
from minlat.io.write import replace_file

SUBFOLDER = "report"
INDEX = "files.json"
FORMAT = 1
LONGEST_STEM = 60  # Windows allows a whole path 260 characters
_OUR_NAME = re.compile(r"[a-z0-9-]+\.[a-z]+")


class Files:
    """Gathers the files for the subfolder, and then writes them."""

    def __init__(self, folder: Path) -> None:
        self._place = folder / SUBFOLDER
        self._contents: dict[str, bytes] = {}
        self._stems: set[str] = set()

    def add(self, wish: str, **contents: bytes) -> dict[str, str]:
        """Keep a file for each extension given, and return their paths from the folder of runs.

        `wish` starts with a word of ours, so that no name is a Windows device such as CON.
        """
        plain = unicodedata.normalize("NFKD", wish).encode("ascii", "ignore").decode().lower()
        base = "-".join(re.findall("[a-z0-9]+", plain))[:LONGEST_STEM]
        stem = next(stem for stem in chain([base], (f"{base}-{n}" for n in count(2))) if stem not in self._stems)
        self._stems.add(stem)
        self._contents |= {f"{stem}.{extension}": data for extension, data in contents.items()}
        return {extension: f"{SUBFOLDER}/{stem}.{extension}" for extension in contents}

    def save(self) -> None:
        """Write them all, and remove those of an earlier report that this one does not have."""
        earlier, names = self._listed(), set(self._contents)
        try:
            self._place.mkdir(exist_ok=True)
            for name in sorted(names - earlier):
                if (path := self._place / name).exists():
                    raise InputError(f"{path}: the report needs this name, but did not write this file. Move it away.")
            self._list(earlier | names)  # first, so that an interrupted report leaves no file that it would disown
            for name, data in self._contents.items():
                replace_file(self._place / name, data)
            for name in earlier - names:
                (self._place / name).unlink(missing_ok=True)
        except OSError as error:
            cure = "Move it away, or close the program that has it open."
            raise InputError(f"{error.filename}: the report cannot be written here: {error.strerror}. {cure}") from None
        self._list(names)

    def _listed(self) -> set[str]:
        index = self._place / INDEX
        if not index.exists():
            return set()
        try:
            stored = json.loads(read_text(index))
            if stored["format"] == FORMAT and all(map(_OUR_NAME.fullmatch, stored["files"])):
                return set(stored["files"])
        except (ValueError, TypeError, KeyError):
            pass
        raise InputError(f"{index}: this is not a list of files that this minlat wrote. Move {self._place} away.")

    def _list(self, names: set[str]) -> None:
        replace_file(self._place / INDEX, json.dumps({"format": FORMAT, "files": sorted(names)}, indent=1).encode())
