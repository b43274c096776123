"""Small valid files of every kind that minlat reads, for the fuzzer to start from."""

import datetime
import io
import json
from pathlib import Path
from zipfile import ZipFile

import numpy as np
import xlsxwriter

STOPS = [
    ["name", "lat", "lon", "priority", "service", "demand"],
    ["Depot", 52.1958, 0.1372, 0, 0, 0],
    ["Café", 52.2003, -0.0391, 2.5, "0:10:00", 3],
    ["007", "52°12'51\"N", 0.1128, "", "5 min", 1.5],
]
TIMES = [[0, 10.5, None], [11, 0, 1200], [1300, 16, 0]]
LABELLED = [["", "Depot", "Café", "007"], ["Depot", 0, 4, "null"], ["Café", 6, 0, 5], ["007", 8, 9.5, 0]]
MEMBER = b"\n--\n"  # parts the names and contents of a workbook's members, so that their XML is what is mutated


def delimited(rows: list[list], delimiter: str = ",") -> str:
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


def saved(folder: Path, name: str, content: list | bytes) -> Path:
    if not (path := folder / name).exists():
        path.write_bytes(content if isinstance(content, bytes) else delimited(content).encode())
    return path


def tsplib() -> list[str]:
    nodes = "1 0 0\n2 3.5 4\n3 10 -2e1\n"
    head = "NAME : a-n3-k2\nCOMMENT : text\nTYPE : {}\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : {}\n".format
    fleet = "DEMAND_SECTION\n1 0\n2 4\n3 5\nDEPOT_SECTION\n1\n-1\nEOF\n"
    explicit = head("ATSP", "EXPLICIT") + "EDGE_WEIGHT_FORMAT : {}\nEDGE_WEIGHT_SECTION\n{}\n"
    return [
        *(f"{head('TSP', kind)}NODE_COORD_SECTION\n{nodes}EOF\n" for kind in ("EUC_2D", "GEO", "ATT", "MAN_2D")),
        f"{head('TRP', 'MAX_3D')}SCALE : 2\nNODE_COORD_SECTION\n1 0 0 0\n2 1 2 3\n3 4 5 6\nFIXED_EDGES_SECTION\n1 2\n",
        f"{head('CVRP', 'EUC_2D')}CAPACITY : 6\nDISTANCE : 90\nNODE_COORD_SECTION\n{nodes}{fleet}",
        f"{head('CVRP', 'EXACT_2D')}VEHICLES : 2\nCAPACITY : 9.5\nNODE_COORD_SECTION\n{nodes}{fleet}",
        explicit.format("FULL_MATRIX", "9999 1 2\n3 9999 4\n5 6 9999"),
        explicit.format("UPPER_ROW", f"1 2.5\n3\nDISPLAY_DATA_SECTION\n{nodes}"),
        explicit.format("UPPER_ROW", "1 2 3\nNODE_COORD_SECTION\n0 52.2 0.1 BASE\n20 52.3 0.2 A B\n10 52 0 C"),
        explicit.format("LOWER_DIAG_COL", "0 1 2 0 3 0"),
    ]


def tables() -> list[str | bytes]:
    return [
        *(delimited(rows, delimiter) for rows in (STOPS, LABELLED) for delimiter in ",;\t|"),
        delimited(STOPS).encode("utf-16"),
        delimited(STOPS).encode("cp1252"),
        'sep=;\r\nTitle\r\nid;x;y;Service (min);note\r\n1;1,5;1.234;2;"a\r\nb"\r\n2;3;1.234,5;1 day, 0:00:01;\r\n',
        "0 1 2\n3 0 4\n5 inf 0\n",
        "1,2,3\n-,0:01:00,2\n3,-,4\n5,6,-\n",
        "0,1,2,Depot\n3,0,4,Café\n5,6,0,007\n",
        "Number-of-machines: 2\nNo.\tx-Coor\ty-Coor\n0 5 6\n1 7 8\n2 9 1\nEOF\n",
        "0 5 6\n1 7 8\n2 9 1\n3 4 4\n",
        "Job No,Type,WKT,Priority,Duration (hh:mm),Weight (kg),Window\n"
        "J1,job,POINT (0.1 52.2),High,1:30,2 kg,9:00-12:00\n"
        ",depot,POINT Z (0.2 52.3 4),,,,\nJ2,job,POINT (0 52),P2,1h05,3,\n",
        'Kunde;Koordinaten;Priorität (1 = hoch);Dauer (Min.)\nLager;"52,2; 0,1";;\n'
        "A;[52.3, 0.2];1;PT5M\nA;52°N 0°E;3;7\n",
        "name,x,y,demand\n,m,m,kg\nDepot,0.131,52.2,0\nA,0.14,52.213,2\nDepot,0.131,52.2,0\nTotal,,,2\n",
        "origin,destination,minutes\nDepot,Café,3.5\nDepot,007,0:04:00\nCafé,007,2147483647\n007,Café,\n",
        "Times in minutes\nmin,Depot,Café,007\nDepot,0,4,5\nCafé,0,0,6\n007,0,0,0\n",
    ]


def documents() -> list[str]:
    records = [dict(zip(STOPS[0], row, strict=True)) for row in STOPS[1:]]
    places = [[0.1372, 52.1958], [-0.0391, 52.2003], [0.1128, 52.2142]]
    shapes = [{"type": "Point", "coordinates": place} for place in places]
    shapes += [{"type": "MultiPoint", "coordinates": places[:1]}, {"type": "LineString", "coordinates": places}]
    features = [
        {"type": "Feature", "id": number, "geometry": shape, "properties": {"weight": 2, "tags": [None, {"a": True}]}}
        for number, shape in enumerate(shapes)
    ]
    collection = {"type": "FeatureCollection", "crs": {"properties": {"name": "EPSG:4326"}}, "features": features}
    waypoints = [{"location": place, "distance": 4.5} for place in places]
    reply = {"code": "Ok", "durations": TIMES, "sources": waypoints, "destinations": waypoints}
    refusal = {"code": "NoSegment", "message": "coordinate 1"}
    return list(map(json.dumps, [records, TIMES, [[0, 1], [2, 3], [4, "5"]], features[:2], collection, reply, refusal]))


def arrays() -> list[bytes]:
    fields = [("name", "U4"), ("x", "f4"), ("y", "i2"), ("service", "m8[s]"), ("note", "S2")]
    named = np.array([("a", 0, 0, 1, b"x"), ("b", 1, 2, 3, b"y")], fields)
    files = []
    for array in (
        np.nan_to_num(np.array(TIMES, float), nan=np.inf),
        np.arange(8).reshape(4, 2),
        np.array([["0", "1"], ["2", "0"]]),
        named,
    ):
        np.save(file := io.BytesIO(), array)
        files.append(file.getvalue())
    return files


def workbooks() -> list[bytes]:
    """Each as its members' names and contents, parted by MEMBER."""
    books = []
    for sheets in ([STOPS], [LABELLED], [[["stop", "order"], ["Café", 1], ["007", 2]]], [STOPS, LABELLED]):
        with xlsxwriter.Workbook(file := io.BytesIO(), {"in_memory": True}) as book:
            for rows in sheets:
                sheet = book.add_worksheet()
                for number, row in enumerate(rows):
                    sheet.write_row(number, 0, row)
                if rows is STOPS:
                    sheet.write_formula("G2", "=NA()", None, "#N/A")
                    sheet.write_datetime("E2", datetime.time(0, 5), book.add_format({"num_format": "[h]:mm:ss"}))
                    sheet.write_datetime("G3", datetime.date(2020, 1, 2), book.add_format({"num_format": 14}))
        with ZipFile(file) as packed:
            names = [name for name in packed.namelist() if "theme" not in name and "docProps" not in name]
            books.append(MEMBER.join(part for name in names for part in (name.encode(), packed.read(name))))
    return books


def answers() -> dict[str, list[str]]:
    ours = {"format": 1, "objective": "path", "cost": 3.5, "routes": [{"stops": ["Café"]}, {"stops": ["007"]}]}
    return {
        ".json": [json.dumps(ours), '[["007", "Café"]]', "[0, 2.0]", '[{"depot": 2, "stops": [1]}]'],
        ".tour": [
            "NAME : a\nTYPE : TOUR\nDIMENSION : 3\nTOUR_SECTION\n1\n2\n3\n-1\nEOF\n",
            "0 2 -1 0 1 -1",
            "1 2 4 3 -1",
        ],
        ".sol": ["Route #1: 1\nRoute #2: 2\nCost 12.5\n", "Route #1:\nRoute #2: 1\nDepots: 0 2\n"],
        ".csv": [
            *("order,stop,arrival,vehicle\n1,Café,3,1\n1,'007,4,2\n", "2\n0\n", "Plan\nid;order\n7;2,0\nCafé;1\n"),
            "order,stop,vehicle_name,kind,vehicle_depot\n1,1,2,stop,2\n",
        ],
    }


def remembering_answers() -> list[str]:
    options = {
        "objective": "circuit",
        "depot": ["Depot", "52.2,0.1"],
        "vehicles": 2,
        "capacity": 9.5,
        "priority": "weight",
    }
    options |= {"columns": {"id": "name"}, "units": {"service": "min"}, "open_depots": 1}
    found = {"algorithm": "gils", "optimal": True, "seed": 1, "seconds": 0.1, "trace": [], "restarts": []}
    return [json.dumps({"format": 1, "routes": [{"stops": ["Café", "007"]}], "options": options, **found})]


def manifests() -> list[str]:
    headings = ["file", "instance", "set", "objective", "rounding", "vehicles", "Published best", "target", "depot"]
    rows = [headings, ["a/b.tsp.gz", "", "s", "path", "floor", 2, 1234.5, "n/a", 1], ["c.vrp", "c", "", "", "-", "", 7]]
    day = "file,depot,open_depots,fleet,start,driving_weight,allow_late,ignore,unit,priority,map,profile\n"
    day += "a.csv,A; B,1,f.csv,8:30,0.5,yes,skills;service,break=min,rank,m.osm.pbf,bike\n"
    return [delimited(rows), delimited([["Title"], *rows, ["# note"]], ";"), "file\na.tsp\n", day]


def runs() -> list[str]:
    run = {"format": 1, "version": "0.1.0", "set": "s", "instance": "a", "algorithm": "gils", "seed": 1, "rule": "own"}
    run |= {"cost": 35, "seconds": 0.5, "settings": {"rule": "own"}, "published_best": 35, "target": None}
    run |= {"file": "a.tsp", "instance_hash": "0f", "objective": "path", "rounding": None, "vehicles": 1}
    run |= {"customers": 2, "routes": [{"stops": [2, 3]}], "trace": [{"seconds": 0.1, "cost": 35}]}
    run |= {"restarts": [{"constructed_cost": None, "final_cost": 35, "pattern_size": 0}]}
    later = {"rule": "equal-time", "date": "2030-01-02T03:04:05Z", "processor": "p", "versions": {"python": "3.11.0"}}
    return [f"{json.dumps(run)}\n", f"{json.dumps(run | later)}\n" * 2]
