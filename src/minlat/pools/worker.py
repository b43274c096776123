"""A local worker process. Tasks come on its standard input, and news and outcomes leave on its standard output."""

import os
import pickle
import sys
import threading
from functools import partial
from queue import SimpleQueue
from typing import Any, BinaryIO

from minlat.pools.pool import perform, telling

NEWS, OUTCOME = "news", "outcome"


def serve() -> None:
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # What a user's function reads or prints must not touch those two.
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    tasks, should_end = SimpleQueue[tuple[bytes, bool]](), threading.Event()
    threading.Thread(target=_listen, args=(requests, tasks, should_end), daemon=True).start()

    def send(kind: str, content: Any) -> None:
        message = pickle.dumps((kind, content))
        try:
            answers.write(message)
            answers.flush()
        except OSError:
            os._exit(1)

    def do(packed: bytes, is_heard: bool) -> None:
        send(OUTCOME, perform(packed, telling(partial(send, NEWS), should_end.is_set) if is_heard else None))

    while True:
        do(*tasks.get())


def _listen(requests: BinaryIO, tasks: SimpleQueue[tuple[bytes, bool]], should_end: threading.Event) -> None:
    """None asks the task to end. The pipe ends when the parent does, however it was killed. So does this process."""
    try:
        while True:
            if (request := pickle.load(requests)) is None:
                should_end.set()
            else:
                should_end.clear()
                tasks.put(request)
            del request
    finally:
        os._exit(1)
