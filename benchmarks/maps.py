"""A day on a map: the time to prepare the map, that of a second run, and its legs beside osrm-routed's.

It needs the extra `roads`. The server listens on loopback only.
"""

import json
import os
import socket
import subprocess
import sys
import tempfile
from itertools import pairwise
from statistics import median
from time import perf_counter, sleep
from urllib.request import ProxyHandler, build_opener

from cases import parser

import minlat
from minlat.geo.map_file import MapFile
from minlat.geo.shapes import Shapes
from minlat.io.roads import network
from minlat.views.tracks import metres_of

ROUNDS = 5

options = parser(__doc__)
for name in ("jobs", "fleet", "map"):
    options.add_argument(name)
arguments = options.parse_args()


def prepared():
    return network.prepared(file := MapFile(arguments.map), Shapes(file), "car")


COMMAND = [sys.executable, "-m", "minlat", "solve", arguments.jobs, "--fleet", arguments.fleet]


def seconds(*flags: str) -> float:
    began = perf_counter()
    subprocess.run([*COMMAND, *flags], capture_output=True, check=True)
    return perf_counter() - began


def timed_round(folder: str) -> list[float]:
    os.environ["MINLAT_CACHE_DIR"] = os.path.join(folder, "alone")
    began = perf_counter()
    prepared()
    preparing = perf_counter() - began
    os.environ["MINLAT_CACHE_DIR"] = folder
    on_map, page = ("--map", arguments.map), ("-o", os.path.join(folder, "plan.html"))
    return [preparing, seconds(*on_map), seconds(*on_map), seconds(*on_map, *page), seconds()]


def compare_legs(port: int) -> None:
    result = minlat.solve(problem := minlat.read(arguments.jobs, fleet=arguments.fleet, map=arguments.map))
    places, times, gaps = problem.positions, problem.matrix(), []
    for route, metres in zip(result.routes, metres_of(result), strict=True):
        walk = [problem.ids.index(stop) for stop in (route.depot, *route.stops, route.end) if stop is not None]
        for leg, length in zip(pairwise(walk), metres, strict=True):
            points = ";".join("{:.6f},{:.6f}".format(*places[row]) for row in leg)
            reply = build_opener(ProxyHandler({})).open(f"http://127.0.0.1:{port}/route/v1/driving/{points}")
            (theirs,) = json.load(reply)["routes"]
            gaps.append((abs(times[leg] - theirs["duration"]), abs(length - theirs["distance"])))
    print(
        "{} legs, each asked for alone: at most {:.2f} s and {:.2f} m apart".format(
            len(gaps), *map(max, zip(*gaps, strict=True))
        )
    )


seconds()  # compiles the search
rounds = []
for _ in range(ROUNDS):
    with tempfile.TemporaryDirectory() as folder:
        rounds.append(timed_round(folder))
names = ("preparing alone", "first run", "second run", "with the page", "straight lines")
for name, values in zip(names, zip(*rounds, strict=True), strict=True):
    print(f"{name:16}{median(values):6.2f} s")
with tempfile.TemporaryDirectory() as os.environ["MINLAT_CACHE_DIR"]:
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    base = prepared() / network.BASE
    command = [network.tool("routed"), "--ip", "127.0.0.1", "--port", str(port), base]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as server:
        try:
            sleep(2)
            compare_legs(port)
        finally:
            server.kill()
