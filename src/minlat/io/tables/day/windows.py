"""The columns that say when a stop may be served: pairs of earliest and latest, or a cell of windows."""

import re
from collections.abc import Callable, Container, Iterator
from typing import Any

from minlat.errors import InputError
from minlat.io.tables import headings
from minlat.io.tables.cells import listing
from minlat.io.tables.day import clock
from minlat.io.tables.day.clock import Kind, Span
from minlat.io.tables.day.timeline import Timeline, Times
from minlat.io.tables.day.timetable import Timetable
from minlat.io.tables.reading import Reading
from minlat.io.tables.roles import Column, Roles, choice
from minlat.model.clock import DAY

ROLES = ("earliest", "latest", "window")
_A_WINDOW = re.compile(r"window|slot|\btw\b|fenster|fenetre|creneau|plage|ventana|franja|janela|arriv|latest")
_AN_END = re.compile(r"\b(ends?|finish|ende|fin|fim)\b|(end|finish)(date)?time")

Numbered = dict[str, Column]  # by the number in the heading, which is "" if it has none


def read_windows(reading: Reading, free: list[str], times: Timetable) -> None:
    """Fills `times` with each stop's windows. With a column for `finish_by`, a last span closes at that."""
    roles = reading.roles
    finish = roles.first(
        "finish_by", "finish by", lambda column: column.heading in free and holds(column, clock.kind_of)
    )
    found = _columns(roles, [name for name in free if name not in roles.used], has_finish=finish is not None)
    times.rows = [[] for _ in reading.ids] if finish or any(found.values()) or "date" in roles.taken else []
    times.has_finish = finish is not None

    def read(role: str, column: Column, parse: Callable[[Column, str], list[Any]]) -> list[Any]:
        if not all(map(clock.is_any_time, column.sample())):
            reading.table.check_day()
        roles.take(role, column)
        return parse(column, f"To plan without the column, give {choice(private=column.heading)}.")

    for number in found["earliest"] | found["latest"]:
        sides = (
            read(role, found[role][number], times.moments_in) if number in found[role] else [None] * len(times.rows)
            for role in ROLES[:2]
        )
        for spans, opens, closes in zip(times.rows, *sides, strict=True):
            spans += [Span(opens, closes)] if opens or closes else []
    for column in found["window"].values():
        for spans, more in zip(times.rows, read("window", column, times.spans_in), strict=True):
            spans += more
    if finish is not None:
        for spans, closes in zip(times.rows, read("finish_by", finish, times.moments_in), strict=True):
            spans.append(Span(None, closes))
    elif len(found["latest"]) == 1 and found["earliest"] and "latest" not in roles.chosen:
        _check_is_latest(roles, *found["latest"].values())


def counted_rules(
    reading: Reading, line: Timeline, service: list[float] | None, dated: Container[int]
) -> dict[str, Any]:
    """The windows, and the times to finish by. With no service times, a start and an end give those too.

    The `dated` rows are for a day of the plan.
    """
    found: dict[str, Any] = {"windows": line.windows}
    if "finish_by" in reading.roles.taken:
        found |= _finished_by(reading, line, service)
    for row in sorted(line.daily - set(reading.bases)):
        line.windows[row] = list(each_day(line, line.windows[row]))
    if line.clock.dates:
        ends = [until for (_, until), *_ in line.shifts]
        last = max([line.clock.time_at(DAY), *map(line.elapsed, filter(None, ends))])
        for spans in (spans for row, spans in enumerate(line.windows) if row in dated):
            whole = spans or [(None, None)]
            spans[:] = [(line.elapsed(-line.origin) if a is None else a, last if b is None else b) for a, b in whole]
    return found if any(line.windows) else found | {"windows": None}


def each_day(line: Timeline, spans: list[Times]) -> Iterator[Times]:
    """And on one more, so that such a job can wait."""
    for day in range(line.clock.days + 1):
        for opens, closes in spans:
            first, last = -line.origin if opens is None else opens, DAY - line.origin if closes is None else closes
            yield line.elapsed(first + day * DAY), line.elapsed(last + day * DAY)


def _finished_by(reading: Reading, line: Timeline, service: list[float] | None) -> dict[str, Any]:
    """From each row's last span. One that holds on every day, or at a depot, becomes a latest start."""
    is_visit = service is None and reading.roles.taken.keys() & set(ROLES) == {"earliest"}
    lengths, ends = list(service or [0.0] * len(reading.ids)), list[float | None]([None] * len(reading.ids))
    for row, spans in enumerate(line.windows):
        if (end := spans.pop()[1]) is None:
            continue
        if is_own := is_visit and bool(spans) and spans[0][0] is not None and row not in reading.bases:
            lengths[row] = max(end - (spans[0][0] or 0), 0)
        latest = end - lengths[row] * (row not in reading.bases)
        fitting = [(opens, closes) for opens, closes in spans or [(None, None)] if opens is None or opens <= latest]
        if not fitting:
            raise InputError(
                f"{reading.describe(row)}: its work cannot be finished in time. Check its times and its duration."
            )
        if is_own or row in reading.bases or row in line.daily:
            spans[:] = [(opens, latest if closes is None else min(closes, latest)) for opens, closes in fitting]
        else:
            ends[row] = end
    return {
        "service": lengths if is_visit else service,
        "finish_by": ends if any(e is not None for e in ends) else None,
    }


def _check_is_latest(roles: Roles, column: Column) -> None:
    """A start and an end may be those of the visit, and not of a window for its start."""
    words, has_service = headings.worded(column.heading), "service" in roles.taken
    is_booked = has_service and bool(re.search("app(ointmen)?t|termin", words))
    if column.sample() and _AN_END.search(words) and not _A_WINDOW.search(words) and not is_booked:
        visit = "The work is over by then" if has_service else "The visit lasts from its start until then"
        choices = [
            roles.giving(visit, finish_by=column.heading),
            roles.giving("The work starts by then", latest=column.heading),
        ]
        roles.ask("end", f"what must be true by the time in {column.shown()}?", choices, [column.heading])


def holds(column: Column, fits: Callable[[Any], object]) -> bool:
    """Under minlat's own heading one cell that fits is enough, so that the others are refused with their rows."""
    cells = [cell for cell in column.sample() if not clock.is_any_time(cell)]
    if column.is_sure:
        return not cells or any(map(fits, cells))
    return 2 * sum(bool(fits(cell)) for cell in cells) > len(cells)


def _columns(roles: Roles, free: list[str], *, has_finish: bool) -> dict[str, Numbered]:
    found = {role: _best(roles, role, free, clock.is_span if role == "window" else clock.kind_of) for role in ROLES}
    if not (found["earliest"] and found["latest"]):
        # "Start" or "To" alone may be anything. A pair of them that holds times is a window.
        loose = {role: found[role] or _best(roles, role, free, clock.kind_of, f"loose {role}") for role in ROLES[:2]}
        columns = [column for role in loose if not found[role] for column in loose[role].values()]
        is_pair = loose["earliest"].keys() == loose["latest"].keys() or (has_finish and not loose["latest"])
        if is_pair and all(map(_shows_times, columns)):
            found |= loose
    for role in ROLES[2:] if found["earliest"] and found["latest"] else ROLES:
        found[role] = {number: column for number, column in found[role].items() if not _is_vague(column)}
    for one, other in (ROLES[:2], ROLES[1::-1]):
        if len(found[one]) == len(found[other]) == 1:  # a lone pair, however it is numbered
            found[one] = dict(zip(found[other], found[one].values(), strict=True))
    if len(found["earliest"] | found["latest"]) > 1 and roles.chosen.keys().isdisjoint(
        ROLES[:2]
    ):  # half of a second window would allow almost any time
        paired = found["earliest"].keys() & found["latest"].keys() or {min(found["earliest"] | found["latest"])}
        found |= {role: {key: found[role][key] for key in found[role] if key in paired} for role in ROLES[:2]}
    pairs, cells = [*found["earliest"].values(), *found["latest"].values()], list(found["window"].values())
    if pairs and cells and _filled(pairs) & _filled(cells):  # the one that is left gets a question
        if roles.chosen.get("window") and (roles.chosen.get("earliest") or roles.chosen.get("latest")):
            sides = [column.heading for column in pairs], [column.heading for column in cells]
            choices = (roles.giving(listing(own), private=other) for own, other in (sides[::-1], sides))
            both = [*sides[0], *sides[1]]
            roles.ask("rivals", f"{listing(both)} give windows for the same stops. Which hold?", choices, both)
        is_cell_surer = "window" in roles.chosen or (cells[0].is_sure and not pairs[0].is_sure)
        found |= {role: {} for role in (ROLES[:2] if is_cell_surer else ROLES[2:])}
    return found


def _best(roles: Roles, role: str, free: list[str], fits: Callable[[Any], object], meaning: str = "") -> Numbered:
    """For each number, the column with the best heading whose cells fit."""
    if role in roles.chosen:
        return {str(number or ""): roles.column(name) for number, name in enumerate(roles.chosen[role])}
    found: Numbered = {}
    for name in sorted(headings.matching(meaning or role, free), key=lambda name: headings.plain(name) != role):
        if holds(column := roles.column(name, headings.plain(name) == role), fits):
            number = "".join(re.findall(r"\d", name))
            found.setdefault("" if number == "1" else number, column)
    return found


def _shows_times(column: Column) -> bool:
    is_timed = headings.speaks_of_time(column.heading)
    return is_timed or holds(column, lambda cell: clock.kind_of(cell) is Kind.CLOCK)


def _is_vague(column: Column) -> bool:
    """45 under "Due" may be money, and 1-2 under "Hours" the length of the job."""
    is_numeric = column.mostly(
        lambda cell: re.fullmatch(r"[-\d.,\s]+", str(cell)) and clock.kind_of(cell) is not Kind.CLOCK
    )
    return not column.is_sure and is_numeric and bool(headings.matching("vague time", [column.heading]))


def _filled(columns: list[Column]) -> set[int]:
    return {row for column in columns for row, cell in enumerate(column.cells) if not clock.is_any_time(cell)}
