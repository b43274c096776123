"""How far one vehicle has come by now: by the plan, unless the dispatcher says otherwise."""

import math
from collections.abc import Iterator, Mapping
from itertools import pairwise, zip_longest
from typing import Any, NamedTuple

from minlat.dispatch.earlier import Log
from minlat.model.numbers import excess
from minlat.model.past import Course
from minlat.model.plan.walk import start_within
from minlat.model.steps import Break, Step, is_on_the_way, setting_out
from minlat.model.traffic import Traffic
from minlat.model.values import Windows


class UnderWay(NamedTuple):
    """A vehicle is at a stop; or it set out for it `since` that time, and may not be there yet."""

    since: Any = None


Mark = bool | float | UnderWay  # whether a stop is done, or the time at which it was


class Today(NamedTuple):
    """What the sheet now says of its stops, by the earlier plan's rows."""

    now: float
    marks: Mapping[int, Mark]
    services: Mapping[int, float]
    windows: Mapping[int, Windows]
    setups: Mapping[int, float]
    called_off: frozenset[int]  # no work is done at these
    traffic: Traffic
    ready: Mapping[int, float]  # no work starts sooner, whatever the windows allow
    unstarted: frozenset[int] = frozenset()  # no vehicle has set out for these, whatever the plan says


def course_of(log: Log, today: Today, *, is_broken: bool, is_located: bool = False) -> Course:
    """What is past of a shift, in the earlier plan's rows. One that `is_located` may yet head elsewhere."""
    now, visits = today.now, _fixed_visits(log, today, is_broken=is_broken)
    visits = [
        visit for visit in visits if visit.start <= now or not (is_located or (is_broken and visit.kind == "reload"))
    ]
    steps = list(_with_returns(log, visits, now))
    if (
        (is_broken or is_located) and steps and steps[-1].kind == "return" and steps[-1].arrival > now
    ):  # it never got there
        steps.pop()
    is_away = any(excess(now, _setting_out(log, visit, today)) for visit in log.calls[:1])
    return Course(
        steps=(_start_before(log.steps[0], steps[0]), *steps) if steps else (),
        taken=_fixed_breaks(log, steps, now),
        has_left=log.past.has_left or bool(steps) or is_away,  # even if its first stop is still to do
        broken_at=None if not is_broken else now if log.past.broken_at is None else log.past.broken_at,
    )


def _setting_out(log: Log, visit: Step, today: Today, breaks: list[Break] | None = None) -> float:
    """To be just in time, it would meet other traffic than the plan did."""
    breaks = _breaks_before(log, visit) if breaks is None else breaks
    if today.traffic and visit.arrival < visit.start:
        leg = today.traffic.covered(visit.arrival - visit.leg, visit.arrival)
        visit = visit._replace(leg=visit.start - today.traffic.departure(visit.start, leg))
    return setting_out(visit, breaks)


def _start_before(start: Step, first: Step) -> Step:
    """A first job that was done sooner than planned shows that the vehicle left sooner."""
    if not excess(start.leave + first.leg, first.arrival):
        return start
    leave = max(first.arrival - first.leg, 0)
    begins = max(leave - (start.leave - start.start), 0)
    return start._replace(arrival=begins, start=begins, leave=leave)


def _fixed_visits(log: Log, today: Today, *, is_broken: bool) -> list[Step]:
    """Those that are done, or that the vehicle has set out for, with their times as they now stand."""
    now, marks = today.now, {visit.row: today.marks.get(visit.row) for visit in log.calls}
    (over, to_come), kept = _parted(log.calls, marks, now), list[Step]()
    # A yes for a stop that was planned for later puts it before the one under way, which then keeps its times.
    latest = min([now, *(_setting_out(log, visit, today) for visit in to_come[:1] if marks[visit.row] is None)])
    opens = min(log.shift.opens, now, *(max(visit.arrival - visit.leg, 0) for visit in log.calls[:1]))
    for visit in over:
        free, mark = kept[-1].leave if kept else opens, marks[visit.row]
        if isinstance(mark, UnderWay):
            start = min(_soonest(log, visit, free, now), now)
            if mark.since is not None:
                free = min(max(free, mark.since), now)
                start = max(
                    start_within(today.windows.get(visit.row, ()), free + visit.leg), today.ready.get(visit.row, 0)
                )
            leave = max(now, start + (_length(log, visit, start, today) or 0))
            kept.append(visit._replace(arrival=_arrival(visit, free, start), start=start, leave=leave))
        elif isinstance(mark, bool | None):  # only a time may cut short the visits before it
            leave = max(visit.leave if visit.leave <= now else latest, free if kept else 0)
            kept.append(_finished(log, visit, free, leave))
        else:
            kept.append(_finished(log, visit, free, mark))
        _cut_short(kept)
    for planned in to_come:
        under_way = _begun(log, planned, kept[-1] if kept else None, today)
        if under_way is None or planned.row in today.unstarted:
            break
        is_open = marks[planned.row] is False
        under_way = _with_todays_service(log, under_way, today, is_open=is_open)
        if is_open and (is_broken or under_way.leave <= now):
            break
        kept.append(under_way)
    return kept


def _with_returns(log: Log, visits: list[Step], now: float) -> Iterator[Step]:
    """A vehicle that has set out for its end goes there first, as it does to a stop."""
    backs = {first.row: (first, back) for first, back in pairwise(log.steps) if back.kind in ("return", "end")}
    for visit, following in zip_longest(visits, visits[1:]):
        yield visit
        if visit.row not in backs:
            continue
        (planned, back), pause = backs[visit.row], _breaks_before(log, backs[visit.row][1])
        sets_out, arrival = setting_out(back, pause), back.arrival
        if visit.leave != planned.leave:
            sets_out, arrival = visit.leave, visit.leave + back.leg + _total(pause)
        if excess(now, sets_out) if following is None else not excess(arrival + following.leg, following.arrival):
            yield Step("return", back.row, back.leg, arrival, arrival, arrival)


def _fixed_breaks(log: Log, kept: list[Step], now: float) -> tuple[Break, ...]:
    """The planned ones that have begun, or lie before the end of a fixed step. Work that overran puts one off."""
    fixed, holders = list[Break](), {each: visit.row for visit in log.calls for each in _breaks_within(log, visit)}
    for taken in log.taken:
        planned, length = max([taken.start, *(each.end for each in fixed)]), taken.length
        if any(holders.get(taken) == step.row and step.start < taken.start and taken.end < step.leave for step in kept):
            fixed.append(taken)
            continue
        frees, starts = [planned, *(visit.leave for visit in kept)], [visit.start for visit in kept]
        gaps = (
            free for free, start in zip(frees, starts, strict=False) if not excess(max(planned, free) + length, start)
        )
        if (free := next(gaps, None)) is not None:
            fixed.append(Break(_put_off(planned, free), length))
        elif (begins := _put_off(planned, frees[-1])) < now:
            fixed.append(Break(begins, length))
    return tuple(fixed)


def _put_off(planned: float, free: float) -> float:
    return free if excess(free, planned) else planned


def _begun(log: Log, visit: Step, last: Step | None, today: Today) -> Step | None:
    """Put off by as much as `last` ran late. None unless the vehicle has set out for it even so."""
    place, pause = log.calls.index(visit), _breaks_before(log, visit)
    before = log.calls[place - 1] if place else None
    is_late = last is not None and (before is None or last.leave > before.leave)
    if last is None or not is_late or not (delay := excess(last.leave + visit.leg + _total(pause), visit.start)):
        return (
            visit if place < len(log.past.rows) or excess(today.now, _setting_out(log, visit, today, pause)) else None
        )
    if before is None or before.row != last.row:  # it has left the plan's order, so where it went next is unknown
        return None
    visit = visit._replace(arrival=last.leave + visit.leg, start=visit.start + delay, leave=visit.leave + delay)
    is_open = _is_open(today.windows.get(visit.row, ()), visit.start)
    return visit if is_open and excess(today.now, _setting_out(log, visit, today, pause)) else None


def _with_todays_service(log: Log, visit: Step, today: Today, *, is_open: bool) -> Step:
    """The sheet may now say that a job under way takes longer, or less. `is_open` if it is marked as not finished."""
    if (visit.leave <= today.now and not is_open) or (service := _length(log, visit, visit.start, today)) is None:
        return visit
    leave = max(today.now, visit.start + service)
    return visit if math.isclose(leave, visit.leave, rel_tol=1e-12) else visit._replace(leave=leave)


def _length(log: Log, visit: Step, start: float, today: Today) -> float | None:
    """By today's table, with any break that the plan put within it. None if its row is gone."""
    if visit.row in today.called_off:
        return 0
    if (service := today.services.get(visit.row)) is None or visit.kind == "reload":
        return None
    work = service * log.shift.pace + (today.setups.get(visit.row, 0) if visit.leg else 0)
    planned = next(each for each in log.calls if each.row == visit.row)
    return work + _total([each for each in _breaks_within(log, planned) if start < each.start < start + work])


def _breaks_before(log: Log, visit: Step) -> list[Break]:
    """The planned ones on the leg to this step."""
    at = log.steps.index(visit) if log.taken else 0
    return [each for each in log.taken if is_on_the_way(each, log.steps[at - 1], visit, is_first=at == 1)]


def _breaks_within(log: Log, visit: Step) -> list[Break]:
    return [each for each in log.taken if visit.start < each.middle < visit.leave]


def _total(breaks: list[Break]) -> float:
    return sum(each.length for each in breaks)


def _is_open(windows: Windows, time: float) -> bool:
    return not windows or (start_within(windows, time) == time and not excess(time, windows[-1][1]))


def is_over(mark: Mark) -> bool:
    return mark is not False and not isinstance(mark, UnderWay)


def _is_done(mark: Mark | None) -> bool:
    return mark is not None and mark is not False


def _parted(visits: tuple[Step, ...], marks: Mapping[int, Mark | None], now: float) -> tuple[list[Step], list[Step]]:
    """The visits up to the last that is marked as done or under way, but for any passed over; and the others.

    One that is not marked counts as done only if the plan had it done by now. A reload must have been.
    """
    count = max((index + 1 for index, visit in enumerate(visits) if _is_done(marks[visit.row])), default=0)
    over, to_come = [], []
    for visit in visits[:count]:
        if _is_done(mark := marks[visit.row]) or (mark is None and (visit.leave <= now or visit.kind == "reload")):
            over.append(visit)
        elif mark is None:
            to_come.append(visit)
    over = sorted(_by_their_times(over, marks), key=lambda visit: isinstance(marks[visit.row], UnderWay))
    return over, [*to_come, *visits[count:]]


def _by_their_times(visits: list[Step], marks: Mapping[int, Mark | None]) -> Iterator[Step]:
    """Those with a time trade places among themselves, since a driver may have changed the order."""
    times = {visit: mark for visit in visits if not isinstance(mark := marks[visit.row], bool | UnderWay | None)}
    timed = iter(sorted(times, key=times.__getitem__))
    return (next(timed) if visit in times else visit for visit in visits)


def _finished(log: Log, visit: Step, free: float, leave: float) -> Step:
    """It began as planned, or as soon after as it could. If it was over by then, it took as long as planned."""
    if math.isclose(leave, visit.leave, rel_tol=1e-12) and not excess(free, visit.start):
        return visit
    if visit.start < leave:
        start = min(_soonest(log, visit, free, leave), leave)
    else:
        start = min(max(leave - (visit.leave - visit.start), free + visit.leg), leave)
    return visit._replace(arrival=_arrival(visit, free, start), start=start, leave=leave)


def _soonest(log: Log, visit: Step, free: float, limit: float) -> float:
    """Its start, for a vehicle that is `free` then. A break on the way counts if there is room for it by `limit`."""
    ready, pause = free + visit.leg, _breaks_before(log, visit)
    ready += _total(pause) if ready + _total(pause) < limit else 0
    return ready if excess(ready, visit.start) else visit.start


def _arrival(visit: Step, free: float, start: float) -> float:
    return min(visit.arrival if start == visit.start and free + visit.leg <= visit.arrival else free + visit.leg, start)


def _cut_short(kept: list[Step]) -> None:
    """The visits before the last are over by its start."""
    for later, earlier in pairwise(range(len(kept) - 1, -1, -1)):
        if not excess(kept[earlier].leave, limit := kept[later].start):
            break
        step = kept[earlier]
        kept[earlier] = step._replace(arrival=min(step.arrival, limit), start=min(step.start, limit), leave=limit)
