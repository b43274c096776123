"""Two jobs with a tiny kernel each, run in a fresh process. Each says who ran it."""

import subprocess
import sys

import pytest

JOBS = """
import os
from numba import njit

def first():
    njit(lambda: 1)() if "COMPILES" in os.environ else None

def second():
    is_helper = os.environ["MAIN"] != str(os.getpid())
    if is_helper and "FAILS" in os.environ:
        raise RuntimeError
    with open(os.path.join(os.path.dirname(__file__), "log"), "a") as log:
        print("helper" if is_helper else "main", file=log)
"""
SCRIPT = """
import os, sys
sys.path.append({folder!r})
os.environ.update(dict.fromkeys({flags!r}, "1"), MAIN=str(os.getpid()))
sys.frozen = "FROZEN" in os.environ
import jobs
from minlat.engine.processes import side_by_side
side_by_side([jobs.first, jobs.second], {cores})
"""


@pytest.mark.parametrize(
    ("flags", "cores", "ran"),
    [
        (["COMPILES"], 2, "helper main"),
        ([], 2, "main"),
        (["COMPILES"], 1, "main"),
        (["COMPILES", "FAILS"], 2, "main"),
        (["COMPILES", "FROZEN"], 2, "main"),
    ],
)
def test_a_later_job_is_run_ahead_only_where_that_helps(tmp_path, flags, cores, ran):
    (tmp_path / "jobs.py").write_text(JOBS)
    script = SCRIPT.format(folder=str(tmp_path), flags=flags, cores=cores)
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (run.returncode, run.stderr, (tmp_path / "log").read_text().split()) == (0, "", ran.split())
