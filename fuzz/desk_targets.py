"""What reaches the desk from a browser: actions, queries, sheets, taps and backups. Every screen must still show."""

import json
import shutil
import tempfile
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from urllib.parse import parse_qsl

from minlat.desk import backup, store, visits
from minlat.desk.actions.every import perform
from minlat.desk.desk import Desk, Site
from minlat.desk.screens.every import PARTS, SCREENS, shown
from minlat.errors import InputError
from minlat.io.text import Upload
from minlat.spelling import spelt_as
from minlat.web.desk.clerk import take_file
from minlat.web.desk.phones import tap_in

MORNING, NOON = 1_799_650_800, 1_799_668_800  # of Monday 11 January 2027
_JOBS = "Job,Lat,Lon,Duration (min),Window,Status\nA,52.2,0.1,90,,Open\nB,52.21,0.12,200,,Open\nC,52.19,0.13,20,PM,Open"
_TEAM = "Technician,Home lat,Home lon,Shift,Days\nNorth,52.2,0.11,8:00-17:00,Mon-Fri"
_LANE = "2027-01-11|28800|North"
_ACTIONS = {
    "edit_row": {"which": "jobs", "line": 4, "name": "C", "cells": {"Window": "9-17"}, "was": {"Window": "PM"}},
    "add_row": {
        "which": "team",
        "cells": {"Technician": "South", "Home lat": "52.1", "Home lon": "0.1", "Shift": "9-5"},
    },
    "answer": {"about": "?", "said": "!", "options": {"start": "2027-01-12 08:00", "units": {"service": "min"}}},
    "give_role": {"which": "jobs", "column": "Window", "role": "latest"},
    "prefer": {"name": "days", "value": "3"},
    "place": {"address": "3 Mill Lane", "point": "52.2053, 0.1218"},
    "move": {"job": "C", "to": _LANE, "before": ""},
    "lock_route": {"vehicle": "North", "day": "2027-01-11", "is_locked": True},
    "report": {"job": "A", "vehicle": "North", "day": "2027-01-11", "status": "no-access"},
}


def _do(desk: Desk, name: str, /, **fields: object) -> None:
    perform(desk, name, json.dumps(fields).encode(), desk.head.version)


@cache
def _published() -> bytes:
    """The backup of a desk whose plan was made by hand."""
    steps = [
        lambda desk: take_file(desk, "jobs", Upload("jobs.csv", _JOBS.encode()), "[]", "UTC"),
        lambda desk: take_file(desk, "team", Upload("team.csv", _TEAM.encode()), "[]", "UTC"),
        lambda desk: _do(desk, "prefer", name="first_day", value="2027-01-11"),
        *(lambda desk, job=job: _do(desk, "move", job=job, to=_LANE, before="") for job in "ABC"),
        lambda desk: _do(desk, "publish"),
    ]
    with tempfile.TemporaryDirectory() as folder, store.opened(Path(folder)) as opened:
        for step in steps:
            step(Desk(Site(Path(folder), {}), opened, MORNING))
        return backup.backup_of(opened)


def _at_a_desk(use: Callable[[Desk, Path], object], path: Path) -> None:
    site = Site(folder := Path(tempfile.mkdtemp(dir=path.parent)), {})
    (folder / store.NAME).write_bytes(_published())
    try:
        with store.opened(folder) as opened, spelt_as("words"):
            use(Desk(site, opened, NOON), path)
            for name in SCREENS:
                shown(Desk(site, opened, NOON), name, {})
    finally:
        shutil.rmtree(folder)


def _action(desk: Desk, path: Path) -> None:
    name, _, body = path.read_bytes().partition(b" ")
    perform(desk, name.decode(errors="replace"), body, desk.head.version)


def _query(desk: Desk, path: Path) -> None:
    name, _, query = path.read_bytes().decode(errors="replace").partition("?")
    if name not in SCREENS | PARTS:
        raise InputError("there is no such page.")
    shown(desk, name, dict(parse_qsl(query, keep_blank_values=True)))


def _export(desk: Desk, path: Path) -> None:
    take_file(desk, "jobs", Upload(path.name, path.read_bytes()), "[]", "UTC")
    _do(Desk(desk.site, desk.store, NOON), "merge")


def _tap(desk: Desk, path: Path) -> None:
    visits.take_tap(desk.store, "North", tap_in(path.read_bytes()), NOON)


def ways() -> list[tuple]:
    queries = [
        f"preview?job=C&to={_LANE}&before=",
        "slots?job=C",
        "plan?day=2027-01-12&job=A",
        "jobs?page=2&line=3&q=a",
    ]
    tap = {"id": "12345678", "job": "A", "day": "2027-01-11", "status": "done", "ago": 60.5}
    uses = (
        ("a", _action, [f"{name} {json.dumps(fields)}" for name, fields in _ACTIONS.items()]),
        ("a", _query, [*queries, "place?address=x&near=52.2,0.1", "row?job=A"]),
        ("a.csv", _export, [_JOBS.replace("Open", "Done", 1).replace("C,", "D,")]),
        ("a", _tap, [json.dumps(tap)]),
        ("a", backup.restore, [_published()]),
    )
    return [(name, partial(_at_a_desk, use), seeds) for name, use, seeds in uses]
