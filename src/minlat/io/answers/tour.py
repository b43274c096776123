"""An answer as a TSPLIB tour file: each route is a cycle through the depot, closed by -1.

LKH-3 instead makes one cycle of a fleet's routes. Each after the first starts at a copy of the depot, and the copies
are numbered on from the problem's last node.

In a working day the routes follow the fleet's order, and each cycle goes through its own vehicle's start.
"""

import re
from itertools import groupby, pairwise

from minlat.errors import InfeasibleError, InputError
from minlat.model.problem import Problem, with_fleet_origin
from minlat.model.stops import StopId
from minlat.result import Result
from minlat.spelling import option
from minlat.views.duties import in_fleet_order
from minlat.views.wording import counted

_HEADER = re.compile(r"\s*([A-Za-z_]+)\s*:(.*)|\s*(?:NAME|COMMENT|TYPE|DIMENSION)\b.*", re.IGNORECASE)
_SECTION = re.compile(r"^\s*TOUR_SECTION\s*:?", re.IGNORECASE)
_DIMENSION = re.compile(r"^[ \t]*DIMENSION[ \t:]*([0-9]{1,18})\b", re.IGNORECASE | re.MULTILINE)
_LATENCY = re.compile(r"^COMMENT : Latency = ([0-9]{1,30}(?:\.[0-9]{1,30})?) ", re.MULTILINE)
_BY_ORDER = "COMMENT : Stops are numbered from 1 in the order of the input"
_NODE = re.compile(r"\+?[0-9]{1,18}|-1")


def as_tour(result: Result) -> bytes:
    return _tour_file(result, _cycles(result), dimension=len(result.problem.ids))


def as_lkh_tour(result: Result) -> bytes:
    """LKH-3 wants a copy of the depot for every further vehicle, used or not."""
    problem, (tour, *others) = result.problem, _cycles(result)
    vehicles, last = len(problem.fleet.shifts), max(_node_numbers(problem))
    for copy, cycle in enumerate(others + [[]] * (vehicles - 1 - len(others)), start=last + 1):
        tour += [copy, *cycle[1:]]
    return _tour_file(result, [tour], dimension=len(tour))


def parse_routes(text: str, source: str, problem: Problem) -> list[list[StopId]]:
    tours, numbers = _tours(text, source), _node_numbers(problem, by_order=_BY_ORDER in text)
    stops, depot = dict(zip(numbers, problem.ids, strict=True)), numbers[problem.rows.depot]
    # TSPLIB has no node 0, so whoever wrote one used the problem's own ids.
    if own_ids := any(0 in tour for tour in tours) and "0" in problem.rows.by_id:
        stops = {int(str(stop)): stop for stop in problem.ids if _NODE.fullmatch(str(stop))}
        depot = next((node for node, stop in stops.items() if stop == problem.depot), -1)
    if not problem.is_day:
        routes = [_from_depot(_opened(tour), depot) for tour in tours]
    else:
        nodes = {stop: node for node, stop in stops.items()}
        rows = ([shift.start for shift in problem.fleet.placed(index)] for index in range(len(problem.fleet.shifts)))
        starts = [{nodes.get(problem.ids[row], -1) for row in each} for each in rows]
        routes = _by_vehicle(tours, starts)
        depot = next(iter(starts[0].intersection(tours[0])), -1)
    if len(tours) == 1 and depot in tours[0] and not own_ids:
        routes = _cut_at_copies(routes[0], max(stops), problem)
    for node in (node for route in routes for node in route if node not in stops):
        raise InfeasibleError(
            f"the tour visits node {node}, which the problem lacks. Its nodes run from {min(stops)} to {max(stops)}."
        )
    return [[stops[node] for node in route] for route in routes]


def stated_cost(text: str) -> float | None:
    stated = _LATENCY.search(text)
    return None if stated is None else int(stated[1]) if stated[1].isdecimal() else float(stated[1])


def _cycles(result: Result) -> list[list[int]]:
    nodes = _node_numbers(result.problem)
    return [[nodes[row] for row in (start, *rows.tolist())] for start, rows in in_fleet_order(result)]


def _tour_file(result: Result, cycles: list[list[int]], dimension: int) -> bytes:
    problem = result.problem
    name = re.sub(r"[^\w.-]+", "_", problem.name, flags=re.ASCII) or "route"
    lines: list[object] = [f"NAME : {name}.tour", f"COMMENT : Latency = {result.cost} ({result.objective})"]
    if not _ids_are_nodes(problem):
        lines.append(_BY_ORDER)
    lines += ["TYPE : TOUR", f"DIMENSION : {dimension}", "TOUR_SECTION"]
    lines += [node for cycle in cycles for node in (*cycle, -1)]
    return "".join(f"{line}\n" for line in [*lines, "EOF"]).encode()


def _by_vehicle(tours: list[list[int]], starts: list[set[int]]) -> list[list[int]]:
    """A tour is that of the first vehicle left whose start is in it, so a file may pass over those not used.

    The route of a vehicle with several starts to choose from is led by the one that it took.
    """
    routes: dict[int, list[int]] = {}
    left = dict(enumerate(starts))
    for tour in tours:
        nodes = set(tour)
        vehicle = next((vehicle for vehicle, start in left.items() if start & nodes), None)
        if vehicle is None and all(map(nodes.isdisjoint, starts)):
            vehicle = next(iter(left), None)
        if vehicle is None:
            raise InfeasibleError(f"no vehicle is left for tour {len(routes) + 1}, which starts at node {tour[0]}.")
        own = left.pop(vehicle)
        start = next((node for node in tour if node in own), -1)
        routes[vehicle] = [start] * (len(own) > 1 and start in own) + _from_depot(_opened(tour), start)
    return [routes.get(vehicle, []) for vehicle in range(max(routes) + 1)]


def _cut_at_copies(route: list[int], last: int, problem: Problem) -> list[list[int]]:
    """Nodes are copies of the depot only if they follow on from the `last`, once each, and have vehicles to match."""
    copies = sorted(node for node in route if node > last)
    if not copies or copies != list(range(last + 1, last + 1 + len(copies))):
        return [route]
    if problem.is_day:  # an empty route keeps its place, and the scheduler counts the vehicles
        borders = [-1, *(place for place, node in enumerate(route) if node > last), len(route)]
        return [route[low + 1 : high] for low, high in pairwise(borders)]
    if (count := len(copies) + 1) > problem.vehicles:
        message = (
            f"the tour visits node {last + 1}, which the problem lacks. If the nodes above {last} are "
            f"LKH-3's copies of the depot, there are {count} routes, but the problem has "
            f"{counted(problem.vehicles, 'vehicle')}. Then give {option('vehicles', count)}."
        )
        raise InfeasibleError(with_fleet_origin(problem, message))
    return [list(nodes) for is_copy, nodes in groupby(route, lambda node: node > last) if not is_copy]


def _ids_are_nodes(problem: Problem) -> bool:
    return all(re.fullmatch(r"[1-9][0-9]{0,17}", str(stop)) for stop in problem.ids)


def _node_numbers(problem: Problem, *, by_order: bool = False) -> list[int]:
    is_own = not by_order and _ids_are_nodes(problem)
    return [int(stop) for stop in problem.ids] if is_own else list(range(1, len(problem.ids) + 1))


def _tours(text: str, source: str) -> list[list[int]]:
    tours: list[list[int]] = [[]]
    for number, line in enumerate(text.split("\n"), 1):
        line = _SECTION.sub("", line)
        for word in [] if _HEADER.fullmatch(line) else line.split():
            if word.upper() == "EOF":
                break
            if not _NODE.fullmatch(word):
                raise InputError(
                    f"{source}, line {number}: {word[:40]!r} is not a node number. "
                    "A tour lists whole numbers after TOUR_SECTION, and ends with -1."
                )
            if word == "-1":
                tours.append([])
            else:
                tours[-1].append(int(word))
    listed = sum(map(len, tours))
    if not listed:
        raise InputError(f"{source}: there is no tour. List the node numbers after TOUR_SECTION.")
    if tours[-1] and (dimension := _DIMENSION.search(text)) and listed < int(dimension[1]):
        raise InputError(f"{source}: the tour breaks off after {listed} of {dimension[1]} nodes. Is the file whole?")
    return [tour for tour in tours if tour]


def _opened(cycle: list[int]) -> list[int]:
    """A cycle may name its first node again at its end."""
    return cycle[:-1] if len(cycle) > 1 and cycle[0] == cycle[-1] else cycle


def _from_depot(cycle: list[int], depot: int) -> list[int]:
    """The nodes that follow the depot. A cycle may start anywhere."""
    if depot not in cycle:
        return cycle
    start = cycle.index(depot)
    return cycle[start + 1 :] + cycle[:start]
