"""The service, its workers, Dask's workers and the scheduler are killed in mid-plan, and the disk fills."""

import json
import subprocess
import sys
from contextlib import suppress

import psutil
import pytest
from bench_samples import wait_until
from services import DAY, made_up

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it sets another process's limits")
LONG = {"problem": made_up(200), "time_limit": 300}


def stopped(service, plan):
    """Its answer, once it is searching."""
    service.searching(plan)
    service.client.post(f"/api/plans/{plan}/stop")
    return service.answer(plan)


def is_whole(answer):
    return len(set(answer["routes"][0]["stops"])) == 200


def busiest(processes):
    for each in processes:
        each.cpu_percent()
    psutil.cpu_percent(1)
    return max(processes, key=psutil.Process.cpu_percent)


def have_ended(processes):
    with suppress(psutil.NoSuchProcess):
        return all(not each.is_running() or each.status() == psutil.STATUS_ZOMBIE for each in processes)


@pytest.mark.parametrize("how", ["kill", "terminate"])
def test_what_was_accepted_is_finished_after_a_restart(serve, how):
    service = serve()
    answer = service.answer(done := service.accepted(**DAY))
    running, cancelled = service.accepted(**LONG), service.accepted(**LONG)
    service.client.delete(f"/api/plans/{cancelled}")
    service.searching(running)
    last = service.accepted(f"/api/plans/{done}/replan", now="11:00", time_limit=299, iterations=100)
    workers = psutil.Process(service.process.pid).children()
    for process in (*workers * (how == "terminate"), service.process):  # as systemd does
        getattr(process, how)()
    service.process.wait(60)
    service.kill()
    wait_until(lambda: have_ended(workers))
    service = serve()
    assert service.answer(done) == answer and service.state(cancelled)["status"] == "cancelled"
    assert is_whole(stopped(service, running)) and service.answer(last)["now"] == 3.5 * 3600


def test_a_worker_that_dies_or_runs_out_of_memory_fails_only_its_own_plan(serve):
    service = serve()
    wait_until(lambda: service.client.get("/health").json()["ready"])
    workers = psutil.Process(service.process.pid).children()
    service.searching(victim := service.accepted(**LONG))
    worker = busiest(workers)
    service.searching(beside := service.accepted(**LONG | {"time_limit": 30}))
    behind = service.accepted(**LONG)
    worker.kill()
    assert is_whole(stopped(service, beside)) and is_whole(stopped(service, behind))
    assert service.ended(victim)["status"] == "failed" and "worker process died" in service.state(victim)["error"]

    wait_until(lambda: service.client.get("/health").json()["ready"])
    for each in (workers := psutil.Process(service.process.pid).children()):
        each.rlimit(psutil.RLIMIT_AS, (each.memory_info().vms + 50 * 2**20, psutil.RLIM_INFINITY))
    day = made_up(4_999) | {"shifts": [{"vehicle": "Van", "until": 10**6}]}
    state = service.ended(service.accepted(problem=day, time_limit=1))
    assert state["status"] == "failed" and "memory" in state["error"]
    for each in workers:  # those that die while they are idle cost nothing
        each.kill()
    wait_until(lambda: have_ended(workers))
    assert service.answer(service.accepted(problem=made_up(5)))["optimal"]


def test_a_full_disk_refuses_new_work_and_loses_nothing(serve):
    service = serve()
    answer = service.answer(done := service.accepted(**DAY))
    service.searching(running := service.accepted(**LONG))
    front = psutil.Process(service.process.pid)
    front.rlimit(psutil.RLIMIT_FSIZE, ((service.data / "minlat.sqlite-wal").stat().st_size, psutil.RLIM_INFINITY))
    refused = service.send(**DAY)
    assert refused.status_code == 507 and "disk is full" in refused.json()["error"]
    service.client.post(f"/api/plans/{running}/stop")
    wait_until(lambda: service.log.read_text().count("The database fails") > 1)
    assert service.answer(done) == answer and service.client.get(f"/api/plans/{done}/plan.csv").is_success
    front.rlimit(psutil.RLIMIT_FSIZE, (psutil.RLIM_INFINITY,) * 2)
    assert is_whole(service.answer(running)) and service.answer(service.accepted(**DAY))["cost"] == answer["cost"]
    assert len(service.client.get("/api/plans").json()["plans"]) == 3


def test_plans_outlive_a_dask_worker_and_the_scheduler(serve, tmp_path):
    # Given no host, Dask would look for its own address on the network.
    local, started = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"], []

    def dask(*arguments):
        with (tmp_path / "dask.log").open("a") as log:
            started.append(subprocess.Popen([sys.executable, "-m", "dask", *map(str, arguments), *local], stderr=log))
        return started[-1]

    def worker():
        return dask("worker", address, "--nthreads", 1, "--no-nanny", "--local-directory", tmp_path)

    try:
        scheduler = dask("scheduler", "--port", 0, "--scheduler-file", file := tmp_path / "scheduler.json")
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        address = json.loads(file.read_text())["address"]
        first, service = worker(), serve("--scheduler", address)
        service.searching(plan := service.accepted(**LONG))
        wait_until(lambda: service.state(plan)["progress"]["seconds"] > 1)
        second, reached = worker(), service.state(plan)["progress"]["seconds"]
        first.kill()
        wait_until(lambda: service.state(plan)["progress"]["seconds"] < reached)
        assert is_whole(stopped(service, plan))

        problem = made_up(30, name="Mrs Quibble") | {"shifts": [{"vehicle": "Van", "until": 2000}]}
        assert service.answer(service.accepted(problem=problem, iterations=50))["unserved"]
        assert "Mrs Quibble" not in (tmp_path / "dask.log").read_text()

        service.searching(plan := service.accepted(**LONG))
        scheduler.kill()
        second.kill()
        wait_until(lambda: service.state(plan)["status"] == "queued")
        dask("scheduler", "--port", address.rpartition(":")[2])
        worker()
        assert is_whole(stopped(service, plan))
    finally:
        for process in started:
            process.kill()
            process.wait()
