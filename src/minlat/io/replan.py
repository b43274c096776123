"""`minlat.replan`: plan the rest of a day that is under way, from today's tables and the plan so far."""

import datetime
import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from minlat import limits
from minlat.dispatch import next_day
from minlat.dispatch.changes import notices_of
from minlat.dispatch.earlier import Earlier, earlier_of
from minlat.dispatch.restore import Reach, without_past
from minlat.dispatch.resume import Terms, resumed
from minlat.dispatch.same_day import as_typed, check_same_day
from minlat.errors import InputError, gathered_warnings
from minlat.io import earlier_plan, load
from minlat.io.answers import claims, migration, remembered
from minlat.io.answers.held import held_by
from minlat.io.moments import Times
from minlat.io.options import TRAVEL_OPTIONS
from minlat.io.outcomes import outcomes_of
from minlat.io.reach import reach_of
from minlat.io.text import FILE_TYPES, File, checked_file, is_same_file, name_of
from minlat.model.answer import Progress
from minlat.model.clock import DAY
from minlat.model.problem import Problem, with_details
from minlat.model.stops import StopId
from minlat.questions import CALLED_OFF, drafting, insist
from minlat.result import Result
from minlat.solver import solve
from minlat.spelling import option

When = float | str | datetime.time | datetime.datetime | datetime.timedelta


class _Any:
    """The stops of a plan that does not say beforehand which it has."""

    def __contains__(self, stop: object) -> bool:
        return True


def replan(
    problem: Any,
    plan: Result | str | os.PathLike[str],
    *,
    now: When,
    done: Mapping[StopId, bool | When] | None = None,
    min_gain: float | str | None = None,
    extra_wait: str | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 1,
    workers: int | None = None,
    progress: Callable[[Progress], object] | bool | None = None,
    **options: Any,
) -> Result:
    """The whole day, planned again from `now` on. Its `changes` say what is different, and for whom.

    Every stop that a vehicle had set out for stays as it was. Stops that `plan` lacks are new, those that `problem`
    lacks are cancelled, and a vehicle that it lacks has broken down. On a later day of a plan of several, the days
    that are over drop out, and the horizon moves on.

    problem: the day as it now stands. A Problem, or a source for `read`, which is read with the options that `plan`
        remembers, under any that are given here.
    plan: a Result, or the path of an answer.
    now: a clock time such as "11:00", or a number that counts from the day's start, as an answer's times do.
    done: maps ids to True, False, "in progress" or the time at which the work was finished. It overrides the plan,
        and a done column.
    min_gain: a stop goes to another vehicle only if that saves so much of a typical customer's wait, as in "10 min".

    The other keywords are those of `solve` and of `read`. Of the latter, only `collected` applies to a Problem.
    """
    day = day_to_replan(problem, plan, options, now=now, done=done, min_gain=min_gain)
    return solve(
        day,
        extra_wait=extra_wait,
        time_limit=time_limit,
        iterations=iterations,
        seed=seed,
        workers=workers,
        progress=progress,
    )


def day_to_replan(source: Any, plan: Any, given: Mapping[str, Any], *, now: Any, done: Any, min_gain: Any) -> Problem:
    return Replanning(source, plan, given).day(now, done, min_gain)


class _Read(NamedTuple):
    """Today's problem, whose time 0 is so long after the plan's."""

    start: float
    problem: Problem
    reach: Reach
    earlier: Earlier
    unknown: list[earlier_plan.Unknown]
    warnings: tuple[str, ...]


class Replanning:
    """A plan so far and today's tables, which may be replanned at any time. They are read once for each first day.

    The options that are `lenient` need not apply.
    """

    def __init__(self, source: Any, plan: Any, given: Mapping[str, Any], lenient: tuple[str, ...] = ()) -> None:
        self._source, self._plan, self._lenient = source, plan, lenient
        self._given = {name: each for name, each in given.items() if each is not None}
        self._kept: _Read | None = None

    def day(self, now: Any, done: Any = None, min_gain: Any = None, unstarted: frozenset[str] = frozenset()) -> Problem:
        if not isinstance(done := {} if done is None else done, Mapping):
            raise InputError(f"done must map ids to True, False or a time, as in {{'J-7': '10:40'}}, not {done!r:.40}.")
        with gathered_warnings() as warnings, drafting(self._given.get("answers")):
            _, problem, reach, earlier, unknown, of_reading = read = self._read(now)
            over, time, name = set[str](), None, self._saved.name
            if _is_later(problem, earlier.problem):
                time = Times(earlier.problem, earlier).now(now, name, moves_on="days" in problem.details.options)
                if (by := next_day.time_between(earlier.problem.clock, problem.clock)) <= time + DAY:
                    over, time = next_day.served_before(earlier, by), max(time - by, 0)
                    earlier = next_day.moved_on(earlier, problem.clock)
            check_same_day(problem, earlier, name, len(over))
            times = Times(problem, earlier)
            time = times.now(now, name) if time is None else time
            for stop in unknown:
                stop.check_cancelled(time, name)
            outcomes = outcomes_of(problem, earlier, over, time, done)
            called = name_of(self._source) if isinstance(self._source, FILE_TYPES) else "the problem"
            marks = times.marks(time, done, called, {*outcomes.finished, *over})
            gain = None if min_gain is None else times.length("min_gain", min_gain)
            insist()
            terms = Terms(time, marks, gain, *outcomes, problem.details.currents, unstarted)
            whole = resumed(problem, earlier, terms, reach)
        self._kept, off = read, {stop for stop, mark in problem.details.marks.items() if mark in CALLED_OFF}
        skipped = (
            each for each in whole.details.skipped if str(each.stop) not in whole.rows.by_id or str(each.stop) in off
        )
        every = tuple(dict.fromkeys([*whole.warnings, *of_reading, *warnings]))
        return with_details(whole, warnings=every, skipped=tuple(skipped))

    @cached_property
    def _saved(self) -> "_Saved":
        return _Saved.of(self._plan)

    @cached_property
    def _timed(self) -> Earlier | None:
        return self._saved.timed()

    def _read(self, now: Any) -> _Read:
        source, given, (file, said, held, is_file) = self._source, self._given, self._saved
        if isinstance(source, Problem):
            return self._with_plan(0, load.with_options(source, migration.options_of(said), given), {})
        stored, old = {} if is_same_file(source, file) else migration.options_of(said), held.problem if held else None
        if isinstance(stored, dict) and "osrm" in stored and given.keys().isdisjoint(TRAVEL_OPTIONS):
            cause = "its times came from a server, and minlat contacts only one that you name"
            raise InputError(f"{self._saved.name}: {cause}. Give {option('osrm')} again.")
        options = remembered.recalled(_with_own_fleet(stored, old, source), given, source, file, is_file=is_file)
        continued = load.continued_from(old, set(map(str, old.ids)) if old else load.stops_of(said) or _Any())
        start = 0.0
        if old and old.clock.date and (old.clock.days > 1 or "days" in options) and (timed := self._timed):
            with gathered_warnings():  # it is read again, against today's problem
                time = Times(old, timed).now(now, self._saved.name, moves_on="days" in options)
            start, kept = next_day.new_start(timed, time), self._kept
            if kept and kept.start <= start and old.clock.day_of(kept.start) == old.clock.day_of(start):
                return kept
            if start:
                clock = old.clock.from_time(start)
                options, given = (each | {"start": as_typed(clock)} for each in (options, given))
                excused = frozenset({*continued.excused, *next_day.served_before(timed, start)})
                continued = continued._replace(clock=clock, excused=excused)
        continued = continued._replace(remembered=self._lenient)
        return self._with_plan(start, load.read_for(continued, self._saved.name, source, options, given), options)

    def _with_plan(self, start: float, problem: Problem, options: Mapping[str, Any]) -> _Read:
        """`options` are those that it was read with."""
        limits.check_day(len((problem := without_past(problem)).ids))
        with gathered_warnings() as warnings:
            earlier, unknown = self._saved.earlier(problem, reach := reach_of(problem, options))
        return _Read(start, problem, reach, earlier, unknown, tuple(warnings))


class _Saved(NamedTuple):
    """The plan so far. `said` has the fields of its file, and `held` what that holds of its problem."""

    file: File
    said: dict[str, Any]
    held: Earlier | None
    is_file: bool

    @property
    def name(self) -> str:
        return name_of(self.file)

    @classmethod
    def of(cls, plan: Any) -> "_Saved":
        if isinstance(plan, Result):
            held = replace(earlier_of(plan.plan), promises=tuple(plan.promises))
            return cls("the plan", {"options": dict(plan.problem.details.options)}, held, False)
        said = claims.stored(file := checked_file("the plan", plan))
        return cls(file, said, held_by(said, name_of(file)), True)

    def earlier(self, today: Problem, reach: Reach) -> tuple[Earlier, list[earlier_plan.Unknown]]:
        if self.held is not None and not self.is_file:
            found, unknown = self.held, list[earlier_plan.Unknown]()
        else:
            found, unknown = earlier_plan.read(self.file, self.said, self.held, today, reach)
        found = replace(found, promises=self.held.promises if self.held else ())
        return replace(found, notices=notices_of(found)), unknown

    def timed(self) -> Earlier | None:
        """With its steps, if its own problem can give them."""
        if self.held is None or not self.is_file:
            return self.held
        return earlier_plan.by_its_own(self.file, self.said, self.held) or self.held


def _is_later(problem: Problem, old: Problem) -> bool:
    ours, theirs = problem.clock, old.clock
    has_days = theirs.days > 1 or "days" in problem.details.options
    return has_days and ours.date is not None and theirs.date is not None and ours.date > theirs.date


def _with_own_fleet(stored: Any, old: Problem | None, source: Any) -> Any:
    """A fleet that was in the stops' own workbook is still there when that is saved under a new name."""
    if old is None or not isinstance(stored, dict) or not isinstance(source, str | os.PathLike):
        return stored
    file = Path(source)
    return stored | {"fleet": file.name} if stored.get("fleet") == old.name + file.suffix else stored
