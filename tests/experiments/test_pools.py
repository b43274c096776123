"""Real processes: local workers, a bench that is killed, and a Dask cluster on the loopback address."""

import json
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from bench_samples import answers, stored, wait_until

import minlat
from minlat import InputError, MinlatError
from minlat.pools import cluster

psutil = pytest.importorskip("psutil")

# No `if __name__ == "__main__"`: a user's script needs none.
HANGS_ON_SEED_2 = """
import os, pathlib, time, minlat

def mine(problem, seed):
    if seed == 2:
        pathlib.Path(f"{os.getpid()}.pid").touch()
        time.sleep(600)
    return [problem.ids[1:]]

minlat.bench("cases.csv", out="runs", seeds=2, algorithms=["gils"], functions={"mine": mine}, workers=2)
"""


@pytest.fixture
def start(tmp_path):
    """Start Python with these arguments, and end it after the test."""
    started = []

    def python(*arguments, folder=tmp_path):
        started.append(subprocess.Popen([sys.executable, *map(str, arguments)], cwd=folder))
        return started[-1]

    yield python
    for process in started:
        process.kill()
        process.wait()


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_worker_that_dies_costs_only_its_own_run(bench, out):
    def mine(problem, seed):
        print("This must not reach the pipe.")
        return os._exit(7) if seed == 2 else [problem.ids[1:]]

    with pytest.raises(MinlatError, match=r"a, mine: its worker process died \(status 7\)"):
        bench(functions={"mine": mine}, instances="a", seeds=4, workers=2)
    assert sorted(run["seed"] for run in stored(out)) == [1, 3, 4]


def test_a_killed_bench_leaves_no_worker_or_lock_and_resumes(bench, out, tmp_path, start):
    (tmp_path / "script.py").write_text(HANGS_ON_SEED_2)
    script = start("script.py")
    wait_until(lambda: len(list(tmp_path.glob("*.pid"))) == 2)
    options = {"algorithms": ["gils"], "functions": {"mine": lambda problem: [problem.ids[1:]]}}
    with pytest.raises(InputError, match="another bench is running here"):
        bench(**options)
    script.kill()
    script.wait()
    before = stored(out)
    resumed = bench(**options)
    assert (len(before), resumed[:6]) == (6, before)
    assert answers(resumed) == answers(bench(**options, out=tmp_path / "unbroken"))
    wait_until(lambda: all(has_ended(int(file.stem)) for file in tmp_path.glob("*.pid")))


@pytest.mark.skipif(os.name == "nt", reason="Ctrl-C cannot be sent to one process")
def test_ctrl_c_gives_130_and_keeps_the_finished_runs(bench, out, start):
    command = "import signal, minlat.cli; signal.signal(signal.SIGINT, signal.default_int_handler); minlat.cli.main()"
    options = ["--algorithms", "gils", "--seeds", 100_000, "--out", out, "--workers", 1]
    process = start("-c", command, "bench", "cases.csv", *options)
    wait_until(lambda: (out / "runs.jsonl").exists() and (out / "runs.jsonl").stat().st_size)
    workers = psutil.Process(process.pid).children()
    process.send_signal(signal.SIGINT)
    assert process.wait() == 130
    assert [has_ended(worker.pid) for worker in workers] == [True]
    seeds = [run["seed"] for run in stored(out)]
    assert seeds == list(range(1, max(seeds) + 1))


def test_a_cluster_outlives_a_worker_but_not_its_scheduler(bench, out, tmp_path, start, monkeypatch):
    pytest.importorskip("distributed")
    elsewhere, address_file = tmp_path / "elsewhere", tmp_path / "scheduler.json"
    elsewhere.mkdir()
    # Given no host, Dask would look for its own address on the network.
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    scheduler = start("-m", "dask", "scheduler", *local, "--port", 0, "--scheduler-file", address_file)
    wait_until(lambda: address_file.exists() and address_file.read_text().endswith("}"))
    address = json.loads(address_file.read_text())["address"]
    worker = ["-m", "dask", "worker", address, *local, "--nthreads", 1, "--no-nanny", "--local-directory", elsewhere]
    workers = [start(*worker, folder=elsewhere) for _ in range(2)]

    def mine(problem, seed):
        if seed == 2 and not list(tmp_path.glob("*.pid")):
            (tmp_path / f"{os.getpid()}.pid").touch()
            time.sleep(600)
        return [problem.ids[1:]]

    options = {"algorithms": ["gils"], "functions": {"mine": mine}, "instances": "a", "seeds": 4}
    with ThreadPoolExecutor(1) as thread:
        running = thread.submit(bench, **options, scheduler=address)
        pid = int(wait_until(lambda: list(tmp_path.glob("*.pid")))[0].stem)
        victim = psutil.Process(pid)
        assert {pid, victim.ppid()} & {worker.pid for worker in workers}
        victim.kill()
        assert answers(running.result()) == answers(bench(**options, out=tmp_path / "here"))

        running = thread.submit(bench, **{**options, "seeds": 10_000}, scheduler=address)
        wait_until(lambda: (out / "runs.jsonl").read_text().count("\n") > 8)
        scheduler.kill()
        with pytest.raises(InputError, match=r"the scheduler at .* has gone"):
            running.result()

    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with pytest.raises(InputError, match="no Dask scheduler answers"):
        minlat.bench(tmp_path / "cases.csv", algorithms=["gils"], seeds=1, out=tmp_path / "none", scheduler=address)
