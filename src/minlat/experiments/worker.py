"""A local worker process. Tasks come on its standard input, and outcomes leave on its standard output."""

import os
import pickle
import sys
import threading
from queue import SimpleQueue
from typing import BinaryIO


def serve() -> None:
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # What a user's function reads or prints must not touch those two.
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    tasks: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=(requests, tasks), daemon=True).start()
    from minlat.experiments.tasks import perform_packed

    while True:
        pickle.dump(perform_packed(tasks.get()), answers)
        answers.flush()


def _listen(requests: BinaryIO, tasks: SimpleQueue[bytes]) -> None:
    """The pipe ends when the parent does, however it was killed. So does this process, even in mid-run."""
    try:
        while True:
            tasks.put(pickle.load(requests))
    finally:
        os._exit(1)
