"""The routes in benchmarks/routes, scored from their files by a reader and sums that share nothing with minlat."""

import json
import math
from itertools import accumulate, pairwise
from pathlib import Path

import pytest
import vrplib

import minlat

KEPT = sorted((Path(__file__).resolve().parents[1] / "benchmarks" / "routes").glob("*.json"))


@pytest.mark.parametrize("path", KEPT, ids=lambda path: path.stem)
def test_a_kept_route_keeps_every_rule_and_costs_less_than_was_published(data, path):
    answer = json.loads(path.read_text())
    (file,), routes, options = data.glob(f"*/{answer['file']}"), answer["routes"], answer["options"]
    case = vrplib.read_instance(file, compute_edge_weights=False)
    depots, served = {row + 1 for row in case["depot"]}, [stop for route in routes for stop in route["stops"]]
    left = set(range(1, case["dimension"] + 1)) - depots - set(served)
    opened = {route["depot"] for route in routes}
    assert len(depots) + len(served) + len(left) == case["dimension"] and len(routes) <= options["vehicles"]
    assert opened <= depots and len(opened) <= options.get("open_depots", math.inf)
    cost = sum(case["prize"][stop - 1] for stop in left)
    for route in routes:
        assert "demand" not in case or sum(case["demand"][stop - 1] for stop in route["stops"]) <= case["capacity"]
        places = (case["node_coord"][stop - 1] for stop in (route["depot"], *route["stops"]))
        legs = [math.dist(*pair) for pair in pairwise(places)]
        cost += sum(accumulate(int(leg + 0.5) if case["edge_weight_type"] == "EUC_2D" else leg for leg in legs))
    assert cost == pytest.approx(answer["cost"], rel=1e-11) and cost < answer["published"]
    assert minlat.read_answer(path, file).cost == answer["cost"]
