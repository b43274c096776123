"""What became of the jobs that are no part of today's driving: those of other days, and those with no access."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from minlat.dispatch.earlier import Earlier
from minlat.dispatch.progress import UnderWay
from minlat.errors import warn
from minlat.io.tables.cells import flag_of, folded, listing
from minlat.io.tables.statuses import status_of
from minlat.model.problem import Problem
from minlat.model.values import is_missing
from minlat.questions import CALLED_OFF, decide

_TO_DO = ("open", "no-access", "in-progress")


class Outcomes(NamedTuple):
    """As in a replanning's Terms."""

    finished: dict[str, str]
    again: frozenset[str]
    no_access: frozenset[str]


def outcomes_of(problem: Problem, earlier: Earlier, over: set[str], now: float, given: Mapping[Any, Any]) -> Outcomes:
    """`over` are the jobs that the plan had on days that are over, and `given` a caller's marks."""
    old, clock = earlier.problem, problem.clock
    own = {str(stop): status_in(mark) for stop, mark in given.items() if not is_missing(mark)}
    said = {stop: status_in(mark) for stop, mark in problem.details.marks.items()} | own
    today = {
        str(old.ids[visit.row])
        for log in earlier.logs
        if clock.days == 1 or log.shift.opens < now
        for visit in log.visits
    }
    before = set(map(str, old.past.finished if old.past else ()))
    finished = _of_days_gone(problem, over, before, said)
    others = (over | earlier.known - today) if clock.days > 1 else over
    finished |= {stop: "it is done" for stop in sorted(others) if said.get(stop) == "done"}
    finished |= {stop: "it is in progress" for stop in sorted(others - over) if said.get(stop) == "in-progress"}
    missed = (stop for stop in today & problem.rows.by_id.keys() if said.get(stop) == "no-access")
    no_access = frozenset(stop for stop in missed if stop in own or not _says_as_before(problem, old, stop))
    return Outcomes(finished, frozenset(over - finished.keys()), no_access)


def _of_days_gone(problem: Problem, over: set[str], before: set[str], said: Mapping[str, str]) -> dict[str, str]:
    """Those that are done by the plan alone. `before` are those that an earlier replanning took to be."""
    listed = [stop for stop in map(str, problem.ids) if stop in over]
    has_news = len(listed) < len(over) or any(said.get(stop, "open") != "open" for stop in listed)
    silent = [stop for stop in listed if said.get(stop) is None or (said[stop] == "open" and not has_news)]
    is_kept_up = any(mark not in ("open", *CALLED_OFF) for mark in said.values())
    still = [stop for stop in sorted(before) if not (is_kept_up and said.get(stop) in _TO_DO)]
    # An export with no news may be the very one that the earlier replanning overruled.
    silent += [stop for stop in sorted(before - set(still)) if said[stop] == "open" and not has_news]
    if silent and (has_news or any(stop in said for stop in silent)):
        evidence = f"the plan had these on a day that is over, and they are not marked as done: {listing(silent)}."
        labels = {"open": "They are still to do", "as-planned": "They were done as planned"}
        silent *= decide("unfinished", problem.name or "the problem", evidence, labels) == "as-planned"
    elif silent:
        warn(f"nothing says what became of these, so they are taken to be done as planned: {listing(silent)}.")
    return dict.fromkeys([*still, *silent], "it was done on an earlier day, as planned")


def marked_done(problem: Problem) -> set[str]:
    """The jobs that its own table says are done."""
    return {job for job, mark in problem.details.marks.items() if status_in(mark) == "done"}


def status_in(mark: Any) -> str:
    """A time says that it is done."""
    if isinstance(mark, str) and mark in (*_TO_DO, *CALLED_OFF):
        return mark
    if isinstance(mark, UnderWay):
        return "in-progress"
    is_word = isinstance(mark, str) or type(mark).__name__ in ("bool", "bool_")
    return status_of(mark) or ("open" if is_word and flag_of(mark) is False else "done")


def _says_as_before(problem: Problem, old: Problem, stop: str) -> bool:
    """A status that the earlier plan's table had already is no news of another visit."""
    ours, theirs = problem.details, old.details
    headings = [name for name in (*ours.headings_of("status"), *ours.headings_of("done")) if name in theirs.columns]
    row, was = problem.rows.by_id[stop], old.rows.by_id[stop]
    is_same = all(folded(ours.columns[name][row]) == folded(theirs.columns[name][was]) for name in headings)
    return bool(headings) and ours.columns is not theirs.columns and is_same
