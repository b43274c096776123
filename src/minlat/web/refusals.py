"""How a request fails, in the front process or in a worker."""

import sqlite3
import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from minlat.desk.store import Stale
from minlat.errors import MinlatError, RoutingError, TooLarge

RETRY_SECONDS = 5
FULL = "the service's disk is full, or cannot be written. Nothing is lost. Delete old plans, or make room."
_OF_DISKS = ("SQLITE_FULL", "SQLITE_IOERR", "SQLITE_READONLY", "SQLITE_CANTOPEN")


class Refusal(Exception):
    """`message` is for the caller, and may name customers. `trace` is for the log, and does not."""

    def __init__(
        self, status: int, message: str, questions: Sequence[Any] = (), kind: type = Exception, trace: str = ""
    ) -> None:
        super().__init__(status, message, questions, kind, trace)
        self.status, self.message, self.questions, self.kind, self.trace = status, message, questions, kind, trace

    @classmethod
    def of(cls, error: Exception) -> "Refusal":
        if isinstance(error, Refusal):
            return error
        if isinstance(error, MinlatError):
            questions = [each.as_dict() for each in getattr(error, "questions", ())]
            kind = next(each for each in (TooLarge, RoutingError, MinlatError) if isinstance(error, each))
            return cls(409 if isinstance(error, Stale) else 422, str(error), questions, kind)
        if isinstance(error, sqlite3.OperationalError) and error.sqlite_errorname.startswith(_OF_DISKS):
            return cls(507, FULL)
        if isinstance(error, MemoryError):
            return cls(413, "there is not enough memory for a problem of this size.")
        frames = "".join(traceback.format_tb(error.__traceback__))
        return cls(
            500, "this is a fault in minlat. The service's log has its place.", trace=frames + type(error).__name__
        )


class Gate:
    """Counts what is under way, so that what is too much can be refused at once."""

    def __init__(self, most: int, message: str) -> None:
        self._most, self._message, self._held = most, message, 0

    def enter(self, amount: int = 1, *, is_owed: bool = False) -> None:
        if self._held + amount > self._most and not is_owed:
            raise Refusal(429, f"{self._message} Try again in a few seconds.")
        self._held += amount

    def leave(self, amount: int = 1) -> None:
        self._held -= amount

    @contextmanager
    def passed(self, *, is_owed: bool = False) -> Iterator[None]:
        self.enter(is_owed=is_owed)
        try:
            yield
        finally:
            self.leave()
