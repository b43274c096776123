"""Time each reader and writer at two sizes, ten times apart. A ratio near 10 is linear, and one near 100 quadratic.

Times are the process's processor time. A matrix grows by its cells, and the odd shapes by what their names say.
"""

import gzip
import json
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import xlsxwriter
from cases import parser

import minlat
from minlat.io.answers.routes import read_routes
from minlat.io.write import WRITERS

HEADINGS = ["name", "lat", "lon", "priority weight", "demand"]
ANSWERS = (".csv", ".xlsx", ".json", ".sol", ".tour")
Jobs = Iterator[tuple[str, Callable[[], object]]]


def lines(rows: list[list], delimiter: str = ",") -> str:
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


def stop_rows(count: int) -> list[list]:
    places = np.random.default_rng(1).uniform((52, 0), (53, 1), (count, 2)).round(6).tolist()
    return [[f"Stop {row}" if row else "Depot", *place, 1 + row % 3, 1 + row % 5] for row, place in enumerate(places)]


def table_files(count: int) -> dict[str, str | bytes | np.ndarray | list]:
    rows = stop_rows(count)
    records = [dict(zip(HEADINGS, row, strict=True)) for row in rows]
    features = [
        {"type": "Feature", "geometry": {"type": "Point", "coordinates": [lon, lat]}, "properties": {"name": name}}
        for name, lat, lon, *_ in rows
    ]
    points = np.random.default_rng(1).integers(0, 10_000, (count, 2))
    nodes = [[node, *point] for node, point in enumerate(points.tolist(), 1)]
    tsplib = f"DIMENSION : {count}\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n{lines(nodes, ' ')}"
    demands = lines([[node, 1] for node, *_ in nodes], " ")
    spare = count // 10
    return {
        "stops.csv": lines([HEADINGS, *rows]),
        "stops.csv.gz": gzip.compress(lines([HEADINGS, *rows]).encode(), 1),
        "decimal-commas.csv": lines([HEADINGS, *rows], ";").replace(".", ","),
        "stops.xlsx": [HEADINGS, *rows],
        "stops.json": json.dumps(records),
        "stops.geojson": json.dumps({"type": "FeatureCollection", "features": features}),
        "stops.npy": points,
        "stops.tsp": tsplib,
        "stops.vrp": f"VEHICLES : {spare}\nCAPACITY : 20\n{tsplib}DEMAND_SECTION\n{demands}",
        "trp.txt": lines([[node - 1, x, y] for node, x, y in nodes], " "),
        "many-columns.csv": lines([HEADINGS + ["note"] * spare, *(row + ["a"] * spare for row in rows[:20])]),
        "long-cell.csv": lines([HEADINGS, *rows[:20], ["a" * count, "52." + "1" * count + " N", 0.5, 1, 1]]),
    }


def matrix_files(cells: int) -> dict[str, str | np.ndarray]:
    count = round(cells**0.5)
    times = np.random.default_rng(1).integers(1, 10_000, (count, count)) * (1 - np.eye(count, dtype=int))
    rows, names = times.tolist(), [f"Stop {row}" for row in range(count)]
    header = f"DIMENSION : {count}\nEDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_SECTION\n"
    return {
        "matrix.csv": lines(rows),
        "labelled-matrix.csv": lines([["", *names], *([name, *row] for name, row in zip(names, rows, strict=True))]),
        "matrix.json": json.dumps(rows),
        "osrm.json": json.dumps({"code": "Ok", "durations": (times / 10).tolist()}),
        "matrix.npy": times,
        "matrix.tsp": header + lines(rows, " "),
        "one-line-matrix.tsp": header + lines([times.ravel().tolist()], " "),
    }


def save(path: Path, content: str | bytes | np.ndarray | list) -> Path:
    if isinstance(content, np.ndarray):
        np.save(path, content)
    elif isinstance(content, list):
        with xlsxwriter.Workbook(path) as book:
            sheet = book.add_worksheet()
            for number, row in enumerate(content):
                sheet.write_row(number, 0, row)
    else:
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def readers(count: int, folder: Path) -> Jobs:
    for name, content in (table_files(count) | matrix_files(10 * count)).items():
        yield f"read {name}", partial(minlat.read, save(folder / name, content))


def writers(count: int, folder: Path, *, fleet: bool) -> Jobs:
    vehicles = count // 10 if fleet else 1
    depot, *rows = stop_rows(count)
    rows.sort(key=lambda row: (round(row[1], 2), row[2]))  # short legs, as in a real route
    problem = minlat.read(save(folder / "stops.csv", lines([HEADINGS, depot, *rows])), vehicles=vehicles)
    routes = [part.tolist() for part in np.array_split(np.array(problem.ids[1:]), vehicles)]
    result, kind = minlat.evaluate(problem, routes), ", a vehicle to 10 stops" * fleet
    yield f"evaluate{kind}", partial(minlat.evaluate, problem, routes)
    for extension in WRITERS:
        yield f"write {extension}{kind}", partial(minlat.write, result, folder / f"answer{extension}")
        if extension in ANSWERS:
            yield f"read back {extension}{kind}", partial(read_routes, folder / f"answer{extension}", problem)


def timed(jobs: Callable[[int, Path], Jobs], count: int) -> Iterator[tuple[str, float]]:
    with tempfile.TemporaryDirectory() as folder:
        for name, job in jobs(count, Path(folder)):
            start = time.process_time()
            job()
            yield name, time.process_time() - start


PARTS = {"read": readers, "write": partial(writers, fleet=False), "fleet": partial(writers, fleet=True)}

if __name__ == "__main__":
    options = parser(__doc__)
    options.add_argument("parts", nargs="*", default=list(PARTS), help=", ".join(PARTS))
    options.add_argument("--stops", type=int, default=10_000, help="the smaller size")
    arguments = options.parse_args()
    print(f"{'':42}{arguments.stops:>9,}{10 * arguments.stops:>10,}  ratio")
    for part in arguments.parts:
        dict(timed(PARTS[part], 100))  # so that no import is timed
        small = dict(timed(PARTS[part], arguments.stops))
        for name, large in timed(PARTS[part], 10 * arguments.stops):
            print(f"{name:42}{small[name]:7.3f} s{large:8.3f} s{large / small[name]:7.1f}", flush=True)
