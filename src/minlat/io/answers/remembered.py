"""The problem options as an answer stores them, and as they are taken back from one."""

import datetime
import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import fields
from numbers import Integral, Real
from pathlib import PurePath
from typing import Any, TypeGuard
from urllib.parse import urlsplit

import numpy as np

from minlat.errors import InputError
from minlat.io.options import TRAVEL_OPTIONS, ReadOptions, insisted
from minlat.io.tables.cells import listing, quoted
from minlat.io.text import FILE_TYPES, File, Upload, name_of
from minlat.questions import Choice, combined, decide, lasting, listed
from minlat.spelling import Blank, Offered, option

FIRST_SHEET = "Stops"
SHEET, ROW = "Reading", "Options"  # where our own workbook has them
NAMES = tuple(field.name for field in fields(ReadOptions) if field.name != "continued")
FILES = ("matrix", "fleet", "map", "layout", "places")


def stored(options: ReadOptions, source: Any) -> dict[str, Any]:
    """A path counts from the problem's folder, so that the files may move. An array or a list cannot be stored."""
    found = {name: _plain(getattr(options, name)) for name in NAMES if name not in FILES}
    found["geocoder"] = found["geocoder_rate"] = None  # a file never makes minlat contact a server
    found["answers"] = lasting(options.answers or {}) or None
    depots = [_depot(each) for each in options.depots]
    found["depot"] = depots if len(depots) > 1 else next(iter(depots), None)
    for name in (name for name in FILES if isinstance(getattr(options, name), FILE_TYPES)):
        found[name] = _path_from(source, getattr(options, name))
    if isinstance(options.places, str | os.PathLike) and not os.path.lexists(os.path.expanduser(options.places)):
        del found["places"]  # a new list, in which nothing was kept yet
    if options.osrm is not None:
        address = urlsplit(str(options.osrm).strip())
        found["osrm"] = f"{address.scheme}://{address.netloc.rpartition('@')[2]}"  # with no password or key
    return {name: found[name] for name in NAMES if found.get(name) is not None}


def _path_from(source: Any, file: File) -> str:
    if isinstance(file, Upload | Offered):  # whoever has the answer knows nothing of a service's folders
        return os.path.basename(str(file))
    with suppress(ValueError):  # on Windows, another drive has no relative path
        return PurePath(os.path.relpath(os.path.expanduser(file), folder_of(source))).as_posix()
    return os.path.expanduser(file)


def recalled(
    remembered: Any, given: Mapping[str, Any], source: Any, answer: File, *, is_file: bool = True
) -> dict[str, Any]:
    """The options of `answer` that are not overridden by those `given`, with the given ones over them.

    One that is no file is a Result of this very program, so its paths may lead anywhere.
    """
    if not are_plain(remembered):
        raise InputError(f'{answer}: its "options" are damaged. Remove them, and give the problem options yourself.')
    if unknown := remembered.keys() - NAMES:
        raise InputError(
            f"{answer}: it was solved with options that are unknown here: {listing(unknown)}. Upgrade minlat."
        )
    options = {name: value for name, value in remembered.items() if name not in FILES or name not in given}
    options = {name: value for name, value in options.items() if not name.startswith("geocoder")}
    sources = [name for name in TRAVEL_OPTIONS if name != "map"]
    only_locates = "map" in remembered and any(name in remembered for name in sources)
    if not insisted(given).isdisjoint(sources if only_locates else TRAVEL_OPTIONS):
        is_by_map = insisted(given).isdisjoint(sources)
        replaced = (*sources, "matrix_sheet", *["map"] * (not only_locates), *["profile", "closed"] * (not is_by_map))
        options = {name: value for name, value in options.items() if name not in replaced}
        if "matrix" not in given and isinstance(options.get("units"), dict):
            options["units"] = {of: unit for of, unit in options["units"].items() if of != "matrix"}
    if "osrm" in options and "osrm" not in given:
        server = quoted(options.pop("osrm"))
        evidence = f"it was solved with road times from {server}. A file never makes minlat contact a server."
        choices = [Choice("Ask this server again", {"osrm": Blank("URL")})]
        decide("straight-lines", name_of(answer), evidence, "Score it by straight lines", likelier=choices)
    if "fleet" in given and isinstance(options.get("ignore"), list):
        options["ignore"] = [rule for rule in options["ignore"] if rule != "fleet"]
    if "fleet" in given or "fleet" in str(given.get("ignore", options.get("ignore"))):
        options.pop("fleet", None)
    if "depots" in str(given.get("ignore")):
        options.pop("open_depots", None)
    for name in (name for name in FILES if name in options):
        options[name] = _found(name, str(options[name]), source, answer, is_file)
    return combined(options, given)


def _found(keyword: str, file: str, source: Any, answer: File, is_file: bool) -> str:
    """Anyone may have written an answer's file. So a path that leaves the two folders is not so much as looked at."""
    cause = f"it was solved with the {keyword} {quoted(file)}"
    if isinstance(answer, Upload):
        raise InputError(f"{answer}: {cause}. Give {option(keyword)} again.")
    folders = (folder_of(source), folder_of(answer))
    allowed = folders if isinstance(source, str | os.PathLike) else folders[1:]
    names = (file, os.path.basename(file))
    paths = [os.path.normpath(os.path.join(folder, name)) for folder in folders for name in names]

    def may_read(path: str) -> bool:
        return not is_file or all(_is_within(path, allowed, form) for form in (os.path.abspath, os.path.realpath))

    # A file of the same name stands in only for one that is known to be gone.
    is_known = may_read(paths[0])
    for path in paths if is_known else ():
        if may_read(path) and os.path.isfile(path):
            return path
    if is_known:
        raise InputError(f"{answer}: {cause}, which is not there. Say where it is now, with {option(keyword)}.")
    where = "An answer may name only files in its own folder or in the problem's"
    raise InputError(f"{answer}: {cause}. {where}, so give {option(keyword)} again.")


def _is_within(path: str, folders: Iterable[str], form: Callable[[str], str]) -> bool:
    with suppress(OSError, ValueError):  # as for a null character
        return any(PurePath(form(path)).is_relative_to(form(folder)) for folder in folders)
    return False


def folder_of(source: Any) -> str:
    return (os.path.dirname(os.path.expanduser(source)) if isinstance(source, str | os.PathLike) else "") or "."


def _plain(value: Any) -> Any:
    """What JSON can hold, from what may be NumPy's."""
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, Real):
        return int(value) if isinstance(value, Integral) else float(value)
    if isinstance(value, datetime.timedelta):  # pandas' own text for one cannot be read back
        return str(datetime.timedelta(seconds=value.total_seconds()))
    if isinstance(value, Mapping):
        return {key: _plain(each) for key, each in value.items()}
    return list(map(_plain, value)) if isinstance(value, list | tuple) or np.ndim(value) else str(value)


def _depot(given: Any) -> Any:
    """A place becomes text, since a list is of several depots."""
    return ",".join(map(str, plain)) if isinstance(plain := _plain(given), list) else plain


def are_plain(options: Any) -> TypeGuard[dict[str, Any]]:
    return isinstance(options, dict) and all(map(_is_plain, options.values()))


def _is_plain(value: Any) -> bool:
    groups = value.values() if isinstance(value, dict) else [value]
    return all(isinstance(part, str | int | float) for group in groups for part in listed(group))
