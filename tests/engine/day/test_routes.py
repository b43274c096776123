import math

from day_states import close, day_states

from minlat.engine.day.routes import price_whole


def is_on_time(day, vehicle, stops, clock):
    """If the vehicle is at the first of these stops by then, or with none at its end, and takes no break."""
    end = vehicle.start if vehicle.end is None and day.objective == "circuit" else vehicle.end
    for stop, following in zip(stops, [*stops[1:], end], strict=False):
        windows = day.windows[stop] or [(0, math.inf)]
        starts = [max(clock, opens) for opens, closes in windows if clock <= closes]
        if not starts and not day.allow_late:
            return False
        clock = min(starts, default=clock) + day.service[stop]
        clock += 0 if following is None else day.matrix[stop][following]
    return vehicle.until is None or clock <= vehicle.until


def test_a_route_is_on_time_from_a_visits_latest_start_and_late_from_just_after_it():
    limited = 0
    for case in day_states():
        for number, (vehicle, route) in enumerate(zip(case.day.fleet, case.routes(), strict=False)):
            for at, node in enumerate([*route, case.head(number) + 1]):
                latest, rest = case.draft.current.visits[node]["latest"], [case.rows[each] for each in route[at:]]
                assert is_on_time(case.day, vehicle, rest, math.floor(min(latest, 10**6))), case.seed
                if latest < math.inf:
                    assert not is_on_time(case.day, vehicle, rest, latest + 0.001), case.seed
                    limited += bool(rest)
    assert limited > 300


def test_a_break_is_priced_at_its_best_minute_with_or_without_one_more_stop():
    dearer = impossible = 0
    for case in day_states():
        as_they_are = [(0, 0, number, route, route) for number, route in enumerate(case.routes()[:-1]) if route]
        for node, after, number, _, route in [*as_they_are, *case.insertions()]:
            vehicle, unbroken = case.day.fleet[number], case.timed(number, route)
            if not vehicle.break_ or unbroken is None:
                continue
            cost, late = price_whole(case.tables, case.draft.trial, number, node, after)
            minutes = range(vehicle.break_from, vehicle.break_to + 1)
            if best := min(filter(None, (case.timed(number, route, minute) for minute in minutes)), default=None):
                waits = best[1] - case.day.driving_weight * best[3]
                assert (late, cost) == close((case.scale * best[0], case.scale * waits)), case.seed
                dearer += best > unbroken
            else:
                assert cost == math.inf, case.seed
                impossible += 1
    assert dearer > 200 and impossible > 20
