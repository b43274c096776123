"""Several vehicles.

`published`: one run on one core for each case of the cumulative capacitated VRP, with OR-Tools beside it if asked.
`long`: pr1002 with few vehicles, and what solving each route again on its own gains. `large`: 10,000 stops.
"""

import resource
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from statistics import mean

import numpy as np
from cases import FLEETS, Case, Data, parser

import minlat
from minlat.algorithms.nearest_first import nearest_first
from minlat.experiments import generate
from minlat.model.plan.score import score_of

SECONDS = {"augerat": 1, "cmt": 10, "golden": 10, "li": 10}
SCALE = 1000  # OR-Tools needs whole times


def or_tools(problem: minlat.Problem, seconds: float) -> float:
    """Guided local search, with each arrival as a cost above a soft bound of zero."""
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    depot, times = problem.ids.index(problem.depot), np.rint(problem.matrix() * SCALE).astype(int)
    manager = pywrapcp.RoutingIndexManager(len(times), problem.vehicles, depot)
    model, fleet = pywrapcp.RoutingModel(manager), range(problem.vehicles)
    travel = model.RegisterTransitMatrix(times.tolist())
    model.SetArcCostEvaluatorOfAllVehicles(travel)  # for the first plan and the penalties; the arrivals outweigh it
    model.AddDimension(travel, 0, int(times.sum()), True, "time")
    model.AddVectorDimension(problem.demands.tolist(), problem.capacity, True, "load")
    for row in set(range(len(times))) - {depot}:
        model.GetDimensionOrDie("time").SetCumulVarSoftUpperBound(manager.NodeToIndex(row), 0, SCALE)
    settings = pywrapcp.DefaultRoutingSearchParameters()
    settings.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    settings.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PATH_CHEAPEST_ARC
    settings.time_limit.FromMilliseconds(int(1000 * seconds))
    if not (solution := model.SolveWithParameters(settings)):
        return np.inf
    routes = [[] for _ in fleet]
    for vehicle in fleet:
        index = model.Start(vehicle)
        while not model.IsEnd(index := solution.Value(model.NextVar(index))):
            routes[vehicle].append(problem.ids[manager.IndexToNode(index)])
    return minlat.evaluate(problem, routes).cost


def gap(case: Case, seed: int, peer: bool) -> float:
    warnings.simplefilter("ignore", minlat.MinlatWarning)
    problem, seconds = case.problem, SECONDS[case.row.set]
    cost = or_tools(problem, seconds) if peer else minlat.solve(problem, time_limit=seconds, workers=1, seed=seed).cost
    return case.gap(cost)


def published(chosen: list[Case], seeds: list[int], peer: bool, jobs: int) -> None:
    with ProcessPoolExecutor(jobs) as pool:
        for name in SECONDS:
            cases = [case for case in chosen if case.row.set == name]
            for seed in seeds if cases else ():
                gaps = list(pool.map(partial(gap, seed=seed, peer=peer), cases))
                found = [each for each in gaps if each < np.inf] or [np.inf]
                print(f"{name}, seed {seed}: mean {mean(found):+.3f}%, worst {max(found):+.3f}%", end=", ")
                print(f"{gaps.count(np.inf)} of {len(gaps)} with no plan")
                shown = (
                    f"{case.name} {each:+.2f}" for case, each in zip(cases, gaps, strict=True) if abs(each) > 0.005
                )
                print("   ", *shown, flush=True)


def long(data: Data) -> None:
    for vehicles in (2, 5):
        problem = minlat.read(data.file("pr1002.tsp"), vehicles=vehicles)
        result, times, gains = minlat.solve(problem, time_limit=30), problem.matrix(), []
        for route in result.routes:
            rows = [problem.ids.index(stop) for stop in (problem.depot, *route.stops)]
            alone = minlat.Problem.from_matrix(times[np.ix_(rows, rows)], objective=problem.objective)
            given = [range(1, len(rows))]
            gains.append(1 - minlat.solve(alone, initial=given, seed=2).cost / minlat.evaluate(alone, given).cost)
        print(f"{vehicles} vehicles: cost {result.cost}; alone, a route gains at most {max(gains):.3%}", flush=True)


def large(kind: str, fill: float | None) -> None:
    demands = np.random.default_rng(1).integers(1, 10, 10_001)
    load = {} if fill is None else {"demands": demands, "capacity": int(demands.sum() / 50 / fill)}
    problem = minlat.Problem.from_coordinates(generate.KINDS[kind](10_000, 1), vehicles=50, **load)
    result = minlat.solve(problem, time_limit=60)
    gain = 1 - result.cost / score_of(problem, nearest_first(problem)).cost
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(
        f"{kind}, fill {fill}: {gain:.1%} below nearest-first, {result.seconds:.1f} s, {megabytes:.0f} MB", flush=True
    )


if __name__ == "__main__":
    options = parser(__doc__, data=True)
    options.add_argument("part", choices=["published", "long", "large"])
    options.add_argument("names", nargs="*", help="sets or cases")
    options.add_argument("--seeds", type=int, nargs="+", default=[1])
    options.add_argument("--or-tools", action="store_true", help="run it instead; `pip install ortools` first")
    options.add_argument("--jobs", type=int, default=1, help="cases solved at once")
    arguments = options.parse_args()
    if arguments.part == "published":
        cases = arguments.data.published(*arguments.names, listed_in=FLEETS)
        published(cases, arguments.seeds, arguments.or_tools, arguments.jobs)
    elif arguments.part == "long":
        long(arguments.data)
    else:
        large("uniform", None)
        large("clustered", 0.97)
