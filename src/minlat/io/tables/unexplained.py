"""Ask about each column that no role took, if it could be a rule. The others are private."""

import re
from collections.abc import Iterator, Set
from contextlib import suppress
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from minlat.errors import InputError
from minlat.io.roles import SEVERAL
from minlat.io.tables import coordinates, headings, kinds, priorities, service, statuses, suspects, words
from minlat.io.tables.cells import BLANKS, flag_of, folded, is_duration, is_flag, is_number, label, listing
from minlat.io.tables.day import absences, clock, goods, needs, profiles
from minlat.io.tables.day.crews import Crews
from minlat.io.tables.reading import Reading
from minlat.io.tables.roles import SAMPLE_CELLS, Column, Roles
from minlat.io.tables.summaries import not_ours
from minlat.io.tables.suspects import Suspicion
from minlat.questions import CALLED_OFF, Choice, decide
from minlat.spelling import Blank

NEAR = 0.005  # degrees
FEW, SMALL = 12, 999  # a few small numbers: so many different ones, and none larger
_NO_RULE = frozenset({"0", "none", "any", "all", "n/a", "na", "null", "nan"})
_FACILITY = re.compile(r"refill|reload|(fuel|charg(er|ing)|transfer)( station)?|landfill|dump|disposal|break|lunch")
_WEEKDAY = re.compile(r"(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(days?)?\b.*")
_LIMIT = re.compile(r"(pre|before|by|after)\W?\d\d?([:.]\d\d)? ?([ap]m)?")
_TIMES_OF_DAY = frozenset({"breakfast", "lunch", "tea", "bed", "bedtime", "morning", "afternoon", "evening"})
_CLOCK = re.compile(r"\W*(\w+ ){0,2}\d\d?(:\d\d|\s?[ap]m\b).{0,30}")


class _Cells(NamedTuple):
    """A column's customers or vehicles. `texts` are the different cells that hold anything, in lower case."""

    column: Column
    texts: set[str]
    varies: bool


def ask_of_stops(reading: Reading, crews: Crews | None, points: np.ndarray | None) -> None:
    roles, found = reading.roles, {}
    ids, known = set(map(folded, reading.ids[: SAMPLE_CELLS**2])), _known_to(crews)
    # A column of types may mark the depot, and still hold pickups.
    marking = [name for name, used in roles.used.items() if list(used) == ["depot"] and "depot" not in roles.chosen]
    for name in (*not_ours(roles), *marking):
        cells = _cells(Column(name, tuple(reading.of_customers(roles.columns[name]))))
        if not cells.texts and reading.homes and any(not hint.roles for hint in suspects.of_stops(name, varies=False)):
            cells = _cells(roles.column(name))  # as when each depot has its number of vehicles
        if headings.matching("demand", [name]) and not suspects.of_stops(name, varies=True):
            continue  # a load that no capacity limits
        if goods.names_pickups(cells.texts) and not suspects.is_harmless(name):
            _ask_of_directions(reading, roles.column(name))
        elif cells.texts - _NO_RULE and not _repeats(roles.column(name), points) and not suspects.is_harmless(name):
            is_headed = name not in marking and not service.names_kinds(cells.column)
            hints = suspects.of_stops(name, varies=cells.varies) if is_headed else ()
            found[name] = (
                *(hint for hint in hints if not hint.roles),
                *_by_words(cells, known, ids, reading),
                *hints,
                *(_by_form(cells, suspects.is_reference(name)) if is_headed else ()),
            )
    _ask(roles, found, has_fleet=crews is not None, ids=ids)


def _ask_of_directions(reading: Reading, column: Column) -> None:
    """It says nothing new if its pickups are just the rows that deliveries name."""
    roles, pickups = reading.roles, {row for row, cell in enumerate(column.cells) if goods.is_collected(cell)}
    is_settled = (
        roles.options.other_columns is not None or "collected" in roles.chosen or roles.is_asked(column.heading)
    )
    if not is_settled and not pickups - reading.bases <= set(reading.links.values()):
        cure = "If goods go from one row to another, name the first in the second's cell of a column headed pickup."
        choices = [*goods.choices_for(roles, column), _without(roles, [column.heading])]
        roles.ask("column", f"{column.shown()} has pickups. Where do their goods go? {cure}", choices, [column.heading])


def ask_of_fleet(crews: Crews, stops: Roles) -> None:
    roles, found = crews.roles, {}
    needed = {word for name in stops.columns if "skills" in stops.used.get(name, ()) for word in _words(stops, name)}
    rows = {folded(cell) for column in stops.naming for cell in column.cells[: SAMPLE_CELLS**2] if not is_number(cell)}
    are_placed = None not in crews.at_work(crews.starts)
    for name in (name for name in roles.free() if not suspects.is_harmless(name)):
        cells = _cells(Column(name, tuple(crews.at_work(roles.columns[name]))))
        if not cells.texts - _NO_RULE or (are_placed and suspects.is_address(name)):
            continue
        is_name = any(name == column.heading for column in crews.naming)
        is_place = cells.texts <= rows or cells.column.mostly(coordinates.is_point)
        found[name] = (
            *[Suspicion(suspects.TRAVEL, ("profile",))] * any(map(profiles.is_slow, cells.texts)),
            *[Suspicion("skills", ("skills",))] * bool(needed & {folded(name), *_words(roles, name)}),
            *[Suspicion("where it starts or ends", ("home", "start", "end"))] * is_place,
            *(() if is_name else suspects.of_fleet(name, varies=cells.varies)),
            *(() if is_name or suspects.is_reference(name) else _of_a_vehicle(cells)),
        )
    _ask(roles, found, has_fleet=True)


def _ask(
    roles: Roles, found: dict[str, tuple[Suspicion, ...]], *, has_fleet: bool, ids: Set[str] = frozenset()
) -> None:
    """Columns of one rule that minlat cannot obey get one question."""
    unobeyed: dict[str, list[str]] = {}
    for name, guesses in found.items() if roles.options.other_columns is None else ():
        if not guesses or roles.is_asked(name) or any(roles.chosen.get(role) == [] for role in guesses[0].roles):
            continue
        column, (what, own) = roles.column(name), guesses[0]
        if not own and what != suspects.ANYTHING:
            unobeyed.setdefault(what, []).append(name)
        elif (
            not has_fleet
            and what != suspects.ANYTHING
            and own[:1] in (("skills",), ("vehicle",), ("allowed",), ("barred",))
        ):
            evidence, fleet = f"{column.shown()} looks like {what}, which need a fleet.", {"fleet": Blank("FILE")}
            choices = [Choice("The vehicles are in a file", fleet)]
            labels = "Without a fleet, any vehicle may get any stop"
            decide("no-fleet", roles.source, evidence, labels, subject=name, likelier=choices, columns=[name])
        else:
            offered = dict.fromkeys(role for guess in guesses for role in guess.roles)
            if not set(map(folded, column.sample())) <= ids:
                offered.pop("pickup", None)
            choices = list(
                _choices(
                    roles,
                    column,
                    [role for role in offered if has_fleet or role not in ("skills", "allowed", "barred")],
                )
            )
            cure = "" if choices or not own else _cure(roles, column, own[0])
            choices.insert(0 if what == suspects.ANYTHING else len(choices), _without(roles, [name]))
            choices += [roles.giving("A note for the driver", note=name)] * (roles.keyword == "columns")
            roles.ask("column", f"{column.shown()} could be {what}.{cure} What is it?", choices, [name])
    for what, names in unobeyed.items():
        subject = f"the columns {listing(names)} look" if names[1:] else f"{roles.column(names[0]).shown()} looks"
        choices = [_without(roles, names)]
        choices += [roles.giving("The same, but drivers see it", note=names)] * (roles.keyword == "columns")
        roles.ask("rule", f"{subject} like {what}, which minlat cannot obey.", choices, names)


def _cure(roles: Roles, column: Column, role: str) -> str:
    odd = [cell for cell in column.sample() if not _offers(roles)[role][1](cell) and not clock.is_any_time(cell)]
    return f" If so, rewrite {listing(dict.fromkeys(odd), 2)}, which minlat cannot read as that." * bool(odd)


def _offers(roles: Roles) -> suspects.Offers:
    return suspects.OF_STOPS if roles.keyword == "columns" else suspects.OF_FLEET


def _without(roles: Roles, names: list[str]) -> Choice:
    return roles.giving(f"Plan without {'them' if names[1:] else 'it'}", private=names if names[1:] else names[0])


def _choices(roles: Roles, column: Column, offered: list[str]) -> Iterator[Choice]:
    """The roles that are still open, and that could read these cells."""
    for role in offered:
        meaning, fits = _offers(roles)[role]
        names = ("earliest", "latest") if role == "appointment" else (role,)
        others = [name for name, used in roles.used.items() if not used.keys().isdisjoint(names)]
        may_add = role in SEVERAL and role not in ("earliest", "latest")
        if (may_add or not others) and all(fits(cell) for cell in column.sample() if not clock.is_any_time(cell)):
            yield roles.giving(meaning, **dict.fromkeys(names, [*others, column.heading] if others else column.heading))


def _cells(column: Column) -> _Cells:
    different = list(islice(dict.fromkeys(column.cells), SAMPLE_CELLS))
    return _Cells(column, set(map(folded, different)).difference(BLANKS), len(set(map(folded, different))) > 1)


def _words(roles: Roles, name: str) -> set[str]:
    return {part for cell in _cells(roles.column(name)).texts for part in needs.parts_of(cell)}


def _known_to(crews: Crews | None) -> dict[str, Suspicion]:
    """The words by which a job could ask for one of these vehicles."""
    known: dict[str, Suspicion] = {}
    for name in crews.roles.columns if crews else ():
        assert crews is not None
        own, used = _words(crews.roles, name), crews.roles.used.get(name, {})
        may_tell = not suspects.is_address(name) and not suspects.is_reference(name) and len(own) > 1
        if any(name == column.heading for column in crews.naming):
            known |= dict.fromkeys(
                own, Suspicion("the vehicles that may or may not serve it", ("vehicle", "allowed", "barred"))
            )
        elif crews.roles.column(name).mostly(is_flag):
            known.setdefault(folded(name), Suspicion("skills", ("skills",)))
        elif "skills" in used or (not used and (may_tell or suspects.of_fleet(name, varies=True))):
            known |= dict.fromkeys(own, Suspicion("skills", ("skills",)))
    return {word: guess for word, guess in known.items() if not is_number(word) and word not in _NO_RULE}


def _by_words(cells: _Cells, known: dict[str, Suspicion], ids: set[str], reading: Reading) -> Iterator[Suspicion]:
    column, texts = cells.column, cells.texts
    parts = {part for text in texts for part in needs.parts_of(text)} - _NO_RULE
    if headings.matching("type", [column.heading]) and len(texts) > 1 and any(map(_FACILITY.fullmatch, texts)):
        yield Suspicion("places to refill, unload or rest")
    if kinds.holds_fields(column):
        yield Suspicion("several rules in one cell")
    yield from (known[part] for part in sorted(parts & known.keys())[:1])
    own = reading.of_customers(reading.ids)
    others = (folded(cell) != folded(stop) for cell, stop in zip(column.cells, own, strict=True) if cell not in BLANKS)
    if parts and parts <= ids and not column.mostly(is_number) and all(others):
        yield Suspicion(suspects.ORDER)
    if any(map(_LIMIT.fullmatch, texts)) or len(texts & _TIMES_OF_DAY) > 1:
        yield Suspicion("when to visit", suspects.WHEN)
    is_over = {"done", *CALLED_OFF} & set(map(statuses.status_of, texts))
    if column.mostly(statuses.status_of) or is_over or any(map(words.hints_at_no_visit, texts)):
        yield from [Suspicion("a status", ("status",))] * (cells.varies or statuses.status_of(min(texts)) != "open")


def _by_form(cells: _Cells, is_reference: bool) -> tuple[Suspicion, ...]:
    """Whatever its heading is."""
    column, anything = cells.column, suspects.ANYTHING
    if column.mostly(coordinates.is_point):
        return (Suspicion(suspects.PLACE),)
    if column.mostly(lambda cell: clock.dates_of(cell) or _WEEKDAY.fullmatch(folded(cell))):
        return (Suspicion("the day of each visit", ("date",)),) * cells.varies
    is_timed = headings.speaks_of_time(column.heading)
    if column.mostly(lambda cell: _is_time(cell) or (is_timed and clock.is_span(cell))):
        if re.search(r"^closed$|unavailab|not avail|blackout|avoid", folded(column.heading)):
            return (Suspicion("times when no visit may be made"),)
        return (Suspicion("when to visit", (*suspects.WHEN, "service")),)
    if column.mostly(is_duration) or (is_timed and column.mostly(is_number)):
        return (Suspicion("a length of time", ("service", "setup", "latest")),)
    if None not in (flags := set(map(flag_of, cells.texts))) and not cells.texts <= {"0", "1"}:
        return (Suspicion(anything, ("skills", "must", "weight", "done")),) * (True in flags)
    if column.mostly(priorities.is_word) and not cells.texts.isdisjoint({"high", "urgent", "critical", "p1"}):
        return (Suspicion("a priority", ("weight",)),)
    numbers = [float(text) for text in cells.texts if re.fullmatch(r"\d{1,9}(\.[05]0?)?", text)]
    are_few = len(numbers) <= FEW or not any(number % 5 for number in numbers)
    tells = cells.varies or (len(numbers) == 1 and not numbers[0] % 5)  # the same 30 for all may be minutes
    is_small = tells and len(numbers) == len(cells.texts) and are_few and max(numbers) <= SMALL
    return (Suspicion(anything, ("service", "weight", "demand")),) * (is_small and not is_reference)


def _of_a_vehicle(cells: _Cells) -> Iterator[Suspicion]:
    column = cells.column
    if all(map(is_flag, cells.texts)):
        yield Suspicion(suspects.ANYTHING, ("available", "unavailable", "skills"))
    elif any(absences.presence_of(text) == "off" for text in cells.texts):
        yield Suspicion("who is at work", ("available",))
    elif column.mostly(lambda cell: _is_time(cell) or clock.dates_of(cell) or _WEEKDAY.fullmatch(folded(cell))):
        yield Suspicion("when it works", ("shift", "from", "until", "break_window", "date", "days", "unavailable"))
    elif column.mostly(lambda cell: re.fullmatch(r"[-+(\[]?\d[\d.,%)\] -]*\w{0,5}(/h)?", label(cell))):
        yield Suspicion(suspects.ANYTHING, ("capacity", "max_stops", "max_hours", "count"))


def _is_time(cell: Any) -> bool:
    if isinstance(cell, str) and (
        _CLOCK.fullmatch(cell.casefold()) or (not cell[:1].isdigit() and clock.is_span(cell))
    ):
        return True
    return clock.kind_of(cell) is clock.Kind.CLOCK or (
        is_number(cell) and bool(re.fullmatch(r"1[6-9]\d{8}(000)?", label(cell)))
    )


def _repeats(column: Column, points: np.ndarray | None) -> bool:
    """Whether it only gives the stops' own coordinates again, to within a street or two."""
    if points is not None and column.mostly(coordinates.is_point):
        with suppress(InputError):
            places = (coordinates.given_place(cell) for cell in column.cells[:SAMPLE_CELLS])
            pairs = ((place, own) for place, own in zip(places, points, strict=False) if place)
            return all(np.abs(np.sort(place) - np.sort(own[:2])).max() < NEAR for place, own in pairs)
    for axis in () if points is None else points.T:
        with suppress(ValueError, TypeError, OverflowError):
            if all(abs(float(cell) - float(own)) < NEAR for cell, own in zip(column.cells, axis, strict=False)):
                return True
    return False
