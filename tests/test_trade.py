"""`extra_wait` and `minlat.trade`, against a list of every plan."""

import csv
import itertools
import math
import random
from pathlib import Path

import pytest
from naive import scattered
from naive_day import problem_of, random_day, rank, routes_of

import minlat
from minlat import InputError, Problem, Vehicle
from minlat.model.trade import allowance_of

pytestmark = pytest.mark.filterwarnings("ignore::minlat.MinlatWarning")
EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
SHARES = {"0%": 0, "5%": 0.05, "25%": 0.25, "any": math.inf}


def least_driving(plans, share):
    """Of (cost, driving)."""
    most = math.inf if share == math.inf else min(plans)[0] * (1 + share)
    return min(driving for cost, driving in plans if cost <= most)


def sharings(stops, vehicles):
    for order in itertools.permutations(stops):
        for cuts in itertools.combinations_with_replacement(range(len(stops) + 1), vehicles - 1):
            yield [list(order[low:high]) for low, high in itertools.pairwise([0, *cuts, len(stops)])]


@pytest.mark.parametrize("seed", range(12))
def test_a_plain_problem_gets_the_least_driving_within_each_allowance(seed):
    rng, vehicles, is_circuit = random.Random(seed), 1 + seed % 2, seed % 3 == 0
    times = [[rng.randint(1, 60) * (i != j) for j in range(7)] for i in range(7)]
    weights = [0, *(rng.randint(1, 5) for _ in range(6))]

    def figures(routes):
        cost = driving = 0
        for route in filter(None, routes):
            arrivals = list(itertools.accumulate(times[i][j] for i, j in itertools.pairwise([0, *route, 0])))
            cost += (
                sum(weights[stop] * at for stop, at in zip(route, arrivals, strict=False)) + arrivals[-1] * is_circuit
            )
            driving += arrivals[-1 if is_circuit else -2]
        return cost, driving

    plans = [figures(routes) for routes in sharings(range(1, 7), vehicles)]
    problem = Problem.from_matrix(times, weights=weights, vehicles=vehicles, objective=["path", "circuit"][is_circuit])
    for label, result in minlat.trade(problem, SHARES, iterations=1500).items():
        cost, driving = figures([route.stops for route in result.routes])
        assert cost == result.cost and (label == "any" or cost <= min(plans)[0] * (1 + SHARES[label]))
        assert driving == least_driving(plans, SHARES[label]), label
        assert result.lower_bound == min(plans)[0] and result.optimal == (cost == result.lower_bound)


def test_a_day_gives_up_no_stop_and_no_punctuality_for_less_driving():
    cheaper = 0
    for seed in range(40):
        day = random_day(seed)
        found = minlat.trade(problem_of(day), SHARES, iterations=1000, workers=1)
        served = {stop for route in routes_of(day, found["0%"]) for stop in route}
        optional = {stop for stop in served if day.penalties[stop] is not None}
        stops = found["0%"].problem.rows.customers().tolist()
        ranks = [
            rank(day, routes)
            for size in range(len(stops) + 1)
            for chosen in itertools.combinations(stops, size)
            if optional <= set(chosen) and size >= len(served) - sum(day.penalties[row] is not None for row in stops)
            for routes in sharings(chosen, len(day.fleet) - 1)
        ]
        best = min(ranks := list(filter(None, ranks)))[:3]
        plans = [(each[3], each[-1]) for each in ranks if each[:3] == best]
        for label, result in found.items():
            own = rank(day, routes_of(day, result))
            assert own[:4] == (*best, result.cost), seed
            assert own[-1] == least_driving(plans, SHARES[label]) or label == "0%", (seed, label)
        cheaper += found["any"].plan.rank.driving < found["0%"].plan.rank.driving
    assert cheaper > 10


def test_the_cost_keeps_its_meaning_and_the_note_says_what_was_traded():
    problem = minlat.read(EXAMPLES / "jobs.csv", fleet=EXAMPLES / "crews.csv")
    soonest, traded = minlat.solve(problem), minlat.solve(problem, extra_wait="5%")
    assert soonest.cost < traded.cost == minlat.evaluate(problem, traded).cost <= 1.05 * soonest.cost
    less = 1 - traded.plan.rank.driving / soonest.plan.rank.driving
    assert less > 0.1 and f"drives {less:.1%} less" in traded.notes[-1]
    assert minlat.solve(problem, extra_wait="0%").routes == soonest.routes
    assert minlat.solve(problem, extra_wait="5%", workers=1).routes == traded.routes


def test_a_replanning_keeps_its_past_and_drives_no_more():
    plan = minlat.solve(minlat.read(EXAMPLES / "jobs.csv", fleet=EXAMPLES / "crews.csv"))
    soonest, least = (minlat.replan(plan.problem, plan, now="9:00", extra_wait=each) for each in (None, "any"))
    assert [route.stops[0] for route in least.routes] == [route.stops[0] for route in plan.routes]
    assert least.plan.rank.driving < soonest.plan.rank.driving and not least.unserved


def test_a_day_that_is_too_full_warns_once_of_its_own_stops():
    problem = Problem.from_coordinates([(k, k * k % 7) for k in range(9)], fleet=[Vehicle(max_stops=5)])
    with pytest.warns(minlat.MinlatWarning) as caught:
        result = minlat.solve(problem, extra_wait="any")
    assert [str(each.message) for each in caught] == result.warnings and len(result.unserved) == 3
    assert all(str(each.stop) in result.warnings[0] for each in result.unserved)


def test_progress_only_rises_and_a_stop_in_either_phase_keeps_the_plans_so_far():
    problem, seen = scattered(60, 1, vehicles=3), []
    minlat.solve(problem, extra_wait="10%", iterations=30_000, progress=lambda now: seen.append(now.done))
    assert seen == sorted(seen) and seen[-1] > 0.5

    def interrupt(now):
        if now.done > share:
            raise KeyboardInterrupt

    for share in (0.05, 0.6):
        assert minlat.solve(
            problem, extra_wait="10%", time_limit=0.5, progress=lambda now, at=share: now.done > at
        ).routes
        with pytest.raises(minlat.Interrupted) as caught:
            minlat.trade(problem, time_limit=1, progress=interrupt)
        assert caught.value.result is caught.value.trade["any"]
        assert caught.value.result.plan.rank.driving <= caught.value.trade["0%"].plan.rank.driving


def test_a_trade_is_a_table_and_a_plot(tmp_path):
    found = minlat.trade(scattered(25, 1), ["any", " 2,5 % ", "20%", "20.0%"], iterations=2000)
    assert list(found) == ["0%", "2.5%", "20%", "any"] and found["20.00%"] is found["20%"] and "7%" not in found
    minlat.write(found, tmp_path / "trade.csv")
    rows = list(csv.DictReader((tmp_path / "trade.csv").read_text().splitlines()))
    assert [float(row["cost"]) for row in rows] == [each.cost for each in found.values()]
    assert [float(row["driving"]) for row in rows] == found.to_frame()["driving"].tolist()
    assert len(repr(found).splitlines()) == 5
    from matplotlib.figure import Figure

    (line,) = minlat.plot_trade(found, Figure().add_subplot()).lines
    assert line.get_ydata().tolist() == [each.plan.rank.driving for each in found.values()]
    with pytest.raises(InputError, match=r"End it with one of \.csv, \.png, \.svg"):
        minlat.write(found, tmp_path / "trade.html")
    with pytest.raises(InputError, match="expected a Trade"):
        minlat.plot_trade(found["0%"])


@pytest.mark.parametrize(
    "text", [5, 0.05, "5", "5 min", "-5%", "nan%", "inf%", "1,000%", "", "%", True, ["5%"], "9" * 999]
)
def test_an_extra_wait_that_is_no_percentage_is_refused(text):
    with pytest.raises(InputError, match="must be a percentage"):
        allowance_of(text)


@pytest.mark.parametrize("options", [{"algorithm": "exact"}, {"algorithm": "gils"}, {"target": 1}])
def test_what_cannot_go_with_it_is_refused(options):
    with pytest.raises(InputError, match=r"cannot (trade|go with)"):
        minlat.solve(scattered(8, 1), extra_wait="5%", **options)


@pytest.mark.parametrize("points", [[(0, 0)], [(0, 0), (1, 1)], [(0, 0)] * 4])
def test_with_nothing_to_trade_every_plan_is_the_same(points, tmp_path):
    found = minlat.trade(Problem.from_coordinates(points))
    assert len({each.cost for each in found.values()}) == 1 and "any" in repr(found)
    minlat.write(found, tmp_path / "trade.svg")
