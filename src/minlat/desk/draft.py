"""The plan as it stands: the kept routes, timed by today's sheets, after all that the drivers have reported.

Nothing of this is stored. So a change to a sheet, a tap or the passing of time shows at once, and it is never stale.
"""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

from minlat.desk import records
from minlat.desk.desk import Desk, zero_of
from minlat.desk.memory import recalled
from minlat.desk.rounds import plan_of, round_of
from minlat.desk.state import Rounds, State
from minlat.desk.survey import LENIENT, Reading, Survey, by_road, is_bygone, is_continued, survey_of
from minlat.desk.visits import Key, Visit
from minlat.dispatch.backlog import kept_promises
from minlat.dispatch.earlier import earlier_of
from minlat.dispatch.edits import Editor
from minlat.dispatch.progress import UnderWay
from minlat.dispatch.resume import Terms, resumed
from minlat.dispatch.slots import with_promises
from minlat.errors import InputError
from minlat.io.outcomes import marked_done
from minlat.io.replan import Replanning
from minlat.model.plan.plan import Plan
from minlat.model.plan.promises import Promise
from minlat.model.plan.schedule import schedule
from minlat.model.problem import Problem
from minlat.questions import Unanswered
from minlat.result import Result, result_of
from minlat.views.itineraries import Itineraries

Missed = frozenset[tuple[str, str]]  # jobs that nobody could get into, each with that date


class Draft:
    def __init__(self, problem: Problem, rounds: Rounds, missed: Missed) -> None:
        self.problem, self._missed = problem, missed
        self._plans, self._editors = dict[Rounds, Plan](), dict[tuple[int, bool], Editor]()
        self.plan = self.plan_with(rounds)

    def plan_with(self, rounds: Rounds) -> Plan:
        if rounds not in self._plans:
            self._plans[rounds] = plan_of(self.problem, rounds, self._missed)
        return self._plans[rounds]

    @cached_property
    def result(self) -> Result:
        return result_of(self.plan)

    @cached_property
    def lists(self) -> Itineraries:
        return Itineraries(self.result)

    def row_of(self, job: str) -> int:
        if (row := self.problem.rows.by_id.get(job)) is None or row in self.problem.rows.bases:
            raise InputError(f"{job} is not among the jobs to plan.")
        return row

    def editor(self, row: int, *, is_freed: bool = False) -> Editor:
        """A job that `is_freed` is not held to its promise."""
        if (key := (row, is_freed)) not in self._editors:
            self._editors = {each: editor for each, editor in self._editors.items() if each[0] == row}
            self._editors[key] = Editor(self.plan, row, with_promises(self.problem, {row: None}) if is_freed else None)
        return self._editors[key]


def draft_of(desk: Desk, state: State) -> Draft:
    """Raises the sheets' fault or their questions."""
    if not (state.jobs and state.team):
        raise InputError("there is nothing to plan yet. Import the jobs and the team.")
    if not (survey := survey_of(desk, state)).is_ready:
        raise Unanswered(survey.questions, survey.fault) if survey.questions else InputError(survey.fault)
    missed = frozenset((each.job, each.day) for each in desk.reports(state) if each.status == "no-access")
    key, problem = (_continued if is_continued(desk) else _fresh)(desk, survey, missed)
    booked = tuple((job, each.window) for job, each in state.booked.items() if each.under == desk.head.published)
    problem = recalled("booked", (key, booked), lambda: _with_windows(problem, dict(booked)))
    return recalled("draft", (key, booked, missed, state.routes), lambda: Draft(problem, state.routes or (), missed))


def _without(survey: Survey, jobs: set[str]) -> Reading:
    reading = by_road(survey.reading)
    sheet = reading.desk.sheet(reading.state.jobs)
    pairs = zip(sheet.rows, sheet.texts(str(survey.key)), strict=True) if jobs else ()
    return replace(reading, lines=frozenset(row.line for row, job in pairs if job in jobs))


def _fresh(desk: Desk, survey: Survey, missed: Missed) -> tuple[Hashable, Problem]:
    """No published plan has begun. One that is yet to begin still has its promises."""
    assert survey.problem is not None
    reports, start = desk.reports(survey.reading.state), zero_of(survey.problem.clock)
    reading = _without(survey, {each.job for each in reports if each.status == "done"})
    now = 0 if is_bygone(survey.problem, desk.at) else max(round(desk.at - start), 0)

    def made() -> Problem:
        problem = reading.problem()
        if reading.questions():
            raise Unanswered(reading.questions())
        if now:
            problem = resumed(problem, earlier_of(schedule(problem, [])), Terms(now))
        kept = (each for each in desk.visits if (each.job, each.day) not in missed and (each.latest or 0) > start)
        windows = {each.job: (each.earliest or 0, each.latest or 0) for each in kept}
        return _for_later_days(_with_windows(problem, windows), missed)

    key = reading.key, now, desk.head.published, missed, reading.state.preferences.firm
    return key, recalled("problem", key, made)


def _continued(desk: Desk, survey: Survey, _: Missed) -> tuple[Hashable, Problem]:
    assert survey.problem is not None
    state, plan, planned = survey.reading.state, desk.head.published, {each.key for each in desk.visits}
    elsewhere = {each.job for each in desk.reports(state) if each.status == "done" and each.key not in planned}
    # An export may be older than the plan. So its open jobs are news only if it has some of this day's as done.
    current = {each.job for each in desk.visits if each.day >= str(survey.problem.clock.date)}
    stated = marked_done(survey.problem)
    reading = _without(survey, elsewhere := elsewhere | stated - current).under(start=None)
    if stated.isdisjoint(current):
        reading = reading.under(answers=reading.options.get("answers", {}) | {"unmarked": "as-planned"})
    old = desk.result(plan, has_roads=False).problem
    at = max(desk.at, zero_of(survey.problem.clock), zero_of(old.clock) + (old.past.now if old.past else 0))
    marks = dict(_marks(desk, survey, elsewhere))
    unstarted = frozenset(each.job for each in desk.visits if each.said == "not-started")

    def made() -> Problem:
        replanning = recalled(
            "replanning",
            (reading.key, plan),
            lambda: Replanning(
                reading.source(), records.as_upload(desk.store.record(plan)), reading.keywords(), LENIENT
            ),
        )
        return replace(replanning.day(desk.local(at), marks, unstarted=unstarted), name=state.preferences.firm)

    key = reading.key, plan, at, tuple(marks.items()), unstarted, state.preferences.firm
    return key, recalled("problem", key, made)


def _marks(desk: Desk, survey: Survey, elsewhere: set[str]) -> Iterator[tuple[str, Any]]:
    """A job that nothing was said of is not done, if its driver has said anything that day. Otherwise the plan holds.

    Where nobody has said anything of a day that is over, the library is thus made to ask.
    """
    assert survey.problem is not None
    reports, stated = {each.key: each for each in desk.reports(survey.reading.state)}, survey.problem.details.marks
    heard = {each.key[1:] for each in desk.visits if each.status not in ("", "not-started")}
    first = str(survey.problem.clock.date)
    listed, days = set(desk.sheet(survey.reading.state.jobs).texts(str(survey.key))), {day for _, day in heard}
    overdue = dict(_overdue(desk, first))
    for visit in (each for each in desk.visits if each.job not in elsewhere):
        said, is_open = reports.get(visit.key), stated.get(visit.job, "open") in ("open", False)
        is_open &= visit.job in listed or visit.job in survey.problem.rows.by_id
        if said is not None and said.status == "done":
            is_timed = said.is_timed and visit.shift_opens <= said.said_at <= desk.at
            yield visit.job, desk.local(said.said_at) if is_timed else True
        elif said is not None and is_open:
            told = {"on-way": UnderWay(desk.local(said.said_at)), "no-access": "no access", "not-started": False}
            yield visit.job, told[said.status]
        elif is_open and visit.status and visit.day < first:  # it is reopened, so that visit was not the last
            yield visit.job, "no access"
        elif is_open and visit.key in overdue:
            yield visit.job, UnderWay(desk.local(overdue[visit.key]))
        elif is_open and (visit.key[1:] in heard or (visit.day < first and visit.day not in days)):
            yield visit.job, False


def _overdue(desk: Desk, today: str) -> Iterator[tuple[Key, int]]:
    """A driver who never says "on my way" went on from the last job, and is still at the next if that overruns.

    With each such visit comes when they set out.
    """
    routes = dict[str, list[Visit]]()
    for visit in (each for each in desk.visits if each.day == today):
        routes.setdefault(visit.vehicle, []).append(visit)
    for route in (route for route in routes.values() if not any(each.set_out for each in route)):
        last = max((at for at, each in enumerate(route) if each.is_over), default=None)
        for visit in () if last is None else route[last + 1 : last + 2]:
            if max(since := max(each.said_at for each in route), visit.start) + visit.service <= desk.at:
                yield visit.key, since


def _with_windows(problem: Problem, windows: Mapping[str, tuple[float, float] | None]) -> Problem:
    """By job, in seconds since 1970."""
    zero, by_id = zero_of(problem.clock), problem.rows.by_id
    promises = (Promise(job, each[0] - zero, each[1] - zero) for job, each in windows.items() if each)
    freed = {by_id[job]: None for job in windows if job in by_id}
    return with_promises(problem, {**freed, **dict(kept_promises(problem, promises))})


def _for_later_days(problem: Problem, missed: Missed) -> Problem:
    jobs, by_id, shifts = problem.jobs, problem.rows.by_id, range(len(problem.fleet.shifts))
    last = {by_id[job]: day for job, day in sorted(missed) if job in by_id}
    able = (
        (row, tuple(k for k in shifts if str(round_of(problem, k).day) > day and (own is None or k in own)))
        for row, day in last.items()
        for own in [jobs.assigned[row]]
    )
    return replace(problem, jobs=replace(jobs, assigned=jobs.assigned.updated(able))) if last else problem
