"""Ways to fuzz layouts, and the questions whose answers they keep."""

import zlib
from pathlib import Path
from random import Random

import samples

from minlat import InputError, read, write_layout
from minlat.model.fingerprint import hash_of

JOBS = [
    ["Job", "lat", "lon", "Duration", "Priority", "Status", "Start", "End", "Date", "Kind", "Two man", "Penalty (€)"],
    ["A", 52.2003, 0.1391, 30, 1, "Open", "8:00", "11:00", "03/04/2030", "Gas", "yes", 0],
    ["B", 52.2142, 0.1128, 45, 2, "Parts", "9:00", "12:00", "04/04/2030", "Oil or gas", "no", 50],
    ["C", 0, 0, 20, 3, "In progress", "", "2030-04-03T10:00Z", "03/04/2030", "", "", ""],
    ["D", 52.1987, 0.1302, 20, 1, "Done", "", "", "", "Oil", "no", ""],
    ["Total", "", "", 115, "", "", "", "", "", "", "", ""],
]
CREWS = [
    ["Name", "Home lat", "Home lon", "Wed", "Thu", "Skills", "On leave", "Break (min)", "Lunch", "Capacity", "Extra"],
    ["North", 52.21, 0.13, "8:00-17:00", "OFF", "Gas", "no", 15, "12:00-12:30", 9, 4],
    ["South", "", "", "8:30-17:00", "8-16", "All", "course", "", "", 9, 8],
]
LAYOUT = """format = 1
[columns]
Duration = {role = "service", unit = "min"}
Priority = {role = "weight", priority = "rank"}
End = ["latest"]
Kind = "skills"
"Two man" = "note"
"Penalty (€)" = "private"
[words]
on-hold = ["Parts"]
[[tables]]
headings = ["Job", "lat", "lon", "Duration", "Priority", "Status", "Start", "End", "Date"]
depot = "52.2,0.13"
zone = "Europe/Paris"
without = ["date", "skills"]
answers = {no-place = "skip", in-progress = "plan", "far-stop:D" = "skip"}
"""
VALUES = {"LAT,LON": "52.2,0.13", "X,Y": "1,1", "ID": "A", "TIME": "8:00", "YYYY-MM-DD": "2030-04-03", "ZONE": "UTC"}
MOST_ROUNDS = 30


def _saved(folder: Path, name: str, rows: list) -> Path:
    if not (path := folder / name).exists():
        path.write_text(samples.delimited(rows), encoding="utf-8")
    return path


def as_layout(path: Path) -> None:
    write_layout(_saved(path.parent, "jobs.csv", JOBS), layout=path, other_columns="private")


def _answered(stops: Path, fleet: Path, seed: int) -> None:
    """Any choices must lead to a problem or an error, and the layout that keeps them to the same problem."""
    options, random = {"fleet": fleet, "layout": stops.with_name("kept.toml")}, Random(seed)
    options["layout"].write_text("")
    for _ in range(MOST_ROUNDS):
        try:
            problem = read(stops, **options)
            break
        except InputError as error:
            if not error.questions:
                raise
            for question in error.questions:
                choice = random.choice(question.choices)
                options = choice.added_to(options, VALUES.get(choice.blank, fleet))
    else:
        raise AssertionError(f"the questions never end: {options}")
    write_layout(stops, **options)
    again = {name: options.get(name) for name in ("fleet", "layout", "start")}
    try:
        assert hash_of(read(stops, **again)) == hash_of(problem), options
    except InputError as error:
        raise AssertionError(f"{error} {options}") from None


def as_stops(path: Path) -> None:
    _answered(path, _saved(path.parent, "crews.csv", CREWS), zlib.crc32(path.read_bytes()))


def as_fleet(path: Path) -> None:
    _answered(_saved(path.parent, "jobs.csv", JOBS), path, zlib.crc32(path.read_bytes()))


def ways() -> list[tuple]:
    return [
        ("a.toml", as_layout, [LAYOUT]),
        ("a.csv", as_stops, [samples.delimited(JOBS)]),
        ("a.csv", as_fleet, [samples.delimited(CREWS)]),
    ]
