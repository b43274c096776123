"""A real service in a process of its own, on loopback."""

import datetime
import os
import random
import subprocess
import sys
import time
from pathlib import Path

import httpx2
from bench_samples import wait_until

from minlat.atomic import write_whole

KEY = "a-key-for-these-tests"
EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
DAY = {"problem": EXAMPLES / "jobs.csv", "fleet": EXAMPLES / "crews.csv"}


def made_up(count, seed=0, name="Stop"):
    """In minlat's own form. With 30 stops or more, a search uses all of its time limit."""
    generator = random.Random(seed)
    return {
        "travel": {"metric": "euclidean"},
        "places": [[generator.randrange(1000), generator.randrange(1000)] for _ in range(count + 1)],
        "depots": [{"id": "Yard", "place": 0}],
        "jobs": [{"id": f"{name} {place}", "place": place} for place in range(1, count + 1)],
    }


# The command, with a clock that runs so many seconds ahead as a file says.
_SHIFTED = """
import pathlib, time
from minlat.cli import main
from minlat.web.desk import office
office.now = lambda: int(time.time() + float(pathlib.Path("ahead").read_text() or 0))
main()
"""


class Service:
    def __init__(self, folder, *flags, key=KEY, now=None, **variables):
        """`now` is the time in UTC, as text, from which the desk's clock runs on."""
        self.data, self.log, self._ahead = folder / "data", folder / "service.log", folder / "ahead"
        program = ["-m", "minlat"] if now is None else ["-c", _SHIFTED]
        if now is not None:
            self.set_clock(now)
        flags = [*map(str, flags), *["--workers", "1"] * ("--scheduler" not in flags)]
        flags += ["--no-browser"] * ("BROWSER" not in variables)
        with self.log.open("a") as log:
            self.process = subprocess.Popen(
                [sys.executable, *program, "serve", "--port", "0", "--data", self.data, *flags],
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
                cwd=folder,
                env=os.environ | {"MINLAT_KEY": key} | variables,
            )
        self.url = self.process.stdout.readline().removeprefix("Serving on ").strip()
        assert self.url.startswith("http://127.0.0.1:"), self.log.read_text()
        self.key = key or (self.data / "key").read_text().strip()
        self.stranger = httpx2.Client(base_url=self.url, timeout=300, trust_env=False)
        self.client = httpx2.Client(
            base_url=self.url, timeout=300, trust_env=False, headers={"Authorization": self.key}
        )

    def set_clock(self, now):
        then = datetime.datetime.fromisoformat(now).replace(tzinfo=datetime.UTC)
        write_whole(self._ahead, str(then.timestamp() - time.time()).encode())

    def kill(self):
        self.process.kill()
        self.process.communicate()
        self.client.close()
        self.stranger.close()

    def send(self, path="/api/plans", **fields):
        """As a form if any field is a Path, or a name with its bytes."""
        files = {name: each for name, each in fields.items() if isinstance(each, Path | tuple)}
        if not files:
            return self.client.post(path, json=fields)
        parts = {
            name: (each.name, each.read_bytes()) if isinstance(each, Path) else each for name, each in files.items()
        }
        return self.client.post(path, files=parts, data={name: fields[name] for name in fields.keys() - files.keys()})

    def accepted(self, path="/api/plans", **fields):
        reply = self.send(path, **fields)
        assert reply.status_code == 202, reply.text
        return reply.json()["id"]

    def state(self, plan):
        return self.client.get(f"/api/plans/{plan}").json()

    def searching(self, plan):
        return wait_until(lambda: (self.state(plan)["progress"] or {}).get("cost"))

    def ended(self, plan):
        states = (self.client.get(f"/api/plans/{plan}", params={"wait": 60}).json() for _ in range(5))
        return next(each for each in states if each["status"] not in ("queued", "running"))

    def answer(self, plan):
        state = self.ended(plan)
        assert state["status"] == "done", state
        return state["answer"]
