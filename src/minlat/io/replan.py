"""`minlat.replan`: plan the rest of a day that is under way, from today's tables and the plan so far."""

import datetime
import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from minlat import limits
from minlat.dispatch.earlier import Earlier, earlier_of
from minlat.dispatch.restore import without_past
from minlat.dispatch.resume import Terms, resumed
from minlat.dispatch.same_day import check_same_day
from minlat.errors import InputError, gathered_warnings
from minlat.io import earlier_plan, load
from minlat.io.answers import claims, migration, remembered
from minlat.io.answers.held import held_by
from minlat.io.moments import Times
from minlat.io.options import TRAVEL_OPTIONS
from minlat.io.reach import reach_of
from minlat.io.text import is_same_file
from minlat.model import checks
from minlat.model.answer import Progress
from minlat.model.details import Skipped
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
    collected: bool | None = None,
    min_gain: float | str | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 1,
    workers: int | None = None,
    progress: Callable[[Progress], object] | bool | None = None,
    **options: Any,
) -> Result:
    """The whole day, planned again from `now` on. Its `changes` say what is different, and for whom.

    Every stop that a vehicle had set out for stays as it was. Stops that `plan` lacks are new, those that `problem`
    lacks are cancelled, and a vehicle that it lacks has broken down.

    problem: the day as it now stands. A Problem, or a source for `read`, which is read with the options that `plan`
        remembers, under any that are given here.
    plan: a Result, or the path of an answer.
    now: a clock time such as "11:00", or a number that counts from the day's start, as an answer's times do.
    done: maps ids to True, False, "in progress" or the time at which the work was finished. It overrides the plan,
        and a done column.
    collected: loads are collected from the stops, so any vehicle with room can take one. Else they are delivered.
    min_gain: a stop goes to another vehicle only if that saves so much of a typical customer's wait, as in "10 min".

    The other keywords are those of `solve`.
    """
    day = day_to_replan(problem, plan, options, now=now, done=done, collected=collected, min_gain=min_gain)
    return solve(day, time_limit=time_limit, iterations=iterations, seed=seed, workers=workers, progress=progress)


def day_to_replan(
    source: Any, plan: Any, given: Mapping[str, Any], *, now: Any, done: Any, collected: Any, min_gain: Any
) -> Problem:
    if collected is not None and not isinstance(collected, bool):
        raise InputError(f"collected must be True or False, not {collected!r:.40}.")
    given = {name: each for name, each in given.items() if each is not None}
    said: dict[str, Any]
    with gathered_warnings() as warnings, drafting(given.get("answers")):
        if isinstance(plan, Result):
            name, said = "the plan", {"options": dict(plan.problem.details.options)}
            held: Earlier | None = earlier_of(plan.plan)
        else:
            said = claims.stored(name := checks.path_text("the plan", plan))
            held = held_by(said, name)
        problem, options = _today(
            source, given, said, held.problem if held else None, name, is_file=not isinstance(plan, Result)
        )
        reach = reach_of(problem, options)
        if isinstance(plan, Result) and held is not None:
            earlier, unknown = held, list[earlier_plan.Unknown]()
        else:
            earlier, unknown = earlier_plan.read(name, said, held, problem, reach)
        check_same_day(problem, earlier, name)
        times, past = Times(problem, earlier), earlier.problem.past
        time = times.now(now, name)
        for stop in unknown:
            stop.check_cancelled(time, name)
        marks = times.marks(time, done, os.fspath(source) if isinstance(source, str | os.PathLike) else "the problem")
        gain = None if min_gain is None else times.length("min_gain", min_gain)
        called_off = frozenset(stop for stop, mark in problem.details.marks.items() if mark in CALLED_OFF)
        terms = Terms(time, marks, bool(past and past.collected) if collected is None else collected, gain, called_off)
        insist()
        whole = resumed(problem, earlier, terms, reach)
    skipped = [
        each for each in whole.details.skipped if str(each.stop) not in whole.rows.by_id or str(each.stop) in called_off
    ]
    missed = (stop for stop in whole.ids if problem.details.marks.get(str(stop)) == "no-access")
    skipped += (Skipped(stop, "there was no access, so it needs another visit") for stop in missed)
    return with_details(whole, warnings=tuple(dict.fromkeys([*whole.warnings, *warnings])), skipped=tuple(skipped))


def _today(
    source: Any, given: dict[str, Any], said: dict[str, Any], old: Problem | None, name: str, *, is_file: bool
) -> tuple[Problem, Mapping[str, Any]]:
    """The problem, and the options that it was read with."""
    options: dict[str, Any] = {}
    if isinstance(source, Problem):
        load.refuse_options(given)
        problem = without_past(source)
    else:
        stored = {} if is_same_file(source, name) else migration.options_of(said)
        if isinstance(stored, dict) and "osrm" in stored and given.keys().isdisjoint(TRAVEL_OPTIONS):
            cause = "its times came from a server, and minlat contacts only one that you name"
            raise InputError(f"{name}: {cause}. Give {option('osrm')} again.")
        options = remembered.recalled(_with_own_fleet(stored, old, source), given, source, name, is_file=is_file)
        stops = set(map(str, old.ids)) if old else load.stops_of(said) or _Any()
        problem = without_past(load.read_for(old, name, source, options, given, stops))
    limits.check_day(len(problem.ids))
    return problem, options


def _with_own_fleet(stored: Any, old: Problem | None, source: Any) -> Any:
    """A fleet that was in the stops' own workbook is still there when that is saved under a new name."""
    if old is None or not isinstance(stored, dict) or not isinstance(source, str | os.PathLike):
        return stored
    file = Path(source)
    return stored | {"fleet": file.name} if stored.get("fleet") == old.name + file.suffix else stored
