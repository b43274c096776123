"""Whose search starts next. Each waits for those of its own length that came before it, and not for longer ones."""

import asyncio
from bisect import bisect_left
from collections import Counter

LENGTHS = (3, 30)  # the most seconds of a short search, and of a middling one


class Turns:
    """`room` is how many can run at all, and `width` how many of one length.

    A worker is kept from the middling searches and the long ones, and another from the long, if that leaves them half.
    """

    def __init__(self, room: int, width: int | None) -> None:
        self.room, self._width = room, width
        self._running, self._waiting = Counter[int](), dict[asyncio.Future[None], int]()

    @property
    def count(self) -> int:
        return self._running.total() + len(self._waiting)

    def resize(self, room: int) -> None:
        self.room = room
        self._admit()

    def is_free_for(self, seconds: float) -> bool:
        return self._fits(bisect_left(LENGTHS, seconds))

    async def take(self, seconds: float) -> None:
        """Unless this is cancelled, `give_back` must follow."""
        self._waiting[turn := asyncio.get_running_loop().create_future()] = bisect_left(LENGTHS, seconds)
        self._admit()
        try:
            await turn
        except asyncio.CancelledError:
            if self._waiting.pop(turn, None) is None:
                self.give_back(seconds)
            raise

    def give_back(self, seconds: float) -> None:
        self._running[bisect_left(LENGTHS, seconds)] -= 1
        self._admit()

    def _admit(self) -> None:
        for turn, length in list(self._waiting.items()):
            if not turn.cancelled() and self._fits(length):
                del self._waiting[turn]
                self._running[length] += 1
                turn.set_result(None)

    def _fits(self, length: int) -> bool:
        def has_room(least: int) -> bool:
            running = sum(count for each, count in self._running.items() if each >= least)
            return running < self.room - min(least, self.room // 2)

        return all(map(has_room, range(length + 1))) and self._running[length] != self._width
