"""The service on loopback: its start, what a warm request costs beyond its search, and a crowd of clients.

Each client sends the example day with its own mark in every id, and waits for the answer. Another process asks for
health all the while. The clients share the cores with the service.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path
from statistics import median, quantiles

import psutil
import urllib3

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
HEADER, *ROWS = (EXAMPLES / "jobs.csv").read_text().splitlines()
FLEET = (EXAMPLES / "crews.csv").read_text()
TINY = {"travel": {"times": [[0, 1], [1, 0]]}, "depots": [{"id": 0, "place": 0}], "jobs": [{"id": 1, "place": 1}]}


def planned(pool: urllib3.HTTPConnectionPool, **request: object) -> dict:
    accepted = pool.request("POST", "/api/plans", **request)
    assert accepted.status == 202, accepted.data
    for _ in range(10):
        if answer := pool.request("GET", f"{accepted.headers['Location']}?wait=60").json()["answer"]:
            return answer
    raise TimeoutError


def overhead(pool: urllib3.HTTPConnectionPool, mark: int, **options: str) -> float:
    """Seconds from the request to its answer, less those of the search. It must be this client's answer."""
    began, sheet = time.perf_counter(), "\n".join([HEADER, *(f"{mark}-{row}" for row in ROWS)])
    answer = planned(pool, fields={"problem": ("jobs.csv", sheet), "fleet": ("crews.csv", FLEET), **options})
    seconds = time.perf_counter() - began - answer["seconds"]
    stops = sorted(stop for route in answer["routes"] for stop in route["stops"])
    assert stops == sorted(f"{mark}-{row.partition(',')[0]}" for row in ROWS)
    return seconds


def health_times(url: str, flag: Path) -> list[float]:
    pool, times = urllib3.connection_from_url(url), []
    while flag.exists() and len(times) < 100_000:
        began = time.perf_counter()
        assert pool.request("GET", "/health").status == 200
        times.append(time.perf_counter() - began)
        time.sleep(0.01)
    return times


def measure(service: psutil.Popen, folder: Path, given: argparse.Namespace) -> None:
    began, url = time.perf_counter(), service.stdout.readline().split()[-1]
    key = (folder / "key").read_text().strip()
    pool = urllib3.connection_from_url(url, maxsize=given.clients, headers={"Authorization": key}, retries=False)
    overhead(pool, 0)
    print(f"First answer {time.perf_counter() - began:.1f} s after the start")
    next(True for _ in range(6000) if pool.request("GET", "/health").json()["ready"] or time.sleep(0.1))
    print(f"Ready after {time.perf_counter() - began:.1f} s")
    for options in ({}, {"time_limit": "0.5"}):
        alone = [overhead(pool, mark, **options) for mark in range(30)]
        print(f"Beyond the search, with {options}: median {median(alone):.3f} s, worst {max(alone):.3f} s")

    def crowd(name: str, count: int, request: object) -> None:
        (flag := folder / "crowd").touch()
        with ProcessPoolExecutor(1) as other, ThreadPoolExecutor(given.clients) as clients:
            probe = other.submit(health_times, url, flag)
            began, busy = time.perf_counter(), sum(service.cpu_times()[:2])
            try:
                answered = len(list(clients.map(request, range(count))))
            finally:
                flag.unlink()
            seconds, busy, health = time.perf_counter() - began, sum(service.cpu_times()[:2]) - busy, probe.result()
        front, workers = (
            sum(each.memory_info().rss for each in part) / 2**20 for part in ([service], service.children())
        )
        figures = {"answered": answered, "each second": answered / seconds, "front's ms for each": 1e3 * busy / count}
        figures |= {"health p99 ms": 1e3 * quantiles(health, n=100)[-1], "front MB": front, "workers MB": workers}
        print(name, json.dumps({label: round(value, 1) for label, value in figures.items()}), flush=True)

    for _ in range(given.rounds):
        crowd("Example days", given.requests, lambda mark: overhead(pool, mark))
    crowd("Plans of one stop", given.requests, lambda _: planned(pool, json={"problem": TINY}))
    latest = pool.request("GET", "/api/plans").json()["plans"][0]["id"]
    crowd("Polls", 10 * given.requests, lambda _: pool.request("GET", f"/api/plans/{latest}").json()["answer"]["cost"])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    for name, usual in {"clients": 50, "requests": 500, "rounds": 3}.items():
        parser.add_argument(f"--{name}", type=int, default=usual)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch, tempfile.TemporaryFile() as log:
        command = [sys.executable, "-m", "minlat", "serve", "--port", "0", "--data", scratch, "--no-browser"]
        with psutil.Popen(
            command, stdout=subprocess.PIPE, stderr=log, text=True, env=os.environ | {"MINLAT_KEY": ""}
        ) as running:
            try:
                measure(running, Path(scratch), arguments)
            finally:
                running.terminate()
