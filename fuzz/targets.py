"""What is fuzzed. An input's first byte chooses a way to read it, and the rest is the file.

No way asks a server, and none opens a path that the file names.
"""

import gzip
import io
import json
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple
from zipfile import ZipFile

import address_targets
import day_samples
import day_targets
import desk_targets
import layout_targets
import map_samples
import replan_targets
import request_targets
import round_targets
import samples
import workbook_samples

from minlat import InfeasibleError, MinlatError, MinlatWarning, Problem, evaluate, read, read_answer
from minlat.experiments.manifest import read_manifest
from minlat.experiments.records import RUNS, read_records
from minlat.io import json_text
from minlat.io.text import read_text
from minlat.io.vroom.routes import routes_of
from minlat.io.vroom.solution import as_vroom

PROBLEMS = [
    Problem.from_matrix([[0, 1.5, 2], [3, 0, 6], [None, 5, 0]], ids=["Depot", "Café", "007"], vehicles=2),
    Problem.from_coordinates([[0, 0], [3, 4], [6, 8]], depot=1, rounding="nearest", vehicles=2),
]


class Way(NamedTuple):
    """`pack` turns the fuzzer's bytes into the file called `name`, which `use` then reads."""

    name: str
    use: Callable[[Path], object]
    seeds: list
    pack: Callable[[bytes], bytes] = bytes


def as_problem(path: Path, **options: Any) -> None:
    problem = read(path, **options)
    evaluate(problem, [[stop for stop in problem.ids if stop != problem.depot]])


def as_day(path: Path, **options: Any) -> None:
    """Each customer alone, then all together, so that some plan is likely to be valid and to be written."""
    problem = read(path, **options)
    customers = [problem.ids[row] for row in problem.rows.customers()]
    for route in (*([stop] for stop in customers[:3]), customers):
        with suppress(InfeasibleError):
            json.loads(as_vroom(evaluate(problem, [route])), parse_constant=int)  # which refuses NaN


def as_vroom_solution(path: Path) -> None:
    evaluate(PROBLEMS[0], routes_of(json_text.load(read_text(path), path.name), path.name, PROBLEMS[0]))


def as_matrix(path: Path) -> None:
    as_problem(_stops_beside(path), matrix=path)


def as_remembering_answer(path: Path) -> None:
    """These options override any matrix or fleet that the answer names."""
    read_answer(path, _stops_beside(path), speed=20, ignore=["fleet"])


def _stops_beside(path: Path) -> Path:
    stops = path.with_name("stops.csv")
    if not stops.exists():
        stops.write_text(samples.delimited(samples.STOPS), encoding="utf-8")
    return stops


def as_answer(path: Path, problem: Problem) -> None:
    read_answer(path, problem)


def zipped(members: bytes) -> bytes:
    parts = members.split(samples.MEMBER)
    with ZipFile(file := io.BytesIO(), "w") as book:
        names = (name.decode("ascii", "ignore").replace("\0", "")[:200] or "_" for name in parts[::2])
        for name, content in dict(zip(names, parts[1::2], strict=False)).items():
            book.writestr(name, content)
    return file.getvalue()


def _problem_ways(name: str, seeds: list, pack: Callable[[bytes], bytes] = bytes) -> list[Way]:
    fleet = partial(as_problem, vehicles=2, capacity=60)
    circuit = partial(as_problem, rounding="nearest", objective="circuit")
    return [Way(name, use, seeds, pack) for use in (as_problem, circuit, fleet, as_matrix)]


def _day_ways(name: str, seeds: list) -> list[Way]:
    other = partial(as_day, vehicles=1, objective="circuit", driving_weight=0.5, allow_late=True, ignore="service")
    return [Way(name, use, seeds) for use in (as_day, other)]


WITH_DEPOTS = Problem.from_coordinates([(0, 0), (1, 1), (3, 0)], depot=[0, 2], vehicles=2, open_depots=1)
TARGETS = {
    "tsplib": _problem_ways("a.tsp", samples.tsplib())[:3],
    "days": _day_ways("a.vrp", [*day_samples.solomon(), *day_samples.vrplib(), *day_samples.pairs()]),
    "vroom": [*_day_ways("a.json", day_samples.vroom()), Way("a.json", as_vroom_solution, day_samples.solutions())],
    "tables": _problem_ways("a.csv", samples.tables()),
    "fleets": [Way(*way) for way in day_targets.ways()],
    "addresses": [Way(*way) for way in address_targets.ways()],
    "rounds": [Way(*way) for way in round_targets.ways()],
    "layouts": [Way(*way) for way in layout_targets.ways()],
    "requests": [Way(*way) for way in request_targets.ways()],
    "desk": [Way(*way) for way in desk_targets.ways()],
    "replans": [Way(*way) for way in replan_targets.ways()],
    "json": _problem_ways("a.json", [*samples.documents(), *map_samples.replies()]),
    "maps": [
        *_problem_ways("a.kml", [*map_samples.kml(), *map_samples.gpx()])[:3],
        Way("a.kmz", as_problem, [b"doc.kml" + samples.MEMBER + seed.encode() for seed in map_samples.kml()], zipped),
    ],
    "binary": [
        *_problem_ways("a.xlsx", samples.workbooks(), zipped),
        Way("a.xlsx", partial(as_answer, problem=PROBLEMS[0]), samples.workbooks(), zipped),
        Way("a.xlsx", as_problem, [zipped(samples.workbooks()[0])]),
        *_problem_ways("a.xlsx", [*workbook_samples.xlsx(), *workbook_samples.ods()], zipped)[::2],
        Way("a.xls", as_problem, workbook_samples.xls()),
        *_problem_ways("a.npy", samples.arrays()),
        Way("a.csv.gz", as_problem, [gzip.compress(samples.delimited(samples.STOPS).encode(), mtime=0)]),
    ],
    "answers": [
        Way(f"a{extension}", partial(as_answer, problem=problem), seeds)
        for extension, seeds in samples.answers().items()
        for problem in (*PROBLEMS, WITH_DEPOTS)
    ]
    + [Way("a.json", as_remembering_answer, samples.remembering_answers())],
    "experiments": [
        Way("a.csv", lambda path: read_manifest(str(path)), samples.manifests()),
        Way(RUNS, lambda path: read_records(path.parent), samples.runs()),
    ],
}


def seeds(target: str) -> list[bytes]:
    return [
        bytes([number]) + (seed.encode() if isinstance(seed, str) else seed)
        for number, way in enumerate(TARGETS[target])
        for seed in way.seeds
    ]


def attempt(target: str, data: bytes, folder: Path) -> bool:
    """Whether the file was accepted. Whatever this raises is a fault: a foreign error, or a foreign warning."""
    way = TARGETS[target][sum(data[:1]) % len(TARGETS[target])]
    (path := folder / way.name).write_bytes(way.pack(data[1:]))
    accepted = False
    with warnings.catch_warnings(record=True) as caught, suppress(MinlatError):
        warnings.simplefilter("always")
        warnings.filterwarnings("ignore", "Reading `.npy`", UserWarning)  # NumPy's advice on a file from Python 2
        way.use(path)
        accepted = True
    for warning in caught:
        if warning.category is not MinlatWarning:
            raise AssertionError(f"{warning.filename}:{warning.lineno}: {warning.message!r}")
    return accepted
