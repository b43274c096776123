"""Small valid files with the rules of a working day: Solomon's, VRPLIB's, VROOM's and those of pairs."""

import json


def solomon() -> list[str]:
    heading = "CUST NO.  XCOORD.  YCOORD.  DEMAND  READY TIME  DUE DATE  SERVICE TIME\n\n"
    rows = "0 40 50 0 0 900 0\n1 45 68 10 30 200 90\n2 42.5 66 30 0 700 10\n"
    return [
        f"A1\n\nVEHICLE\nNUMBER  CAPACITY\n 2  50\n\nCUSTOMER\n{heading}{rows}",
        f"A2\nVEHICLE NUMBER 2\nCAPACITY 50\n{heading}{rows}",
        heading + rows,
    ]


def pairs() -> list[str]:
    nodes = "0 41.3 2.1 0 0 240 0 0 0\n1 41.4 2.2 5 10 90 5 0 2\n2 41.5 2.0 -5 0 200 5 1 0\n"
    head = "NAME: a\nTYPE: PDPTW\nSIZE: 3\nROUTE-TIME: 240\nCAPACITY: 30\n"
    return [f"2\t30\t1\n{nodes}", f"{head}NODES\n{nodes}EDGES\n0 4 6\n5 0 3\n6 2 0\nEOF\n"]


def vrplib() -> list[str]:
    head = "NAME : a\nTYPE : VRPTW\nDIMENSION : 4\nVEHICLES : 2\nEDGE_WEIGHT_TYPE : EUC_2D\n"
    nodes = "NODE_COORD_SECTION\n1 0 0\n2 3 4\n3 10 -2\n4 7 7\n"
    windows = "TIME_WINDOW_SECTION\n1 5 200\n2 0 150\n3 20 90.5\n4 0 100\n"
    demands = "DEMAND_SECTION\n1 0\n2 0\n3 4\n4 5\n"
    vehicles = "VEHICLES_DEPOT_SECTION\n1 1\n2 2\nVEHICLES_ALLOWED_CLIENTS_SECTION\n1 3 4\n2 4\n"
    trips = "RELEASE_TIME_SECTION\n1 0\n2 5\n3 0\n4 30\nVEHICLES_RELOAD_DEPOT_SECTION\n1 1\n2 1\n"
    return [
        f"{head}CAPACITY : 5\nVEHICLES_MAX_RELOADS : 1\n{nodes}{windows}{demands}{trips}",
        f"{head}CAPACITY : 9\nSERVICE_TIME : 10\n{nodes}{windows}{demands}EOF\n",
        f"{head}{nodes}SERVICE_TIME_SECTION\n1 0\n2 1\n3 2\n4 3\nPRIZE_SECTION\n1 0\n2 9\n3 20\n4 1.5\n",
        f"{head}{nodes}{windows}{demands}CAPACITY_SECTION\n1 9\n2 5\n{vehicles}DEPOT_SECTION\n1\n2\n-1\n",
        f"{head}CAPACITY : 9\n{nodes}{windows}{demands}DEPOT_SECTION\n1\n2\n-1\n",
        f"{head}CAPACITY : 9 3\nVEHICLES_FIXED_COST : 5\n{nodes}DEMAND_SECTION\n1 0 0\n2 1 1\n3 4 0\n4 2 2\n",
    ]


def vroom() -> list[str]:
    pause = {"id": 1, "service": 60, "time_windows": [[1600000100, 1600000900]], "max_load": [9, 9]}
    van = {"id": 1, "capacity": [4, 9], "skills": [1], "time_window": [1600000000, 1600009000], "breaks": [pause]}
    van |= {"max_tasks": 3, "type": "a", "costs": {"per_hour": 3600}, "description": "van", "speed_factor": 1}
    first = {"id": 1, "service": 30, "setup": 5, "delivery": [1, 0], "pickup": [0, 2], "skills": [1], "priority": 3}
    second = {"id": 2, "amount": [1, 0], "service_per_type": {"a": 0}, "time_windows": [[1600000000, 1600005000]]}
    times = [[0, 100, 200], [110, 0, 50], [210, 55, 0]]
    on_earth = {
        "vehicles": [van | {"start": [0.13, 52.2], "end": [0.13, 52.2]}, {"id": 2, "end": [0.12, 52.21]}],
        "jobs": [first | {"location": [0.14, 52.21]}, second | {"location": [0.15, 52.19]}],
        "shipments": [],
    }
    by_index = {
        "vehicles": [van | {"start_index": 0, "profile": "bike"}],
        "jobs": [first | {"location_index": 1}, second | {"location_index": 2}],
        "matrices": {"bike": {"durations": times, "distances": times}},
    }
    older = {"vehicles": [{"id": 0, "end_index": 0}], "jobs": [{"id": 7, "location_index": 2}], "matrix": times}
    steps = {"pickup": {"id": 1, "location_index": 2, "service": 9}, "delivery": {"id": 1, "location_index": 1}}
    shipped = by_index | {"shipments": [steps | {"amount": [1, 2], "skills": [1], "priority": 4}]}
    route = [{"type": "start"}, {"type": "job", "id": 2}, {"type": "delivery", "id": 1, "service_after": 5}]
    free = {"id": 2, "start_index": 1, "steps": route, "breaks": [{"id": 1, "time_windows": [[0, 1600000900]]}]}
    mixed = shipped | {"vehicles": [*by_index["vehicles"], free], "options": {"c": True, "l": 1, "x": 2}}
    mixed["matrices"] = by_index["matrices"] | {"car": {"durations": times[::-1], "distances": times}}
    return list(map(json.dumps, [on_earth, by_index, older, shipped, mixed]))


def solutions() -> list[str]:
    steps = [{"type": "start"}, {"type": "job", "id": 1}, {"type": "break", "id": 1}, {"type": "job", "job": 2}]
    steps += [{"type": "reload", "id": 0}]
    solved = {"code": 0, "summary": {}, "routes": [{"vehicle": 1, "steps": steps}]}
    return list(map(json.dumps, [solved, {"code": 2, "error": "Invalid vehicles."}]))
