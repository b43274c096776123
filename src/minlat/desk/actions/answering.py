"""Say how the sheets are to be read: answers, roles, places and preferences."""

import re
from typing import Annotated, Any

import msgspec
from msgspec import Meta

from minlat import limits
from minlat.desk.actions.importing import NUMBERS, numbered
from minlat.desk.actions.registry import Outcome, Text, action
from minlat.desk.desk import Desk
from minlat.desk.sheets import TITLES, Which
from minlat.desk.state import Answered, Preferences
from minlat.desk.survey import NUMBERING, survey_of
from minlat.errors import InputError
from minlat.io.options import ReadOptions
from minlat.io.roles import SEVERAL
from minlat.io.tables.coordinates import is_on_earth, place_in
from minlat.model.clock import named_zone
from minlat.questions import CARRIED, lasting

Names = Text | list[Text]


class Chosen(msgspec.Struct, forbid_unknown_fields=True, omit_defaults=True):
    """The options that an answer may give. None names a file or a server."""

    columns: dict[str, Names] | None = None
    fleet_columns: dict[str, Names] | None = None
    units: dict[str, Text] | None = None
    words: dict[str, Names] | None = None
    answers: dict[str, Text] | None = None
    priority: Text | None = None
    depot: Names | None = None
    end: Text | None = None
    objective: Text | None = None
    ignore: list[Text] | None = None
    collected: bool | None = None
    capacity: float | None = None
    sheet: Text | None = None
    start: Text | None = None
    zone: Text | None = None


class _Ranges(msgspec.Struct):
    days: Annotated[int, Meta(ge=1, le=limits.MOST_DAYS)] | None = None
    speed: Annotated[float, Meta(ge=1, le=1000)] | None = None
    time_limit: Annotated[float, Meta(ge=1, le=3600)] | None = None


def is_possible(options: dict[str, Any]) -> bool:
    """Whether the desk can take a choice. It has no place for a matrix."""
    is_known = options == NUMBERING or options.keys() <= set(Chosen.__struct_fields__)
    return is_known and options.get("answers") != {"matrix-sheet": "use"}


def checked(options: dict[str, Any]) -> dict[str, Any]:
    try:
        found = msgspec.to_builtins(msgspec.convert(options, Chosen, strict=False))
    except msgspec.ValidationError as error:
        raise InputError(f"this is no answer. {str(error)[:200]}.") from None
    if "" in found.values():
        raise InputError("fill it in first.")
    ReadOptions(**found)
    return found


@action()
def answer(desk: Desk, about: Text, said: Text, options: dict[str, Any], blank: str = "", value: Text = "") -> None:
    """`value` is for the option that is `blank`."""
    state = desk.state
    if options == NUMBERING and state.jobs:
        own = Answered(about, said, {"columns": {"id": NUMBERS}})
        desk.change("numbering the jobs", answers=(*state.answers, own), **numbered(state, desk.sheet(state.jobs)))
        return
    options = checked(options | ({blank: value.strip()} if blank else {}))
    preferences = _with(state.preferences, _start_in(options.pop("start", "")))
    preferences = _with(preferences, {"zone": options.pop("zone")} if "zone" in options else {})
    options.pop("sheet", None)
    is_lasting = lasting(own_answers := options.get("answers", {})) == own_answers
    own = Answered(about, f"{said}: {value}" if blank else said, options, desk.occasion * (not is_lasting))
    kept = (each for each in state.answers if each.occasion in ("", desk.occasion))
    desk.change("answering a question", preferences=preferences, answers=(*kept, *[own] * bool(options)))


def _start_in(text: str) -> dict[str, str]:
    day = re.match(r"\d{4}-\d\d-\d\d|", text)
    assert day is not None
    return {name: part.strip() for name, part in (("first_day", day[0]), ("day_start", text[day.end() :])) if part}


@action()
def ask_again(desk: Desk, number: int) -> None:
    answers = tuple(each for at, each in enumerate(desk.state.answers) if at != number)
    desk.change("taking an answer back", answers=answers)


@action()
def give_role(desk: Desk, which: Which, column: Text, role: Text) -> None:
    """A column that had a role which only one may have becomes private."""
    keyword, table = ("columns", "stops") if which == "jobs" else ("fleet_columns", "fleet")
    uses = survey_of(desk, desk.state).roles(table) if desk.state.jobs else {}
    rivals = [name for name, own in uses.items() if name != column and any(use.role == role for use in own)]
    roles: dict[str, Any] = {role: [*rivals, column]} if role in SEVERAL and role not in CARRIED else {role: column}
    roles |= {"private": rivals} if rivals and role not in SEVERAL else {}
    desk.own(which).column(column)
    about = f"{TITLES[which]}: the role of {column!r}"
    kept = (each for each in desk.state.answers if each.about != about)
    desk.change(
        f"giving {column} a role", answers=(*kept, Answered(about, role.replace("_", " "), checked({keyword: roles})))
    )


@action(overwrites=False)
def place(desk: Desk, address: Text, point: Text) -> Outcome:
    if (found := place_in(point)) is None or not is_on_earth(found):
        raise InputError("choose a point on the map, or type its latitude and longitude, as in 52.2053, 0.1218.")
    desk.change(f"placing {address}", places=desk.state.places | {address: found})
    return Outcome("That address is placed, and will be remembered.")


@action()
def forget_place(desk: Desk, address: Text) -> None:
    places = {text: point for text, point in desk.state.places.items() if text != address}
    desk.change(f"forgetting where {address} is", places=places)


@action()
def prefer(desk: Desk, name: str, value: Annotated[str, Meta(max_length=200)] | bool) -> None:
    if name not in Preferences.__struct_fields__:
        raise InputError("there is no such setting.")
    given = value.strip() if isinstance(value, str) else value
    usual = getattr(Preferences(), name)
    desk.change(
        "changing a setting", preferences=_with(desk.state.preferences, {name: usual if given == "" else given})
    )


def _with(preferences: Preferences, given: dict[str, Any]) -> Preferences:
    try:
        found = msgspec.convert(msgspec.structs.asdict(preferences) | given, Preferences, strict=False)
        msgspec.convert(found, _Ranges, from_attributes=True)
    except msgspec.ValidationError as error:
        raise InputError(f"that is not possible. {str(error).partition(' - at')[0]}.") from None
    if found.first_day and not 1971 <= found.first_day.year <= 2999:
        raise InputError("give the first day with its whole year, as in 2027-01-31.")
    if not re.fullmatch(r"(([01]?\d|2[0-3]):[0-5]\d(:[0-5]\d)?)?", found.day_start):
        raise InputError("give a date as in 2027-01-31, and a time as in 8:30.")
    if found.zone:
        named_zone(found.zone)
    return found
