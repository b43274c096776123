"""How far one vehicle has come by now: by the plan, unless the dispatcher says otherwise."""

import math
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Final, Literal, NamedTuple

from minlat.model.day.past import Visit
from minlat.model.day.schedule import excess, start_within
from minlat.model.day.values import Windows
from minlat.model.replan.record import Break, Log
from minlat.model.stops import StopId

UNDER_WAY: Final = "under way"
Mark = bool | float | Literal["under way"]  # whether a stop is done, or the time at which it was


class Today(NamedTuple):
    """What the sheet now says of its stops. Each is keyed by an id's text."""

    now: float
    marks: Mapping[str, Mark]
    services: Mapping[str, float]
    windows: Mapping[str, Windows]


def sets_out(visit: Visit, rest: Break | None) -> float:
    """Just in time for the service. `rest` is a break on that leg, round which it may have to drive."""
    latest = visit.start - visit.leg
    return latest - rest[1] if rest and excess(sum(rest), latest) else latest


def fixed_visits(log: Log, today: Today, *, is_broken: bool) -> list[Visit]:
    """Those that are done, or that the vehicle has set out for, with their times as they now stand."""
    now, marks = today.now, {visit.stop: today.marks.get(str(visit.stop)) for visit in log.visits}
    (over, to_come), kept = _parted(log.visits, marks, now), list[Visit]()
    # A yes for a stop that was planned for later puts it before the one under way, which then keeps its times.
    latest = min(
        [now, *(sets_out(visit, _rest_before(log, visit)) for visit in to_come[:1] if marks[visit.stop] is None)]
    )
    opens = min(log.opens, now, *(max(visit.arrival - visit.leg, 0) for visit in log.visits[:1]))
    for visit in over:
        free, mark = kept[-1].leave if kept else opens, marks[visit.stop]
        if isinstance(mark, str):
            start = min(_soonest(log, visit, free, now), now)
            leave = max(now, start + today.services.get(str(visit.stop), 0))
            kept.append(visit._replace(arrival=_arrival(visit, free, start), start=start, leave=leave))
        elif isinstance(mark, bool | None):  # only a time may cut short the visits before it
            leave = max(visit.leave if visit.leave <= now else latest, free if kept else 0)
            kept.append(_finished(log, visit, free, leave))
        else:
            kept.append(_finished(log, visit, free, mark))
        _cut_short(kept)
    for planned in to_come:
        if (under_way := _begun(log, planned, kept[-1] if kept else None, today)) is None:
            break
        is_open = marks[planned.stop] is False
        under_way = _with_todays_service(under_way, today, is_open=is_open)
        if is_open and (is_broken or under_way.leave <= now):
            break
        kept.append(under_way)
    return kept


def has_left(log: Log, now: float) -> bool:
    """With its goods, even if its first stop is still to do."""
    return log.has_left or any(excess(now, sets_out(visit, _rest_before(log, visit))) for visit in log.visits[:1])


def fixed_break(log: Log, kept: list[Visit], now: float) -> Break | None:
    """The planned break, if it has begun or lies before a fixed stop. Work that overran puts it off to the next gap."""
    if log.rest is None:
        return None
    planned, length = log.rest
    frees, starts = [planned, *(visit.leave for visit in kept)], [visit.start for visit in kept]
    for free, start in zip(frees, starts, strict=False):
        if not excess(max(planned, free) + length, start):
            return _put_off(planned, free), length
    return (begins, length) if (begins := _put_off(planned, frees[-1])) < now else None


def _put_off(planned: float, free: float) -> float:
    return free if excess(free, planned) else planned


def _begun(log: Log, visit: Visit, last: Visit | None, today: Today) -> Visit | None:
    """Put off by as much as `last` ran late. None unless the vehicle has set out for it even so."""
    place, rest = log.visits.index(visit), _rest_before(log, visit)
    before = log.visits[place - 1] if place else None
    is_late = last is not None and (before is None or last.leave > before.leave)
    if (
        last is None
        or not is_late
        or not (delay := excess(last.leave + visit.leg + (rest[1] if rest else 0), visit.start))
    ):
        return visit if place < log.fixed or excess(today.now, sets_out(visit, rest)) else None
    if before is None or before.stop != last.stop:  # it has left the plan's order, so where it went next is unknown
        return None
    visit = visit._replace(arrival=last.leave + visit.leg, start=visit.start + delay, leave=visit.leave + delay)
    is_open = _is_open(today.windows.get(str(visit.stop), ()), visit.start)
    return visit if is_open and excess(today.now, sets_out(visit, rest)) else None


def _with_todays_service(visit: Visit, today: Today, *, is_open: bool) -> Visit:
    """The sheet may now say that a job under way takes longer, or less. `is_open` if it is marked as not finished."""
    if (visit.leave <= today.now and not is_open) or (service := today.services.get(str(visit.stop))) is None:
        return visit
    leave = max(today.now, visit.start + service)
    return visit if math.isclose(leave, visit.leave, rel_tol=1e-12) else visit._replace(leave=leave)


def _rest_before(log: Log, visit: Visit) -> Break | None:
    """The planned break, if it is on the leg to this visit."""
    if log.rest is None:
        return None
    middle = log.rest[0] + log.rest[1] / 2
    return log.rest if next((each for each in log.visits if each.start > middle), None) is visit else None


def _is_open(windows: Windows, time: float) -> bool:
    return not windows or (start_within(windows, time) == time and not excess(time, windows[-1][1]))


def _is_done(mark: Mark | None) -> bool:
    return mark is not None and mark is not False


def _parted(
    visits: tuple[Visit, ...], marks: Mapping[StopId, Mark | None], now: float
) -> tuple[list[Visit], list[Visit]]:
    """The visits up to the last that is marked as done or under way, but for any passed over; and the others.

    One that is not marked counts as done only if the plan had it done by now.
    """
    count = max((index + 1 for index, visit in enumerate(visits) if _is_done(marks[visit.stop])), default=0)
    over, to_come = [], []
    for visit in visits[:count]:
        if _is_done(mark := marks[visit.stop]) or (mark is None and visit.leave <= now):
            over.append(visit)
        elif mark is None:
            to_come.append(visit)
    over = sorted(_by_their_times(over, marks), key=lambda visit: marks[visit.stop] == UNDER_WAY)
    return over, [*to_come, *visits[count:]]


def _by_their_times(visits: list[Visit], marks: Mapping[StopId, Mark | None]) -> Iterator[Visit]:
    """Those with a time trade places among themselves, since a driver may have changed the order."""
    times = {visit: mark for visit in visits if not isinstance(mark := marks[visit.stop], bool | str | None)}
    timed = iter(sorted(times, key=times.__getitem__))
    return (next(timed) if visit in times else visit for visit in visits)


def _finished(log: Log, visit: Visit, free: float, leave: float) -> Visit:
    """It began as planned, or as soon after as it could. If it was over by then, it took as long as planned."""
    if math.isclose(leave, visit.leave, rel_tol=1e-12) and not excess(free, visit.start):
        return visit
    if visit.start < leave:
        start = min(_soonest(log, visit, free, leave), leave)
    else:
        start = min(max(leave - (visit.leave - visit.start), free + visit.leg), leave)
    return visit._replace(arrival=_arrival(visit, free, start), start=start, leave=leave)


def _soonest(log: Log, visit: Visit, free: float, limit: float) -> float:
    """Its start, for a vehicle that is `free` then. A break on the way counts if there is room for it by `limit`."""
    ready, rest = free + visit.leg, _rest_before(log, visit)
    ready += rest[1] if rest and ready + rest[1] < limit else 0
    return ready if excess(ready, visit.start) else visit.start


def _arrival(visit: Visit, free: float, start: float) -> float:
    return min(visit.arrival if start == visit.start and free + visit.leg <= visit.arrival else free + visit.leg, start)


def _cut_short(kept: list[Visit]) -> None:
    """The visits before the last are over by its start."""
    for later, earlier in pairwise(range(len(kept) - 1, -1, -1)):
        if not excess(kept[earlier].leave, limit := kept[later].start):
            break
        stop, leg, arrival, start, _ = kept[earlier]
        kept[earlier] = Visit(stop, leg, min(arrival, limit), min(start, limit), limit)
