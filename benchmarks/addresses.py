"""Addresses on maps: how many are placed and how well, and what the index costs.

typed      addresses of the Queens and Liechtenstein maps as people type them, and some that do not exist
vancouver  the city's own list of heritage sites, with its own coordinates
cost       the time, memory and size of each preparation, on those maps and on a made-up one of a million addresses

The odd rows are the half that nothing was tuned on. With the extra `roads`, `cost` prepares the roads too.
"""

import csv
import os
import random
import subprocess
import sys
import tempfile
from collections import Counter
from importlib.util import find_spec
from pathlib import Path
from statistics import median
from time import perf_counter

import osmium
from cases import parser

import minlat

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from typed_addresses import House, absent, houses_in, metres, typed

MAPS = ("queens-village", "liechtenstein")
SAMPLE, TOWNS, STREETS, HOUSES = 1000, 50, 400, 50

options = parser(__doc__, data=True)
options.add_argument("part", choices=("typed", "vancouver", "cost"))
arguments = options.parse_args()


def errors_of(matches, houses):
    return [(match.match, metres(match, house)) for match, house in zip(matches, houses, strict=True) if match.match]


def as_typed():
    for name, half, seed in ((name, half, seed) for name in MAPS for half in (0, 1) for seed in (101, 102, 103)):
        path, rng = arguments.data.file(f"{name}.osm.pbf"), random.Random(seed)
        houses = rng.sample(houses_in(path)[half::2], SAMPLE)
        errors = [error for _, error in errors_of(minlat.locate([typed(h, rng) for h in houses], map=path), houses)]
        placed = sum(bool(each.match) for each in minlat.locate([absent(h, rng) for h in houses], map=path))
        print(
            f"{name}, {('even', 'odd')[half]} rows, seed {seed}: {sum(error <= 60 for error in errors) / SAMPLE:.1%} "
            f"within 60 m, {SAMPLE - len(errors)} not sure, worst {max(errors):.0f} m; {placed} made-up ones placed"
        )


def vancouver():
    with arguments.data.file("vancouver-heritage-sites.csv").open(encoding="utf-8-sig") as file:
        rows = [
            row for row in csv.DictReader(file, delimiter=";") if row["geo_point_2d"] and row["streetname"] != "N/A"
        ]
    for title, own in (("all rows", rows), ("even rows", rows[::2]), ("odd rows", rows[1::2])):
        sites = [House("", "", "", "", *map(float, row["geo_point_2d"].split(","))) for row in own]
        sheet = [{key: row[key] for key in ("streetnumber", "streetname")} for row in own]
        errors = errors_of(matches := minlat.locate(sheet, map=arguments.data.file("vancouver.osm.pbf")), sites)
        print(f"{title}: {len(errors)} of {len(own)} placed", Counter(each.reason for each in matches if each.reason))
        for kind in (*Counter(kind for kind, _ in errors), ""):
            found = [error for each, error in errors if kind in ("", each)]
            print(f"  {kind or 'together'}: {len(found)}, median {median(found):.0f} m, worst {max(found):.0f} m")


def made_up(path):
    """Towns in a row, with streets like the rungs of a ladder. Every other house is a building's outline."""
    rng, nodes, ways, sample = random.Random(1), [], [], []

    def word():
        return "".join(rng.choice("bcdfghklmnprstvw") + rng.choice("aeiou") for _ in range(rng.randint(3, 4))).title()

    def node(lon, lat, tags=()):
        nodes.append((lon, lat, tags))
        return len(nodes)

    names = [f"{word()} {rng.choice(['Street', 'Road', 'Avenue', 'Lane'])}" for _ in range(TOWNS * STREETS // 2)]
    for town in range(TOWNS):
        name, code, west, rails = word(), str(20000 + town), 8 + 0.06 * (town % 10), []
        node(west + 0.02, (south := 50 + 0.12 * (town // 10)) + 0.05, {"place": "town", "name": name})
        for at, street in enumerate(rng.sample(names, STREETS)):
            lon, lat = west + 0.012 * (at % 4), south + 0.001 * (at // 4)
            line = [rails[-1][-1] if at % 4 else node(lon, lat), *(node(lon + 0.002 * k, lat) for k in range(1, 7))]
            rails.append(line)
            ways.append((line, {"highway": "residential", "name": street}))
            for number in range(1, HOUSES + 1):
                x, y = lon + 0.00023 * number, lat + (0.0002 if number % 2 else -0.0002)
                tags = {
                    "addr:housenumber": str(number),
                    "addr:street": street,
                    "addr:city": name,
                    "addr:postcode": code,
                }
                if number % 2:
                    node(x, y, tags)
                else:
                    corners = [node(x + a, y + b) for a in (-5e-5, 5e-5) for b in (-a, a)]
                    ways.append(([*corners, corners[0]], tags | {"building": "yes"}))
                if rng.random() < 0.002:
                    sample.append(House(str(number), street, name, code, y, x))
        ways += (([line[end] for line in rails[at::4]], {"highway": "tertiary"}) for at in range(4) for end in (0, 3))
    with osmium.SimpleWriter(path) as writer:
        for number, (lon, lat, tags) in enumerate(nodes, 1):
            writer.add_node(osmium.osm.mutable.Node(id=number, location=(lon, lat), tags=tags))
        for number, (line, tags) in enumerate(ways, 1):
            writer.add_way(osmium.osm.mutable.Way(id=number, nodes=line, tags=tags))
    return sample


def measured(code, cache):
    """In a new process. The peak is that of the largest process among it and its children (Linux)."""
    own = "int(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    report = f"import resource; print(max({own}, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss))"
    began, environment = perf_counter(), os.environ | {"MINLAT_CACHE_DIR": str(cache)}
    said = subprocess.run([sys.executable, "-c", f"{code}; {report}"], env=environment, capture_output=True, check=True)
    return f"{perf_counter() - began:.1f} s, {int(said.stdout.split()[-1]) / 1024:.0f} MB"


def cost(folder):
    maps = {name: arguments.data.file(f"{name}.osm.pbf") for name in (*MAPS, "vancouver")}
    houses = {name: houses_in(path) for name, path in maps.items()}
    houses["a million"] = made_up(maps.setdefault("a million", folder / "million.osm.pbf"))
    for name, path in maps.items():
        cache, rng, sheet = folder / name, random.Random(1), folder / "sheet.csv"

        def size(pattern, cache=cache):
            return f"{sum(each.stat().st_size for each in cache.glob(f'maps/{pattern}/*')) / 1e6:.1f} MB on disk"

        with sheet.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(
                [["address"], *([typed(each, rng)] for each in rng.sample(houses[name], SAMPLE))]
            )
        locate = f"import minlat; found = minlat.locate({{!r}}, map={str(path)!r})"
        print(f"{name} ({path.stat().st_size / 1e6:.1f} MB)")
        print(f"  the index: {measured(locate.format(['1 A St']), cache)}, {size('*-addresses')}")
        print(f"  {SAMPLE} addresses, with Python's start: {measured(locate.format(str(sheet)), cache)}")
        if find_spec("osrm"):
            roads = f"from minlat.io.roads.map_router import map_router; map_router({str(path)!r}, 'car', [])"
            print(f"  the roads, by car: {measured(roads, cache)}, {size('*-[cs][ah]*')}")


if arguments.part == "cost":
    with tempfile.TemporaryDirectory() as scratch:
        cost(Path(scratch))
else:
    {"typed": as_typed, "vancouver": vancouver}[arguments.part]()
