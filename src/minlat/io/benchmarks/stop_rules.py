"""What a VRPLIB file says of each stop besides its place and demand: its times, its prize and its pickup."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from minlat.errors import InputError
from minlat.io.benchmarks.sections import Document, error_at
from minlat.model import values
from minlat.model.stops import Rows, listed_stops
from minlat.questions import decide
from minlat.spelling import option

RELEASES, PICKUPS = "RELEASE_TIME_SECTION", "the list of pickups"  # no VRPLIB file can have the second


class StopRules(NamedTuple):
    """Keywords of a Problem's constructors. Each has an entry for each row, or is None if the file has no such rule."""

    windows: list[Any] | None
    service: list[Any] | None
    penalties: list[Any] | None
    reported: list[Any] | None
    pickup: list[Any] | None


def read(document: Document, rows: Rows, is_timed: bool) -> StopRules:
    """`rows.bases` are the depots. `is_timed` says that the file has windows, even if they are to be ignored."""
    windows = _by_row(document, rows, "TIME_WINDOW_SECTION", ("earliest", "latest"), "windows", _window)
    service = _by_row(document, rows, "SERVICE_TIME_SECTION", ("service time",), "service", _service)
    prizes = _by_row(document, rows, "PRIZE_SECTION", ("prize",), "penalties", _prize)
    if service is None and is_timed and (each := document.number("SERVICE_TIME")):
        if not 0 < each <= values.LARGEST:
            raise document.error("SERVICE_TIME", f"SERVICE_TIME is {each:g}. Make it from 0 to {values.LARGEST:g}.")
        service = [0 if row in rows.bases else each for row in range(len(rows.ids))]
    if prizes and (free := [row for row in rows.customers().tolist() if prizes[row] == 0]):
        labels = {"required": "It must be served, as in PyVRP", "free": "It may be left out at no cost"}
        place = f"{document.source}, line {document.line_of('PRIZE_SECTION')}"
        if (
            decide("zero-penalty", place, f"what does a prize of 0 mean, for {listed_stops(rows.ids, free)}?", labels)
            == "required"
        ):
            prizes = [prize or None for prize in prizes]
    releases = _by_row(document, rows, RELEASES, ("release time",), "windows", partial(_amount, "release time"))
    pickups = _by_row(document, rows, PICKUPS, ("pickup",), "windows", lambda node: node or "")
    releases = releases if releases and any(releases) else None
    return StopRules(windows, service and [time or 0 for time in service], prizes, releases, pickups)


def _by_row(
    document: Document, rows: Rows, name: str, columns: tuple[str, ...], rule: str, clean: Callable[..., Any]
) -> list[Any] | None:
    """None for a node that has no row."""
    if (section := document.filled(name)) is None:
        return None
    entries: list[Any] = [None] * len(rows.ids)
    try:
        given = section.nodes(*columns)
        for node, numbers, line in zip(given.ids, given.values.tolist(), given.lines, strict=True):
            if str(node) not in rows.by_id:
                raise error_at(document.source, line, f"{name} has a row for node {node}, but there is no such node.")
            try:
                entries[rows.by_id[str(node)]] = clean(*numbers)
            except InputError as error:
                raise error_at(document.source, line, f"node {node}: {error}") from None
    except InputError as error:
        raise InputError(f"{error} To plan without this rule, give {option('ignore', rule)}.") from None
    if missing := [row for row in rows.customers().tolist() if entries[row] is None]:
        evidence = f"{name} has no row for {listed_stops(rows.ids, missing)}. Is the file cut short?"
        decide("unobeyed", f"{document.source}, line {section.last}", evidence, "It sets no rule there", subject=name)
    return entries


def _window(earliest: float, latest: float) -> tuple[float, float]:
    values.windows((earliest, latest))
    return earliest, latest


def _service(time: float) -> float:
    return _amount("service time", time)


def _prize(prize: float) -> float:
    return _amount("prize", prize)


def _amount(name: str, number: float) -> float:
    if values.moment(f"the {name}", number, 0) < 0:
        raise InputError(f"the {name} {number:g} is negative. Use zero or more.")
    return number
