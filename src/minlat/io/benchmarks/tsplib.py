"""Problems in the TSPLIB95 format, and the variants of it that circulate, CVRPLIB's among them."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from minlat.errors import InputError, StopError, warn
from minlat.io.benchmarks import edge_weights, ignored, rules, unhonoured
from minlat.io.benchmarks.sections import HEAD, Document, Nodes, error_at, listed_nodes, split
from minlat.io.benchmarks.vehicle_sections import DEPOTS
from minlat.io.options import ReadOptions
from minlat.io.tables.coordinates import look_like_degrees
from minlat.io.text import stem_of
from minlat.model.depots import Shortlist
from minlat.model.problem import Problem, with_notes, with_positions
from minlat.model.stops import StopId
from minlat.questions import Choice, ask

# EDGE_WEIGHT_TYPE: the metric, its rounding, and the columns of a node's row.
DISTANCES: dict[str, tuple[Any, Any, tuple[str, ...]]] = {
    f"{name}_{size}D": (metric, rounding, ("x", "y", "z")[:size])
    for name, metric, rounding in (
        ("EUC", "euclidean", "nearest"),
        ("CEIL", "euclidean", "ceil"),
        ("FLOOR", "euclidean", "floor"),
        ("EXACT", "euclidean", "none"),
        ("MAN", "manhattan", "nearest"),
        ("MAX", "maximum", "nearest"),
    )
    for size in (2, 3)
} | {"ATT": ("att", "ceil", ("x", "y")), "GEO": ("geo", "ceil", ("latitude", "longitude"))}

CIRCUIT_TYPES = ("TSP", "ATSP", "MLP")
REFUSED_TYPES = {
    "TOUR": "is a route, not a problem. Give the problem's file first",
    "HCP": "has no travel times. Give a TSP or ATSP file",
    "SOP": "has precedence constraints, which minlat cannot honour. Give a TSP or ATSP file",
}
FLOORED_NOTE = "The file names no distance type, so distances are rounded down, as in the published TRP results."

_KEYWORD = re.compile(
    r"^[ \t]*(?:(?:NODE_COORD|EDGE_WEIGHT|TOUR)_SECTION|EDGE_WEIGHT_TYPE|DIMENSION[ \t]*:[ \t]*\d+[ \t]*$"
    r"|TYPE[ \t]*:[ \t]*(?:A?TSP|MLP|TRP|[A-Z]{0,3}VRP)\b)",
    re.IGNORECASE | re.MULTILINE,
)


def recognises(text: str) -> bool:
    return _KEYWORD.search(text, 0, HEAD) is not None


def parse(text: str, source: str, options: ReadOptions) -> Problem:
    return from_document(split(text, source), options, last_line=text.rstrip().count("\n") + 1)


def from_document(whole: Document, options: ReadOptions, last_line: int) -> Problem:
    document, source = ignored.without(whole, options), whole.source
    kind = document.word("TYPE")
    if kind in REFUSED_TYPES:
        raise document.error("TYPE", f"a file of TYPE {kind} {REFUSED_TYPES[kind]}.")
    distance = _distance_type(document, last_line)
    read = _from_matrix if distance == "EXPLICIT" else partial(_from_coordinates, distance=distance)
    make, nodes = read(document, options)
    name = document.headers["NAME"].text if "NAME" in document.headers else ""
    depots = _depots(document, nodes.ids)
    objective = "circuit" if kind in CIRCUIT_TYPES else "path"
    usable = depots[:1] if options.ignores("depots") else depots
    told = ""
    if document.filled(DEPOTS) is not None and len(depots) > 1:
        told = f"Each vehicle starts at the depot that {DEPOTS} gives it."
    elif options.depot is None and "DEPOT_SECTION" in document.sections:
        told = f"{_named(usable)}, as DEPOT_SECTION says."
    problem, remake = assemble(make, nodes, source, options, name=name, objective=objective, depots=usable, told=told)
    if distance == "EXPLICIT" or "DISPLAY_DATA_SECTION" in document.sections:
        problem = _with_map(problem, document, nodes.ids)
    if distance != "EXPLICIT" and not document.word("EDGE_WEIGHT_TYPE") and options.rounding is None:
        problem = with_notes(problem, FLOORED_NOTE)
    if _is_truncated(document, options):
        problem = with_notes(problem, "Distances are cut to one decimal, as in the published results for this TYPE.")
    problem = with_notes(problem, *ignored.notes(whole, options, depots))
    is_timed = whole.filled("TIME_WINDOW_SECTION") is not None
    problem = rules.applied(problem, remake, document, options, is_timed=is_timed)
    rows = problem.rows
    visited = [node for node in usable if len(usable) > 1 and rows.by_id[str(node)] not in rows.bases]
    unhonoured.report(document, distance, visited, is_timed)
    return problem


def assemble(
    make: Callable[..., Problem],
    nodes: Nodes,
    source: str,
    options: ReadOptions,
    *,
    name: str,
    objective: str,
    depots: list[int],
    told: str = "",
) -> tuple[Problem, Callable[..., Problem]]:
    """Call a constructor of Problem, with the caller's options over the file's. Errors gain their place.

    The first result has only the places. The second repeats that call, with any further keywords.
    `told` is the note on the depots, if the file itself says which they are.
    """
    given = list(dict.fromkeys(map(_unpadded, options.depots)))
    named, own = set(map(str, given)), set(map(str, depots))
    closed = [node for node in depots if str(node) not in named] if given and named <= own else []
    remake = partial(
        make,
        nodes.values,
        ids=nodes.ids,
        name=name or stem_of(source),
        objective=objective if options.objective is None else options.objective,
        depot=Shortlist(given or depots, closed),
        end=None if options.end is None else _unpadded(options.end),
    )
    try:
        problem = remake()
    except StopError as error:
        raise error_at(source, nodes.lines[error.row], str(error)) from None
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    why = f"the depot option names {'them' if given[1:] else 'it'}" if given else "it is the first"
    unused = [f"The file's other depots are not used: {listed_nodes(closed)}."] * bool(closed)
    notes = [told] if told else [f"{_named(problem.depots)}, because {why}.", *unused]
    return with_notes(problem, *notes), remake


def _named(depots: Sequence[StopId]) -> str:
    return f"The depots are nodes {listed_nodes(depots)}" if depots[1:] else f"The depot is node {depots[0]}"


def as_text(points: np.ndarray, name: str, comment: str) -> str:
    """A file of whole-number points under the TRP sets' conventions: a path, with distances rounded down."""
    header = f"NAME : {name}\nTYPE : TRP\nCOMMENT : {comment}\nDIMENSION : {len(points)}\nEDGE_WEIGHT_TYPE : FLOOR_2D\n"
    rows = "".join(f"{node} {x} {y}\n" for node, (x, y) in enumerate(points.tolist(), start=1))
    return f"{header}NODE_COORD_SECTION\n{rows}EOF\n"


def _distance_type(document: Document, last_line: int) -> str:
    """The EDGE_WEIGHT_TYPE, once the section that it needs is known to be there."""
    distance = document.word("EDGE_WEIGHT_TYPE")
    choices = ", ".join([*DISTANCES, "EXPLICIT"])
    if not distance and "EDGE_WEIGHT_SECTION" in document.sections:
        return "EXPLICIT"
    needed = "EDGE_WEIGHT_SECTION" if distance == "EXPLICIT" else "NODE_COORD_SECTION"
    if not {needed, "EDGE_WEIGHT_SECTION"} & document.sections.keys():
        raise error_at(document.source, last_line, f"the file ends with no {needed}. Is it cut short?")
    if not distance:
        if document.word("TYPE").startswith("TRP"):
            return "FLOOR_2D"
        cure = f"Add a line such as 'EDGE_WEIGHT_TYPE : EUC_2D'. The types are {choices}."
        raise document.error(needed, f"the file does not say how to measure distances. {cure}")
    if distance != "EXPLICIT" and distance not in DISTANCES:
        raise document.error("EDGE_WEIGHT_TYPE", f"EDGE_WEIGHT_TYPE {distance} is not supported. Use one of {choices}.")
    if needed not in document.sections:
        raise document.error("EDGE_WEIGHT_TYPE", f"{distance} needs a {needed}. For a matrix, write EXPLICIT.")
    return distance


def _from_coordinates(document: Document, options: ReadOptions, distance: str) -> tuple[Callable[..., Problem], Nodes]:
    metric, rounding, columns = DISTANCES[distance]
    nodes = _nodes(document, "NODE_COORD_SECTION", columns)
    if options.rounding == "floor" and metric in ("att", "geo"):
        message = f"{distance} keeps its own rounding, as in the published results, so floor is not applied."
        warn(f"{document.source}, line {document.line_of('EDGE_WEIGHT_TYPE')}: {message}")
    elif options.rounding is not None:
        rounding = options.rounding
    elif _is_truncated(document, options):
        rounding = "dimacs"
    elif rounding != "none" and metric != "geo" and _is_too_fine(nodes.values):
        evidence = (
            f"{distance} rounds each distance to a whole number, which loses most of what these coordinates say. "
            "If they are degrees, put them in a table headed lat and lon."
        )
        choices = Choice("Do not round", {"rounding": "none"}), Choice("Round as the file says", {"rounding": rounding})
        line = document.line_of("EDGE_WEIGHT_TYPE" if "EDGE_WEIGHT_TYPE" in document.headers else "TYPE")
        ask("rounding", f"{document.source}, line {line}", evidence, *choices)
    return partial(Problem.from_coordinates, metric=metric, rounding=rounding), nodes


def _is_truncated(document: Document, options: ReadOptions) -> bool:
    """Yang's set of several trips says EUC_2D, but its solutions are for distances with one decimal."""
    is_of_that_set = document.word("TYPE") == "MTVRPTWR" and document.word("EDGE_WEIGHT_TYPE") == "EUC_2D"
    return is_of_that_set and options.rounding is None and "reload" not in options.continued.unread


def _is_too_fine(points: np.ndarray) -> bool:
    """Whether they have fractions, and neighbours are typically under a unit apart."""
    with np.errstate(over="ignore"):
        spacing = np.ptp(points.astype(np.float64), axis=0).max() / np.sqrt(len(points))
    return bool((points % 1).any() and 0 < spacing < 1) or look_like_degrees(points.astype(np.float64))


def _from_matrix(document: Document, options: ReadOptions) -> tuple[Callable[..., Problem], Nodes]:
    size = _dimension(document)
    if size is None:
        raise document.error("EDGE_WEIGHT_SECTION", "a matrix needs a DIMENSION line with the number of nodes.")
    make = partial(Problem.from_matrix, rounding=options.rounding or "none")
    nodes = edge_weights.read(document, size)
    return make, nodes._replace(ids=_own_numbers(document, size) or nodes.ids)


def _own_numbers(document: Document, size: int) -> list[int] | None:
    """A matrix's nodes are 1 to `size`, unless a section that lists them all numbers them otherwise."""
    for name in ("NODE_COORD_SECTION", "DISPLAY_DATA_SECTION", "DEMAND_SECTION"):
        if name in document.sections and len(lines := document.sections[name].lines) == size:
            words = [line.text.split()[0] for line in lines]
            numbers = [int(word) for word in words if re.fullmatch("[0-9]{1,18}", word)]
            return numbers if len(set(numbers)) == size and set(numbers) != set(range(1, size + 1)) else None
    return None


def _dimension(document: Document) -> int | None:
    size = document.number("DIMENSION")
    if size is not None and (size < 1 or size != int(size)):
        raise document.error("DIMENSION", f"DIMENSION is {size:g}. It counts the nodes: 1 or more, and whole.")
    return None if size is None else int(size)


def _nodes(document: Document, name: str, columns: Sequence[str]) -> Nodes:
    section = document.sections[name]
    nodes = section.without_names(len(columns) + 1).nodes(*columns)
    size, count = _dimension(document), len(nodes.ids)
    if size not in (None, count):
        cure = "Is the file cut short? If not, correct" if size is not None and count < size else "Correct"
        cause = f"DIMENSION is {size}, but {name} has {count} nodes and ends on line {section.last}"
        raise document.error("DIMENSION", f"{cause}. {cure} DIMENSION, which counts the depot too.")
    return nodes


def _depots(document: Document, ids: list[int]) -> list[int]:
    """The nodes of DEPOT_SECTION, or else the first node."""
    section = document.sections.get("DEPOT_SECTION")
    depots = [] if section is None else section.numbers().tolist()
    if depots[-1:] == [-1]:
        depots.pop()
    known = set(ids)
    for position, depot in enumerate(depots):
        if section is not None and depot not in known:
            cause = f"the depot {depot} is not one of the nodes, which run from {ids[0]} to {ids[-1]}."
            raise error_at(document.source, section.lines_at([position])[0], cause)
    return list(dict.fromkeys(map(int, depots))) or ids[:1]


def _with_map(problem: Problem, document: Document, ids: list[int]) -> Problem:
    """Take positions that serve only for drawing."""
    for name in ("DISPLAY_DATA_SECTION", "NODE_COORD_SECTION"):
        if name in document.sections:
            solid = name == "NODE_COORD_SECTION" and document.word("NODE_COORD_TYPE") == "THREED_COORDS"
            nodes = _nodes(document, name, ("x", "y", "z") if solid else ("x", "y"))
            if nodes.ids != sorted(ids):
                raise document.error(name, f"{name} must number the nodes as the problem does, {ids[0]} to {ids[-1]}.")
            positions = nodes.values[np.argsort(np.argsort(ids)), :2].astype(np.float64)
            return with_positions(problem, positions)
    return problem


def _unpadded(stop: int | str) -> int | str:
    """Some files write node 7 as 0007, and so may their users."""
    return (stop.lstrip("0") or "0") if isinstance(stop, str) and stop.isdecimal() else stop
