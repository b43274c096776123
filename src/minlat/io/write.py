"""Write an answer in the format that its file's extension names: whole, or not at all."""

import os
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path

from minlat.atomic import write_whole
from minlat.errors import InputError
from minlat.io.answers.names import DRIVERS_FORMATS, VEHICLE
from minlat.io.text import is_same_file
from minlat.model.answer import with_warnings
from minlat.model.problem import Problem
from minlat.result import Result, Trade
from minlat.spelling import option
from minlat.views.canvas import check_result
from minlat.views.tracks import road_warnings

# Each is a function from a Result to bytes. Only the one in use is imported.
WRITERS = {
    ".csv": ("minlat.io.answers.csv", "as_csv"),
    ".customers.csv": ("minlat.io.answers.csv", "as_customers_csv"),
    ".xlsx": ("minlat.io.answers.xlsx", "as_xlsx"),
    ".html": ("minlat.views.page", "as_html"),
    ".png": ("minlat.views.picture", "as_png"),
    ".svg": ("minlat.views.picture", "as_svg"),
    ".geojson": ("minlat.io.answers.geojson", "as_geojson"),
    ".gpx": ("minlat.io.answers.gpx", "as_gpx"),
    ".json": ("minlat.io.answers.json", "as_json"),
    ".vroom.json": ("minlat.io.vroom.solution", "as_vroom"),
    ".sol": ("minlat.io.answers.sol", "as_sol"),
    ".tour": ("minlat.io.answers.tour", "as_tour"),
    ".lkh.tour": ("minlat.io.answers.tour", "as_lkh_tour"),
}
WITH_DISTANCES_AND_WARNINGS = (".html", ".xlsx")
TRADE_FORMATS = (".csv", ".png", ".svg")
WITH_VIOLATIONS = (".html", ".xlsx", ".json")


def write(result: Result | Trade, path: str | os.PathLike[str]) -> None:
    """Save `result` as .csv, .xlsx, .html, .png, .svg, .geojson, .gpx, .json, .sol or .tour, by its extension.

    A name that ends in .lkh.tour gets a fleet as LKH-3's single tour, and one in .vroom.json gets VROOM's solution
    format. One in .customers.csv gets the promises, for a mail merge.

    A file that is already there is replaced whole or not at all, but never one that the problem was read
    from.

    A name such as drivers/{vehicle}.html or {vehicle}.gpx gives each vehicle a file, with only its own stops. The
    files of an earlier plan under that name, in either format, are brought up to date or removed.

    A Trade is saved as a table in .csv, or as a plot in .png or .svg.
    """
    if isinstance(result, Trade):
        _write_trade(result, path)
        return
    check_result(result)
    check_destination(path, result.problem)
    with taking_turns([path]):
        write_among(result, path, [path])


@contextmanager
def taking_turns(paths: Sequence[str | os.PathLike[str]]) -> Iterator[None]:
    """Keep other runs out of the folders of these outputs. A single file needs no turn, since it is replaced whole."""
    for_drivers = [Path(path) for path in paths if _is_for_drivers(path)]
    if len(paths) < 2 and not for_drivers:
        yield
        return
    from minlat.io.answers.locks import locked

    for pattern in for_drivers:
        with suppress(OSError):  # writing there will tell the cause
            pattern.parent.expanduser().mkdir(exist_ok=True)
    with locked(Path(path).parent for path in paths):
        yield


def write_among(result: Result, path: str | os.PathLike[str], outputs: Sequence[str | os.PathLike[str]]) -> None:
    """Write one of a run's `outputs`, which have been checked, while the run is `taking_turns`."""
    if result.violations and (_is_for_drivers(path) or _extension(path) not in WITH_VIOLATIONS):
        cure = f"Only the dispatcher's {', '.join(WITH_VIOLATIONS)} can show that."
        raise InputError(f"{path}: it is not written, because the plan is not valid. {cure}")
    if _is_for_drivers(path):
        from minlat.io.answers.drivers import DriversFiles

        check_writable(path)
        DriversFiles(Path(path), result).update(map(Path, outputs))
        return
    replace_file(path, content_of(result, _extension(path)))


def content_of(result: Result, extension: str) -> bytes:
    if extension in WITH_DISTANCES_AND_WARNINGS:
        result = with_warnings(result, road_warnings(result))
    module, function = WRITERS[extension]
    return getattr(import_module(module), function)(result)


def check_destination(path: str | os.PathLike[str], problem: Problem) -> None:
    """Refuse, before any time is spent on solving, a file that could not or must not be written."""
    check_format(path, problem)
    _check_place(path, problem)


def check_format(path: str | os.PathLike[str], problem: Problem) -> None:
    """Only the name counts."""
    extension, cure = _extension_among(path, WRITERS), "Write .html, .csv or .xlsx instead."
    if extension in (".png", ".svg") and problem.positions is None:
        raise InputError(f"{path}: the stops have no coordinates, so there is no map to draw. {cure}")
    if extension in (".geojson", ".gpx") and not problem.places.geographic:
        name = "GPX" if extension == ".gpx" else "GeoJSON"
        raise InputError(f"{path}: {name} needs latitudes and longitudes, and these stops have none. {cure}")
    if extension == ".customers.csv" and problem.promise is None:
        raise InputError(
            f"{path}: it lists the customers' arrival windows. Give their length, as in {option('promise', '2h')}."
        )
    if _is_for_drivers(path) and extension not in DRIVERS_FORMATS:
        cure = "A workbook has a sheet for each without that."
        raise InputError(f"{path}: only {' and '.join(DRIVERS_FORMATS)} can be written for each vehicle. {cure}")


def check_trade_destination(path: str | os.PathLike[str], problem: Problem) -> None:
    _extension_among(path, TRADE_FORMATS)
    if _is_for_drivers(path):
        raise InputError(f"{path}: a trade is of the whole fleet. Leave {VEHICLE} out of its name.")
    _check_place(path, problem)


def _write_trade(trade: Trade, path: str | os.PathLike[str]) -> None:
    from minlat.io.answers.csv import guarded_csv
    from minlat.views.trade import Row, picture_of, rows_of

    check_trade_destination(path, trade["0%"].problem)
    kind = _extension(path)[1:]
    replace_file(path, guarded_csv([Row._fields, *rows_of(trade)]) if kind == "csv" else picture_of(trade, kind))


def _extension_among(path: str | os.PathLike[str], known: Collection[str]) -> str:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file to write, not {type(path).__name__}.")
    if (extension := _extension(path)) not in known:
        cause = f"cannot write {extension} files" if extension else "the name has no extension"
        raise InputError(f"{path}: {cause}. End it with one of {', '.join(known)}.")
    return extension


def _check_place(path: str | os.PathLike[str], problem: Problem) -> None:
    is_new = _is_for_drivers(path) and not os.path.lexists(os.path.expanduser(Path(path).parent))
    check_writable(Path(path).parent if is_new else path, may_be_folder=is_new)  # another run may make it meanwhile
    for each in destinations(path, problem):
        if any(is_same_file(each, source) for source in problem.details.files):
            raise InputError(f"{each}: the answer would replace the problem's own file. Choose another name.")


def destinations(path: str | os.PathLike[str], problem: Problem) -> list[str]:
    """The files that a name may stand for."""
    if not _is_for_drivers(path):
        return [os.fspath(path)]
    from minlat.io.answers import drivers

    return list(map(str, drivers.paths_of(Path(path), problem)))


def replace_file(path: str | os.PathLike[str], data: bytes) -> None:
    """Put `data` at `path`. Whatever goes wrong, the old file stays as it was and nothing else is left."""
    target = check_writable(path)
    try:
        write_whole(target, data)
    except OSError as error:
        cure = " If it is open in another program, close it." if isinstance(error, PermissionError) else ""
        raise InputError(f"{path}: cannot be written: {error.strerror or error}.{cure}") from None


def _is_for_drivers(path: str | os.PathLike[str]) -> bool:
    return VEHICLE in Path(path).name


def _extension(path: str | os.PathLike[str]) -> str:
    """It has two parts where they name a format together."""
    both = "".join(Path(path).suffixes[-2:]).lower()
    return both if both in WRITERS else Path(path).suffix.lower()


def check_writable(path: str | os.PathLike[str], may_be_folder: bool = False) -> Path:
    """The file that `path` stands for. A link is followed, so that it stays a link."""
    fault = None
    try:
        target = Path(os.path.realpath(os.path.expanduser(path)))
        if not target.parent.is_dir():
            fault = f"there is no folder {target.parent}. Create it first"
        elif not may_be_folder and target.exists() and not target.is_file():
            fault = f"this is a {'folder' if target.is_dir() else 'device or a pipe'}, not a file. Choose another name"
        elif not os.access(target.parent, os.W_OK):
            fault = "its folder is read-only. Choose another"
        elif target.exists() and not os.access(target, os.W_OK):
            fault = "the file is read-only. Choose another name"
    except (OSError, ValueError) as error:
        fault = f"cannot be written: {getattr(error, 'strerror', error)}"
    if fault:
        raise InputError(f"{path}: {fault}.")
    return target
