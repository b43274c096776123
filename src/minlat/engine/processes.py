"""Compiling on several cores. Numba compiles under one lock, so that takes processes, which share the cache."""

import json
import os
import subprocess
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

import numba
from numba.core import event

from minlat.engine.cache import can_keep

PATIENCE = 120  # seconds, after which a job is no longer waited for
_SCRIPT = (
    "import gc, importlib, json, os, sys; gc.disable(); sys.path[:] = json.loads(sys.argv[1]); "
    "getattr(importlib.import_module(sys.argv[2]), sys.argv[3])(); os._exit(0)"
)

Job = Callable[[], None]  # a function at the top of a module, which calls some kernels


def side_by_side(jobs: Sequence[Job], cores: int) -> None:
    """Run the jobs here. As soon as one has to compile, each later one is also started in a process of its own.

    When its turn comes it then finds its kernels in the cache, or compiles whatever its process did not.
    """
    with event.install_listener("numba:compile", starter := _Starter(list(jobs) if cores > 1 else [])):
        try:
            for job in jobs:
                starter.wait_for(job)
                job()
        finally:
            for process in starter.processes.values():
                process.kill()
                process.wait()


class _Starter(event.Listener):
    def __init__(self, later: list[Job]) -> None:
        self.later = later
        self.processes: dict[Job, subprocess.Popen[bytes]] = {}

    def wait_for(self, job: Job) -> None:
        self.later = self.later[1:]
        if job in self.processes:
            with suppress(subprocess.TimeoutExpired):
                self.processes[job].wait(PATIENCE)

    def on_start(self, _: event.Event) -> None:
        later, self.later = self.later, []
        for job in later if later and _is_plain_python() and can_keep() else ():
            with suppress(OSError):
                self.processes[job] = _start(job)

    def on_end(self, _: event.Event) -> None:
        pass


def _is_plain_python() -> bool:
    """In a frozen program, or one that embeds Python, the executable is that program."""
    return not getattr(sys, "frozen", False) and Path(sys.executable or "").name.lower().startswith("python")


def _start(job: Job) -> subprocess.Popen[bytes]:
    """It imports from where this process does, and from nowhere else. multiprocessing would rerun the user's script."""
    path = json.dumps([folder for folder in sys.path if isinstance(folder, str)])
    chosen = getattr(numba.config, "CACHE_DIR", None)
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _SCRIPT, path, job.__module__, job.__name__],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env=os.environ | ({"NUMBA_CACHE_DIR": str(chosen)} if chosen else {}),
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
