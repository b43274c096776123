"""An answer as a TSPLIB tour file: each route is a cycle through the depot, closed by -1."""

import re

from minlat.errors import InfeasibleError, InputError
from minlat.model.problem import Problem, rows_of
from minlat.model.result import Result
from minlat.model.stops import StopId

_HEADER = re.compile(r"\s*([A-Za-z_]+)\s*:(.*)|\s*(?:NAME|COMMENT|TYPE|DIMENSION)\b.*", re.IGNORECASE)
_SECTION = re.compile(r"^\s*TOUR_SECTION\s*:?", re.IGNORECASE)
_DIMENSION = re.compile(r"^[ \t]*DIMENSION[ \t:]*([0-9]{1,18})\b", re.IGNORECASE | re.MULTILINE)
_NODE = re.compile(r"\+?[0-9]{1,18}|-1")


def as_tour(result: Result) -> bytes:
    problem = result.problem
    nodes = dict(zip(problem.ids, _node_numbers(problem), strict=True))
    name = re.sub(r"[^\w.-]+", "_", problem.name, flags=re.ASCII) or "route"
    lines: list[object] = [f"NAME : {name}.tour", f"COMMENT : Latency = {result.cost} ({result.objective})"]
    if not _ids_are_nodes(problem):
        lines.append("COMMENT : Stops are numbered from 1 in the order of the input")
    lines += ["TYPE : TOUR", f"DIMENSION : {len(problem.ids)}", "TOUR_SECTION"]
    for route in result.routes:
        lines += [nodes[problem.depot], *(nodes[stop] for stop in route.stops), -1]
    return "".join(f"{line}\n" for line in [*lines, "EOF"]).encode()


def parse_routes(text: str, source: str, problem: Problem) -> list[list[StopId]]:
    tours = _tours(text, source)
    stops = dict(zip(_node_numbers(problem), problem.ids, strict=True))
    if any(0 in tour for tour in tours) and "0" in rows_of(problem).by_id:
        # TSPLIB has no node 0, so whoever wrote this used the problem's own ids.
        stops = {int(str(stop)): stop for stop in problem.ids if _NODE.fullmatch(str(stop))}
    for node in (node for tour in tours for node in tour if node not in stops):
        raise InfeasibleError(
            f"{source}: the tour visits node {node}, which the problem lacks. "
            f"Its nodes run from {min(stops)} to {max(stops)}."
        )
    return [_from_depot([stops[node] for node in tour], problem.depot) for tour in tours]


def _ids_are_nodes(problem: Problem) -> bool:
    return all(re.fullmatch(r"[1-9][0-9]{0,17}", str(stop)) for stop in problem.ids)


def _node_numbers(problem: Problem) -> list[int]:
    return [int(stop) for stop in problem.ids] if _ids_are_nodes(problem) else list(range(1, len(problem.ids) + 1))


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


def _from_depot(cycle: list[StopId], depot: StopId) -> list[StopId]:
    """The stops that follow the depot. A cycle may start anywhere, and may name its first stop again at its end."""
    if len(cycle) > 1 and cycle[0] == cycle[-1]:
        cycle = cycle[:-1]
    if depot not in cycle:
        return cycle
    start = cycle.index(depot)
    return cycle[start + 1 :] + cycle[:start]
