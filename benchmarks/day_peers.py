"""A working day as OR-Tools, VROOM and PyVRP take it. It must have whole times, and no breaks.

For OR-Tools it must also have an end for each vehicle, and no pickups. Only PyVRP reloads, and it knows no skills.
"""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from time import perf_counter

import numpy as np

import minlat
from minlat.model.shifts import Shift

FOREVER = 10**6
MISSED = 10**6  # what OR-Tools pays for each unit of weight that it leaves out
PRIZE = 10**4  # and PyVRP for each pair, where not all can be served


def race(
    problem: minlat.Problem, seconds: float, peers: Mapping[str, Callable[[minlat.Problem], list[list]]]
) -> Iterator[tuple[str, minlat.Result, float]]:
    """minlat and then each peer: its name, its plan as minlat scores it, and the seconds that it took."""
    minlat.solve(problem, iterations=1)  # so that no compiling is timed
    for name, solver in {"minlat": partial(minlat.solve, time_limit=seconds, workers=1), **peers}.items():
        began, routes = perf_counter(), solver(problem)
        taken = perf_counter() - began
        yield name, minlat.evaluate(problem, routes), taken


def _window(problem: minlat.Problem, row: int) -> tuple[int, int]:
    return int(problem.jobs.opening(row)), int(min(problem.jobs.closing(row), FOREVER))


def or_tools(problem: minlat.Problem, seconds: float) -> list[list]:
    """Guided local search on minlat's objective: each start is a cost above a soft bound at the window's opening."""
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    jobs, fleet, times = problem.jobs, problem.fleet, problem.matrix().astype(int)
    starts, ends = [shift.start for shift in fleet.shifts], [shift.end for shift in fleet.shifts]
    manager = pywrapcp.RoutingIndexManager(len(times), len(starts), starts, ends)
    model = pywrapcp.RoutingModel(manager)
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(times.tolist()))  # the waits outweigh it
    busy = model.RegisterTransitMatrix((times + problem.service[:, None].astype(int)).tolist())
    model.AddDimension(busy, FOREVER, FOREVER, False, "time")
    clock = model.GetDimensionOrDie("time")
    for measure, demands in enumerate(jobs.loads.T.tolist()):
        room = [min(shift.capacity[measure], FOREVER) for shift in fleet.shifts]
        model.AddDimensionWithVehicleCapacity(model.RegisterUnaryTransitVector(demands), 0, room, True, f"{measure}")
    for vehicle, shift in enumerate(fleet.shifts):
        clock.CumulVar(model.Start(vehicle)).SetValue(shift.opens)
        clock.CumulVar(model.End(vehicle)).SetMax(min(shift.until, FOREVER))
    for row in problem.rows.customers().tolist():
        index, weight = manager.NodeToIndex(row), 100 * int(problem.weights[row])
        clock.CumulVar(index).SetRange(jobs.opening(row), min(jobs.closing(row), FOREVER))
        clock.SetCumulVarSoftUpperBound(index, jobs.opening(row), weight)
        model.AddDisjunction([index], MISSED * weight)
        model.VehicleVar(index).SetValues([-1, *(each for each in range(len(starts)) if fleet.suits(jobs, row, each))])
    settings = pywrapcp.DefaultRoutingSearchParameters()
    settings.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    settings.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PARALLEL_CHEAPEST_INSERTION
    settings.time_limit.FromMilliseconds(int(1000 * seconds))
    routes, solution = [[] for _ in starts], model.SolveWithParameters(settings)
    for vehicle, route in enumerate(routes if solution else ()):
        index = model.Start(vehicle)
        while not model.IsEnd(index := solution.Value(model.NextVar(index))):
            route.append(problem.ids[manager.IndexToNode(index)])
    return routes


def vroom(problem: minlat.Problem) -> list[list]:
    """At its most thorough level. It serves the most weight, and then minimises driving."""
    import vroom

    jobs, fleet, model = problem.jobs, problem.fleet, vroom.Input()
    numbers = {skill: number for number, skill in enumerate(sorted(frozenset().union(*jobs.skills.values())))}
    model.set_durations_matrix("car", problem.matrix().astype(np.uint32))
    for number, shift in enumerate(fleet.shifts):
        rules = {
            "capacity": [min(most, FOREVER) for most in shift.capacity],
            "skills": {numbers[skill] for skill in shift.skills & numbers.keys()},
            "time_window": vroom.TimeWindow(shift.opens, min(shift.until, FOREVER)),
        }
        model.add_vehicle(vroom.Vehicle(number, start=shift.start, end=shift.end, **rules))

    def task(row: int) -> dict:
        window = vroom.TimeWindow(*_window(problem, row))
        return {"id": row, "location": row, "default_service": int(problem.service[row]), "time_windows": [window]}

    for row in (row for row in problem.rows.customers().tolist() if row not in jobs.deliveries):
        rules = {"skills": {numbers[skill] for skill in jobs.skills[row]}, "priority": int(problem.weights[row])}
        if row in jobs.pickup:
            steps = (vroom.ShipmentStep(**task(each)) for each in (jobs.pickup[row], row))
            model.add_shipment(*steps, vroom.Amount(jobs.loads[row].tolist()), **rules)
        else:
            model.add_job(vroom.Job(**task(row), delivery=jobs.loads[row].tolist(), **rules))
    routes = [[] for _ in fleet.shifts]
    for route in model.solve(exploration_level=5, nb_threads=1).to_dict()["routes"]:
        routes[route["vehicle"]] = [problem.ids[step["id"]] for step in route["steps"] if "id" in step]
    return routes


def pyvrp(problem: minlat.Problem, seconds: float) -> list[list]:
    """It minimises driving. A route with no end finishes at a made-up place, which is no way from any other."""
    import pyvrp

    jobs, shifts, times = problem.jobs, problem.fleet.shifts, np.pad(problem.matrix().astype(np.int64), (0, 1))
    bases, rows = [*problem.rows.bases, len(times) - 1], problem.rows.customers().tolist()
    singles, deliveries = [row for row in rows if row not in jobs.mates], list(jobs.pickup)
    loading = {each.row: int(each.time) for shift in shifts for each in shift.reloads}

    def task(row: int) -> tuple[int, int, int]:
        return *_window(problem, row), int(problem.service[row])

    def vehicle(shift: Shift) -> pyvrp.VehicleType:
        return pyvrp.VehicleType(
            capacity=[int(min(most, FOREVER)) for most in shift.capacity],
            start_depot=bases.index(shift.start),
            end_depot=bases.index(bases[-1] if shift.end is None else shift.end),
            tw_early=int(shift.opens),
            tw_late=int(min(shift.until, FOREVER)),
            reload_depots=[bases.index(each.row) for each in shift.reloads],
        )

    clients = [pyvrp.Client(row, jobs.loads[row].tolist(), [], task(row)[2], *task(row)[:2]) for row in singles]
    shipments = [
        pyvrp.Shipment(pickup, row, *task(pickup), *task(row), jobs.loads[row].tolist(), PRIZE, required=False)
        for row, pickup in jobs.pickup.items()
    ]
    depots = [pyvrp.Depot(row, service_duration=loading.get(row, 0)) for row in bases]
    places, fleet = [pyvrp.Location(0, 0) for _ in times], list(map(vehicle, shifts))
    data = pyvrp.ProblemData(places, clients, depots, fleet, [times], [times], shipments=shipments)
    kinds = pyvrp.ActivityType
    of_kind = {kinds.CLIENT: singles, kinds.DEPOT: bases, kinds.DELIVERY: deliveries}
    of_kind[kinds.PICKUP], routes = list(jobs.pickup.values()), [[] for _ in shifts]
    for route in pyvrp.solve(data, pyvrp.stop.MaxRuntime(seconds), seed=1).best.routes():
        routes[route.vehicle_type()] = [problem.ids[of_kind[each.type][each.idx]] for each in list(route)[1:-1]]
    return routes
