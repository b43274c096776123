import numpy as np
from day_states import close, day_states

from minlat.engine.day.steps import BEST, NOW, write_best
from minlat.engine.day.tables import COST, LATE, MISSED
from minlat.engine.scaled import routes_of


def _used(totals):
    """These days have no urgent job and no backlog."""
    return tuple(totals[[MISSED, LATE, COST]].tolist())


def test_the_totals_after_any_steps_are_those_of_the_plan_and_of_the_best_plan():
    improved = strayed = 0
    for case in day_states():
        totals, order = case.state.totals, np.zeros(len(case.tables.stops), np.int64)
        first = least = _used(totals[BEST])
        for temperature in (1e4, 30.0, 30.0, 3.0, 0.0):
            case.run(3000, temperature)
            routes = case.routes()
            assert sorted(node for route in routes for node in route) == list(case.customers), case.seed
            assert sum(map(bool, routes[:-1])) <= (case.day.vehicles or len(case.day.fleet)), case.seed
            assert case.routes(case.draft.trial.visits["next"]) == routes, case.seed
            assert _used(totals[NOW]) == close(case.totals(routes)), case.seed

            best = [route.tolist() for route in routes_of(order[: write_best(case.tables, case.state.best, order)])]
            left = sorted(set(case.customers).difference(*best))
            assert _used(totals[BEST]) == close(case.totals([*best, left])), case.seed
            assert _used(totals[BEST]) <= least, case.seed
            least, strayed = _used(totals[BEST]), strayed + (best != routes[:-1])
        improved += least < first
    assert improved > 100 and strayed > 100
