"""A working day as OR-Tools and VROOM take it. It must have whole times, an end for each vehicle, and no breaks."""

import numpy as np

import minlat

FOREVER = 10**6
MISSED = 10**6  # what OR-Tools pays for each unit of weight that it leaves out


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
    for row in problem.rows.customers().tolist():
        rules = {
            "default_service": int(problem.service[row]),
            "delivery": jobs.loads[row].tolist(),
            "skills": {numbers[skill] for skill in jobs.skills[row]},
            "priority": int(problem.weights[row]),
            "time_windows": [vroom.TimeWindow(jobs.opening(row), min(jobs.closing(row), FOREVER))],
        }
        model.add_job(vroom.Job(row, location=row, **rules))
    routes = [[] for _ in fleet.shifts]
    for route in model.solve(exploration_level=5, nb_threads=1).to_dict()["routes"]:
        routes[route["vehicle"]] = [problem.ids[step["id"]] for step in route["steps"] if step["type"] == "job"]
    return routes
