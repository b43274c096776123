"""A result in a few lines, for people."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby, islice, zip_longest
from textwrap import shorten
from typing import Any

import numpy as np

from minlat.model.answer import above_optimum
from minlat.model.clock import DAY, elapsed
from minlat.model.numbers import plain_number
from minlat.model.problem import Problem
from minlat.model.rules import PLAIN
from minlat.questions import Question
from minlat.result import Result
from minlat.views.account import by_role, other_notes
from minlat.views.changes import changes_by_vehicle, replanned_at
from minlat.views.comparison import figures_of
from minlat.views.customers import to_ring
from minlat.views.duties import Duty
from minlat.views.left_out import doubts
from minlat.views.overview import Overview, overview_of
from minlat.views.wording import counted

LONGEST_ROUTE_SHOWN = 24  # stops; a longer route shows only its two ends
STOPS_AT_EACH_END = 6
MOST_ROUTES_SHOWN = 10
MOST_LEFT_OUT_SHOWN, MOST_BACKLOG_SHOWN, MOST_DAYS_SHOWN = 10, 5, 31
MOST_VEHICLES_TOLD, MOST_RETIMED_SHOWN = 30, 2
WIDEST_TABLE = 110  # characters, up to which the columns stand side by side
WIDEST_CELL = 40  # characters. A wider one of a table pushes the rest of its line along
LONGEST_NOTE = 300  # characters. The files hold the whole of it


def lines(result: Result, *, account: bool = False) -> list[str]:
    """The `account` is shown anyway, unless a layout knows the table."""
    problem, overview = result.problem, overview_of(result, plain_number)
    size = f"{counted(problem.job_count, 'customer')}, {problem.objective} objective"
    if problem.clock.start is not None:
        size += f", from {problem.clock.moment_on(0, 0)}" + (f" on {problem.clock.date}" if problem.clock.date else "")
    size += f", for {problem.clock.days} days" * (problem.clock.days > 1)
    rows = [("Problem", f"{problem.name}: {size}" if problem.name else size), ("Cost", _cost(result, overview))]
    rows += _bound(result)
    if result.algorithm is not None:
        rows.append(("Search", f"{result.algorithm}, seed {result.seed}, {result.seconds:.2f} s"))
    rows += [*_waits(result), *_fleet(overview), *_depots(overview)]
    rows += [*(_days if problem.clock.days > 1 else _routes)(overview), *_left_out(overview)]
    rows += [*_skipped(problem), *_changes(result), *_promises(result)]
    notes = other_notes(result)
    if account or not problem.details.layout:
        rows += _account(problem)
    else:
        rows.append(("Read", f"as {problem.details.layout} says. --account shows how"))
        notes = [note for note in notes if note not in problem.details.notes]
    rows += _notes(notes)
    if warnings := doubts(result):
        rows.append(("Check", f"{counted(len(warnings), 'warning')}, shown above"))
    return [row(label, text) for label, text in rows]


def layout_lines(problem: Problem, questions: Sequence[Question]) -> list[str]:
    """Each column with its role and a few of its cells."""
    asked, rows = {name for question in questions for name in question.columns}, list[tuple[str, str]]()
    for table in dict.fromkeys(use.table for use in problem.details.account):
        uses = (use for use in problem.details.account if use.table == table)
        cells = [(use.column, "?" if use.column in asked else use.described(), " | ".join(use.sample)) for use in uses]
        rows += _table(table.capitalize(), [("Column", "Role", "Cells"), *cells])
    return [row(label, text) for label, text in (*rows, *_skipped(problem), *_notes(problem.details.notes))]


def row(label: str, text: str) -> str:
    return f"{label:<9}{text}"


def _account(problem: Problem) -> Iterator[tuple[str, str]]:
    for table, label in (("stops", "Columns"), ("fleet", "Fleet's")):
        pairs = by_role(problem.details, table)
        shapes = (list(_table(label, _side_by_side(pairs, count))) for count in (4, 3, 2))
        yield from next(
            (each for each in shapes if all(len(text) <= WIDEST_TABLE for _, text in each)), _table(label, pairs)
        )


def _side_by_side(pairs: list[tuple[str, str]], count: int) -> list[list[str]]:
    height = -(-len(pairs) // count)
    parts = [pairs[first : first + height] for first in range(0, len(pairs), height or 1)]
    rows = zip_longest(*parts, fillvalue=("", ""))
    return [[cell for name, role in row for cell in ("|" * bool(name), name, role)][1:] for row in rows]


def _table(label: str, rows: Sequence[Sequence[str]]) -> Iterator[tuple[str, str]]:
    widths = [
        max((len(cell) for cell in cells if len(cell) <= WIDEST_CELL), default=0) for cells in zip(*rows, strict=True)
    ]
    for index, cells in enumerate(rows):
        text = "  ".join(cell[:LONGEST_NOTE].ljust(width) for cell, width in zip(cells, widths, strict=True))
        yield "" if index else label, text.rstrip()


def _notes(notes: Sequence[str]) -> list[tuple[str, str]]:
    return [("Note", shorten(note, LONGEST_NOTE, placeholder=" ...")) for note in notes]


def _skipped(problem: Problem) -> Iterator[tuple[str, str]]:
    """A line for each reason."""
    names: dict[str, list[str]] = {}
    for each in problem.details.skipped:
        names.setdefault(each.reason, []).append(each.name)
    for index, (reason, rows) in enumerate(list(names.items())[:MOST_LEFT_OUT_SHOWN]):
        yield "" if index else "Skipped", f"{', '.join(_shortened(rows, 2 * STOPS_AT_EACH_END, 3))}: {reason}"
    if len(names) > MOST_LEFT_OUT_SHOWN:
        yield "", "and others, which a .xlsx answer or --json lists"


def _cost(result: Result, overview: Overview) -> str:
    problem, text = result.problem, plain_number(result.cost)
    if problem.clock.in_seconds:
        weighted = (problem.weights[problem.rows.customers()] != 1).any() or problem.driving_weight
        text += " weighted seconds" if weighted or overview.penalties else f" seconds ({elapsed(result.cost)})"
    if result.algorithm is None:
        return text
    gap = above_optimum(result.cost, result.lower_bound)
    return f"{text}, {'proven optimal' if result.optimal else gap or 'the best found (not proven optimal)'}"


def _bound(result: Result) -> Iterator[tuple[str, str]]:
    """Only a problem that `exact` takes can ask for one."""
    if result.optimal or result.algorithm is None or not result.problem.rules <= PLAIN:
        return
    if result.lower_bound is None:
        yield "Bound", "none. For a proof or a lower bound, use --algorithm exact --time-limit 60"
    else:
        lower = result.lower_bound if isinstance(result.lower_bound, int) else _rounded_down(result.lower_bound)
        yield "Bound", f"no plan costs less than {lower}"


def _rounded_down(value: float) -> str:
    decimals = 2 if value >= 10 or not value else 3 - math.floor(math.log10(value))
    return plain_number(math.floor(value * 10**decimals) / 10**decimals)


def _waits(result: Result) -> Iterator[tuple[str, str]]:
    figures, clock = figures_of(result.plan), result.problem.clock
    time = plain_number if not clock.in_seconds else clock.span if figures.longest_wait >= 2 * DAY else elapsed
    if len(figures.starts):
        yield "Wait", f"mean {time(figures.mean_wait)}, longest {time(figures.longest_wait)}"
    if len(figures.starts) and result.problem.is_day:
        yield "Driving", time(figures.driving)
    if figures.late:
        yield "Late", f"{counted(figures.late, 'stop')}, by {clock.span(figures.lateness)} in all"


def _fleet(overview: Overview) -> Iterator[tuple[str, str]]:
    problem, used, count = overview.problem, overview.vehicles, len(overview.problem.fleet.shifts_of)
    most, size = problem.remaining.vehicles, max(problem.vehicles, count)
    if size > 1:
        idle = ", ".join(_shortened(overview.unused, STOPS_AT_EACH_END, 2))
        limit = f" (at most {most:,} may be)" * (most < size and problem.vehicles < count)
        yield "Fleet", f"{used:,} of {size:,} vehicles used{limit}" + f"; not used: {idle}" * bool(idle)


def _depots(overview: Overview) -> Iterator[tuple[str, str]]:
    if (depots := overview.depots).is_news:
        used = ", ".join(_shortened([f"{depot.stop} ({depot.described()})" for depot in depots.used]))
        yield "Depots", depots.headline() + f": {used}" * bool(used)
        if depots.unused:
            yield "", f"not used: {', '.join(_shortened([str(depot.stop) for depot in depots.unused]))}"


def _routes(overview: Overview) -> Iterator[tuple[str, str]]:
    problem = overview.problem
    for duty in overview.duties[:MOST_ROUTES_SHOWN]:
        title = f"{duty.heading}: " * (len(problem.fleet.shifts) > 1 or isinstance(duty.vehicle, str))
        waits = f"; waits {problem.clock.span(early)} for windows" if (early := duty.early) else ""
        yield "Route", f"{title}{duty.described(overview.moment)}{waits}"
        yield "", _steps(problem, duty)
    yield from _more(len(overview.duties) - MOST_ROUTES_SHOWN, "route")


def _days(overview: Overview) -> Iterator[tuple[str, str]]:
    """A line for each day, and one for each of its routes while those are few."""
    days = groupby(sorted(overview.duties, key=lambda duty: duty.day), lambda duty: duty.day)
    for day, duties in islice(((day, list(own)) for day, own in days), MOST_DAYS_SHOWN):
        late = sum(int(np.count_nonzero(duty.steps.lates)) for duty in duties)
        stops = counted(sum(duty.stops for duty in duties), "stop") + f", {late:,} late" * bool(late)
        yield "Day", f"{overview.problem.clock.day_name(day)}: {stops}, in {counted(len(duties), 'route')}"
        for duty in duties if len(overview.duties) <= MOST_ROUTES_SHOWN else ():
            yield "", f"{duty.title}: {_steps(overview.problem, duty)}"
    if len(overview.duties) > MOST_ROUTES_SHOWN:
        yield from _more(len(overview.duties), "route")


def _promises(result: Result) -> Iterator[tuple[str, str]]:
    if given := sum(each.earliest is not None for each in result.promises):
        yield "Promises", f"{counted(given, 'arrival window')}. A file named as in plan.customers.csv lists them"
    ring = to_ring(result)
    for index, (each, words) in enumerate(ring[:MOST_VEHICLES_TOLD]):
        yield "" if index else "Ring", f"{each.stop} {words}"
    yield from _more(len(ring) - MOST_VEHICLES_TOLD, "customer")


def _steps(problem: Problem, duty: Duty) -> str:
    """With the start of each, where the order alone does not settle that."""
    steps, clock, has_end = duty.steps, problem.clock, duty.route.end is not None

    def named(at: int) -> str:
        pause = "(away)" if duty.shift.is_away(steps.starts[at].item()) else "(break)"
        name = pause if steps.kinds[at] == "break" else str(problem.ids[steps.rows[at]])
        name += " (reload)" * (steps.kinds[at] == "reload")
        late = f", {clock.span(steps.lates[at].item())} late" if steps.lates[at] else ""
        return (
            name if problem.rules <= PLAIN else f"{name} at {clock.moment_on(duty.day, steps.starts[at].item())}{late}"
        )

    names = _shortened(range(1, len(steps) - has_end), named=named)
    return " > ".join([str(duty.route.depot), *names, *[str(duty.route.end)] * has_end])


def _left_out(overview: Overview) -> Iterator[tuple[str, str]]:
    if missing := overview.left_out:
        kinds = {"required": overview.missed, "optional": len(missing) - overview.missed}
        yield "Left out", " and ".join(counted(count, f"{kind} stop") for kind, count in kinds.items() if count)
        yield from (("", f"{each.stop}: {each.reason}") for each in missing[:MOST_LEFT_OUT_SHOWN])
        yield from _more(len(missing) - MOST_LEFT_OUT_SHOWN, "stop")
    if waiting := overview.backlog:
        yield "Backlog", f"{counted(len(waiting), 'job')} that can wait"
        yield from (("", f"{each.stop}: {each.reason}") for each in waiting[:MOST_BACKLOG_SHOWN])
        yield from _more(len(waiting) - MOST_BACKLOG_SHOWN, "job")


def _changes(result: Result) -> Iterator[tuple[str, str]]:
    """A line for each vehicle. Several stops that only shift in time are counted."""
    if (now := replanned_at(result.problem)) is None:
        return
    told = changes_by_vehicle(result)
    yield "Changes", f"at {result.problem.clock.moment(now)}" + ": none" * (not told)
    for title, changes in list(told.items())[:MOST_VEHICLES_TOLD]:
        retimed = [each.sentence for each in changes if each.kind == "retimed"]
        texts = _shortened([each.sentence for each in changes if each.kind != "retimed"])
        texts += retimed if len(retimed) <= MOST_RETIMED_SHOWN else [f"{len(retimed)} stops have new times"]
        yield "", f"{title}: {'; '.join(texts)}"
    yield from _more(len(told) - MOST_VEHICLES_TOLD, "changed vehicle")


def _more(count: int, noun: str) -> Iterator[tuple[str, str]]:
    if count > 0:
        yield "More", f"{counted(count, noun)} not shown. A .html, .xlsx or .csv answer, or --json, has them all."


def _shortened(
    items: Sequence[Any],
    most: int = LONGEST_ROUTE_SHOWN,
    kept: int = STOPS_AT_EACH_END,
    named: Callable[..., str] = str,
) -> list[str]:
    if len(items) <= most:
        return list(map(named, items))
    return [*map(named, items[:kept]), f"({len(items) - 2 * kept:,} more)", *map(named, items[-kept:])]
