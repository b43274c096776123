"""Read the desk's sheets by straight lines, for the roles of their columns, their questions, and their first day."""

import datetime
import math
import re
from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Any

from minlat.desk.desk import Desk, zero_of
from minlat.desk.memory import recalled
from minlat.desk.sheets import Sheet
from minlat.desk.state import State
from minlat.errors import InputError, MinlatError
from minlat.io.addresses.places import FORMAT, VERSION
from minlat.io.options import Continued, ReadOptions
from minlat.io.read import Named, read_after
from minlat.io.tables import depot, ids
from minlat.io.tables.day.rota import rota_of
from minlat.io.tables.roles import Roles, heading_like
from minlat.model.places import ASSUMED_KMH, USUAL_PROFILE
from minlat.model.problem import Problem
from minlat.questions import Choice, Question, Unanswered, combined, drafting, listed
from minlat.spelling import Blank, Offered

WEEK = 7
LENIENT = ("units", "priority", "map", "places")  # the options that may outlast the columns that they were for
_DECIMAL = re.compile(r"-?\d+[.,]\d{3,}")  # as of a latitude
NUMBERING = {"number": True}  # the choice that has the desk number the jobs


@dataclass(frozen=True)
class Reading:
    """Some sheets, without the jobs at some `lines`, under some options."""

    desk: Desk = field(compare=False)
    state: State
    options: dict[str, Any]
    lines: frozenset[int] = frozenset()

    @property
    def key(self) -> Hashable:
        options = repr(sorted(self.options.items()))
        return self.state.jobs, self.state.team, options, self.lines, self.desk.map_stamp

    def source(self) -> Named:
        return Named(self.desk.sheet(self.state.jobs).table("jobs", self.lines), "Jobs")

    def keywords(self) -> dict[str, Any]:
        return self.options | {"fleet": self.desk.sheet(self.state.team).table("team") if self.state.team else None}

    def problem(self) -> Problem:
        """With one of the readings, if it leaves questions."""
        return recalled("reading", self.key, self._read)[0]

    def questions(self) -> list[Question]:
        return recalled("reading", self.key, self._read)[1]

    def _read(self) -> tuple[Problem, list[Question]]:
        with drafting(goes_on=True) as draft:
            problem = read_after(Continued(remembered=LENIENT), self.source(), self.keywords())
        if not problem.places.geographic:
            raise InputError("Jobs: the desk needs latitudes and longitudes, or addresses. These places are x and y.")
        return replace(problem, name=self.state.preferences.firm), draft.questions

    def under(self, **options: Any) -> "Reading":
        return replace(
            self, options={name: each for name, each in (self.options | options).items() if each is not None}
        )


@dataclass(frozen=True)
class Survey:
    """`key` is the heading of the ids. A `fault` may leave it with no problem."""

    reading: Reading
    key: str | None
    problem: Problem | None
    questions: list[Question]
    fault: str = ""

    @property
    def is_ready(self) -> bool:
        return self.problem is not None and not self.questions and bool(self.reading.state.team)

    def roles(self, table: str) -> dict[str, list[Any]]:
        """By heading, its uses."""
        found: dict[str, list[Any]] = {}
        for use in (use for use in (self.problem.details.account if self.problem else ()) if use.table == table):
            found.setdefault(use.column, []).append(use)
        return found


def survey_of(desk: Desk, state: State) -> Survey:
    """Of a state that has jobs. It starts today, if its first day is past and its last is not."""
    day = state.preferences.first_day
    if is_continued(desk):
        return _survey(desk, state, max(day or desk.today, desk.today))
    found = _survey(desk, state, day)
    problem = None if any(each.code == "day" for each in found.questions) else found.problem
    if problem and problem.clock.date and problem.clock.date < desk.today and not is_bygone(problem, desk.at):
        return _survey(desk, state, desk.today)
    return found


def is_continued(desk: Desk) -> bool:
    """Whether the published plan has begun, so that any other goes on from it."""
    return desk.published is not None and not desk.published[0].is_bygone and desk.published[0].date <= desk.today


def is_bygone(problem: Problem, at: float) -> bool:
    last = max(shift.until for shift in problem.fleet.distinct)
    return zero_of(problem.clock) + (problem.horizon if last == math.inf else last) <= at


def _survey(desk: Desk, state: State, day: datetime.date | None) -> Survey:
    options = options_of(desk, state)
    reading = Reading(desk, state, options).under(start=f"{day or ''} {state.preferences.day_start}".strip() or None)
    key, candidates = recalled("ids", (state.jobs, repr(options.get("columns"))), lambda: _ids(reading))
    days = state.preferences.days or recalled("days", reading.key, lambda: _usual_days(reading))
    reading = reading.under(days=days, columns=combined(options, {"columns": {"id": key or candidates[:1]}})["columns"])
    problem, fault = None, ""
    try:
        problem, questions = reading.problem(), reading.questions()
    except Unanswered as error:
        questions, fault = list(error.questions), error.fault
    except MinlatError as error:
        questions, fault = [], str(error)
    if day is None:
        questions = _with_day(desk, questions, is_needed=problem is not None and problem.clock.date is None)
    if key is None:
        choices = [Choice(repr(name), {"columns": {"id": name}}) for name in candidates]
        evidence = "no column is known to tell the jobs apart. Tomorrow's export is matched by it. Which does?"
        questions = [Question("id", "Jobs", evidence, (*choices, Choice("Number them for me", NUMBERING))), *questions]
    return Survey(reading, key, problem, questions if state.team else [], fault if state.team else "")


def options_of(desk: Desk, state: State) -> dict[str, Any]:
    """Those of `read`, but for the days. A role that was given to a column that is gone is forgotten."""
    preferences, own = state.preferences, (each for each in state.answers if each.occasion in ("", desk.occasion))
    options: dict[str, Any] = reduce(combined, (each.options for each in own), {})
    for keyword, digest in (("columns", state.jobs), ("fleet_columns", state.team)):
        headings = desk.sheet(digest).headings if digest else ()
        roles = options.get(keyword, {}).items()
        found = {role: [name for name in listed(names) if heading_like(name, headings)] for role, names in roles}
        options[keyword] = {role: found[role] for role, names in roles if found[role] or not listed(names)}
    places: Any = [
        {"address": text, "lat": lat, "lon": lon, VERSION: FORMAT} for text, (lat, lon) in state.places.items()
    ]
    return options | {
        "promise": preferences.promise,
        "traffic": [each.strip() for each in preferences.traffic.split(";") if each.strip()] or None,
        "allow_late": preferences.allow_late or None,
        "zone": preferences.zone or None,
        "speed": preferences.speed or (ASSUMED_KMH[USUAL_PROFILE] if desk.map else None),
        "map": desk.map and Offered(desk.map),
        "places": places or [{"address": "", "lat": "", "lon": ""}],
    }


def by_road(reading: Reading) -> Reading:
    """If the desk has roads, and no speed is set."""
    routers = reading.desk.routers
    return reading.under(speed=None, **routers) if routers and not reading.state.preferences.speed else reading


def _ids(reading: Reading) -> tuple[str | None, list[str]]:
    """Their heading, or else those that could be it. A column that was chosen is taken, so that its faults show."""
    sheet: Sheet = reading.desk.sheet(reading.state.jobs)
    if chosen := listed(reading.options["columns"].get("id", "")):
        return heading_like(chosen[0], sheet.headings), []
    key, spared = None, None
    with suppress(MinlatError), drafting(goes_on=True):
        roles = Roles(sheet.table("jobs").columns, "Jobs", ReadOptions(columns=reading.options["columns"]), "columns")
        spared = claim.rows[0] if (claim := depot.find_claim(roles)) else None
        key = column.heading if (column := ids.id_column(roles, spared)) else None

    def tells_apart(name: str) -> bool:
        texts = [text for row, text in enumerate(sheet.texts(name)) if row != spared]
        return "" not in texts and len(set(texts)) == len(texts) and not any(map(_DECIMAL.fullmatch, texts))

    if key is not None and tells_apart(key):
        return key, []
    return None, sorted(filter(tells_apart, sheet.headings), key=lambda name: "id" not in name.lower())[:4]


def _usual_days(reading: Reading) -> int:
    """Those that the team's dates cover; a week, if it goes by weekdays; or else one."""
    given: dict[str, Any] = {name: reading.options.get(name) for name in ("start", "fleet_columns")}
    for days in (None, WEEK) if reading.state.team else ():
        with suppress(MinlatError), drafting(reading.options.get("answers"), goes_on=True):
            rota = rota_of(reading.keywords()["fleet"], ReadOptions(**given, days=days))
            return rota.length or (1 if set(rota.days) == {None} else WEEK)
    return WEEK


def _with_day(desk: Desk, questions: list[Question], *, is_needed: bool) -> list[Question]:
    """The desk needs a date even where the sheets have none."""
    asked = next((each for each in questions if each.code == "day"), None)
    if asked is None and not is_needed:
        return questions
    today, blank = desk.today, Choice("This date", {"start": Blank("YYYY-MM-DD")})
    days = {"Today": today, "Tomorrow": today + datetime.timedelta(1)}
    days |= {"Next week": today + datetime.timedelta(WEEK - today.weekday())} if today.weekday() < 6 else {}
    own = (Choice(f"{name}, {day:%A} {day}", {"start": str(day)}) for name, day in days.items())
    question = asked or Question("day", "Jobs", "on which day does the plan start?", (blank,))
    return [replace(question, choices=(*own, *question.choices)), *(each for each in questions if each is not asked)]
