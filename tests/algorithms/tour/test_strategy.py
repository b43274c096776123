import numpy as np
import pytest
from naive import KINDS, latency, random_dense, random_order, random_problem, scaled_of, scattered

import minlat
from minlat import Problem
from minlat.algorithms.effort import Effort
from minlat.algorithms.nearest_first import nearest_first
from minlat.algorithms.run import Run
from minlat.algorithms.search import Search
from minlat.algorithms.tour import regions, strategy
from minlat.engine.rng import make_rng
from minlat.engine.tour.grafting import graft, long_tour
from minlat.model.plan.score import score_of


@pytest.fixture
def small_regions(monkeypatch):
    """Send problems of a few hundred stops the way of the long ones."""
    for limit in ("ALWAYS_WHOLE", "WHOLE_UP_TO", "NEVER_WHOLE"):
        monkeypatch.setattr(strategy, limit, 100)
    monkeypatch.setattr(regions, "REGION", 50)


@pytest.mark.parametrize("seed", range(40))
def test_small_problems_match_exact(seed):
    problem = random_problem(9 + seed % 7, seed)[0] if seed % 2 else scattered(16, seed)
    best = minlat.solve(problem, algorithm="exact").cost
    assert minlat.solve(problem, algorithm="memetic").cost == pytest.approx(best, rel=1e-9)


@pytest.mark.parametrize("kind", KINDS)
def test_a_region_changes_the_cost_by_what_it_says(kind):
    rng = np.random.default_rng(1)
    dense = random_dense(kind, 150, seed=6)
    scaled = scaled_of(dense)
    search = Search(Run(score=None), None, 1, rng, None, scaled)
    tour = long_tour(scaled, random_order(dense, rng))
    for _ in range(20):
        # Over asymmetric times a reversed stretch's inner cost is an estimate, so there the stretches are single stops.
        cuts = np.sort(rng.choice(np.arange(1, 152), 40, replace=False))
        cuts = cuts if dense.symmetric else np.arange(cuts[0], cuts[20])
        change, _ = regions.visit(search, tour, cuts, make_rng(rng), lambda: Effort(30), 1.0, 0.1)
        grafted = graft(scaled, tour, change) or tour
        assert grafted.cost == latency(dense, grafted.order) == latency(dense, tour.order) + change.delta
        tour = grafted


@pytest.mark.parametrize("options", [{}, {"target": 1_130_000}])
def test_a_seed_gives_one_route_for_any_number_of_workers(options):
    problem = scattered(250, seed=5)
    one, two, five = (minlat.solve(problem, iterations=8_000, workers=count, **options) for count in (1, 2, 5))
    assert one.routes == two.routes == five.routes


def test_so_it_does_by_regions(small_regions):
    problem = scattered(500, seed=5)
    one, three = (minlat.solve(problem, iterations=10_000, workers=count) for count in (1, 3))
    assert one.routes == three.routes


@pytest.mark.parametrize("shape", ["plain", "weighted", "asymmetric", "globe"])
def test_regions_come_close_to_the_search_of_the_whole_tour(shape, request):
    rng = np.random.default_rng(2)
    points = rng.random((400, 2)) * 60
    times = np.linalg.norm(points[:, None] - points, axis=2) * rng.uniform(1, 1.3, (400, 400))
    problem = {
        "plain": Problem.from_coordinates(points, objective="circuit"),
        "weighted": Problem.from_coordinates(points, weights=rng.integers(0, 4, 400), service=0.5, end=3),
        "asymmetric": Problem.from_matrix(np.where(rng.random((400, 400)) < 0.05, np.inf, times)),
        "globe": Problem.from_coordinates(points * (1, 6) - (0, 180), metric="geo"),
    }[shape]
    whole = minlat.solve(problem, iterations=10_000).cost
    request.getfixturevalue("small_regions")
    assert minlat.solve(problem, iterations=20_000).cost < min(
        1.07 * whole, score_of(problem, nearest_first(problem)).cost
    )


@pytest.mark.parametrize("size", [600, 6_000])
def test_many_stops_in_few_places_cost_what_weights_would(size):
    rng = np.random.default_rng(3)
    places, counts = rng.integers(0, 1000, (13, 2)), np.append(1, rng.multinomial(size, np.ones(12) / 12))
    best = minlat.solve(Problem.from_coordinates(places, weights=counts), algorithm="exact").cost
    crowded = Problem.from_coordinates(np.repeat(places, counts, axis=0))
    assert minlat.solve(crowded, iterations=3_000).cost == pytest.approx(best)


@pytest.mark.parametrize("size", [600, 4_000])
def test_stops_on_a_line_are_visited_along_it(size):
    along = np.append(0, np.random.default_rng(4).permutation(np.arange(1, size)))
    result = minlat.solve(Problem.from_coordinates(np.column_stack([3 * along, 4 * along])), iterations=10_000)
    assert result.cost == 5 * along.sum()


def test_a_long_tour_is_never_worse_than_its_start(small_regions):
    problem = scattered(400, seed=6)
    good = minlat.solve(problem, iterations=20_000)
    assert minlat.solve(problem, iterations=10, initial=good.routes, seed=2).cost <= good.cost


@pytest.mark.parametrize("kind", ["points", "one-way"])
def test_districts_do_about_as_well_as_regions_alone(small_regions, monkeypatch, kind):
    problem = scattered(900, seed=5)
    if kind == "one-way":
        problem = Problem.from_matrix(problem.matrix() * np.random.default_rng(0).uniform(1, 1.3, (901, 901)))
    plain = minlat.solve(problem, iterations=10_000)
    monkeypatch.setattr(regions, "DISTRICT", 200)
    one, three = (minlat.solve(problem, iterations=10_000, workers=count) for count in (1, 3))
    assert one.routes == three.routes != plain.routes
    assert one.cost < 1.05 * plain.cost


def test_many_points_solve_if_a_good_route_fits_in_64_bits():
    points = np.random.default_rng(0).integers(0, 65 * 10**9, (20_000, 2))
    problem = Problem.from_coordinates(points, rounding="nearest")

    def cost(stops):
        legs = np.floor(np.hypot(*np.diff(points[[0, *stops]], axis=0).T) + 0.5).astype(np.int64)
        return sum(np.cumsum(legs).tolist())

    result = minlat.solve(problem, iterations=1000)
    assert result.cost == pytest.approx(cost(result.routes[0].stops), rel=1e-12)
    assert result.cost < score_of(problem, nearest_first(problem)).cost
    by_corner = 1 + np.argsort(points[1:].sum(axis=1))
    to_and_fro = np.column_stack([by_corner, by_corner[::-1]]).ravel()[: len(by_corner)].tolist()
    assert minlat.evaluate(problem, [to_and_fro]).cost == pytest.approx(cost(to_and_fro), rel=1e-12)
    assert cost(to_and_fro) > 2**63
    with pytest.raises(minlat.InputError, match="too large for 64-bit"):
        Problem.from_coordinates(points * 10, rounding="nearest")
