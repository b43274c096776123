"""The bodies of the service's requests, as far as the start of a search."""

import asyncio
import json
from functools import partial
from pathlib import Path

import day_samples

from minlat import limits
from minlat.web import intake, orders, tasks
from minlat.web.settings import Settings

_FORM = "multipart/form-data; boundary=cut"
_PROBLEM = {
    "travel": {"times": [[0, 10, 30], [10, 0, 20], [30, 20, 0]]},
    "depots": [{"id": "Yard", "place": 0}],
    "jobs": [{"id": "Boiler", "place": 1, "service": 15}, {"id": 2, "place": 2}],
}
_ROWS = [{"id": "Yard", "lat": 52.2, "lon": 0.1}, {"id": "Mill", "lat": 52.21, "lon": 0.11, "duration": 5}]
_OPTIONS = {
    "depot": ["Yard"],
    "units": {"service": "min"},
    "start": "8:00",
    "promise": "2h",
    "traffic": ["8:00-9:00=2"],
}


def as_request(path: Path, kind: orders.Kind, *, is_form: bool = False) -> None:
    body = path.read_bytes()
    order = (
        orders.from_form(asyncio.run(intake.parts_of(_FORM, body)), kind) if is_form else orders.from_json(body, kind)
    )
    with limits.lowered_to(1_000):
        (tasks.verdict_on if kind is orders.CHECK else tasks.job_of)(Settings(), order)


def as_vroom_request(path: Path) -> None:
    tasks.vroom_job(Settings(), path.read_bytes())


def _form(**parts: str) -> str:
    """A name with a dot is a file's."""
    heads = {name: f'name="{name.partition(".")[0]}"' + f'; filename="{name}"' * ("." in name) for name in parts}
    body = "".join(f"--cut\r\nContent-Disposition: form-data; {heads[name]}\r\n\r\n{parts[name]}\r\n" for name in parts)
    return f"{body}--cut--\r\n"


def ways() -> list[tuple]:
    plans = [
        {"problem": _PROBLEM, "time_limit": 2, "seed": 3, "initial": [[2]], "choices": [{"extra_wait": "5%"}]},
        {"problem": _PROBLEM, "algorithm": "mdm", "iterations": 2, "settings": {"support": 0.5, "alphas": [0.1]}},
        {"problem": _ROWS, "fleet": [{"id": "Van", "shift": "8:00-17:00"}], **_OPTIONS},
    ]
    sheet = {"problem.csv": "id,lat,lon,duration\nYard,52.2,0.1,\nMill,52.21,0.11,5"}
    form = _form(**sheet, depot="Yard", units='{"service": "min"}', time_limit="2", allow_late="true")
    return [
        ("a", partial(as_request, kind=orders.PLAN), list(map(json.dumps, plans))),
        ("a", partial(as_request, kind=orders.PLAN, is_form=True), [form]),
        ("a", partial(as_request, kind=orders.CHECK), [json.dumps({"problem": _PROBLEM, "answer": [[2, "Boiler"]]})]),
        ("a", as_vroom_request, day_samples.vroom()),
    ]
