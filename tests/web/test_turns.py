import asyncio
from random import Random

import pytest

from minlat.web.turns import Turns


@pytest.mark.parametrize(("room", "width"), [(3, 1), (4, 2), (6, 4), (1, None), (2, None), (8, None)])
def test_nobody_is_lost_or_passed_by_their_like_and_a_short_search_waits_only_for_short_ones(room, width):
    async def trial(random):
        turns, waiting, running = Turns(room, width), [], []
        for step in range(600):
            if step < 300 and random.random() < 0.6:
                waiting.append((seconds := random.choice([1, 10, 100]), asyncio.create_task(turns.take(seconds))))
            elif waiting and random.random() < 0.2:
                waiting.pop(random.randrange(len(waiting)))[1].cancel()
            elif running:
                turns.give_back(running.pop(random.randrange(len(running))))
            for _ in range(3):
                await asyncio.sleep(0)
            for at, (seconds, task) in enumerate(waiting):
                assert not task.done() or all(before.done() for like, before in waiting[:at] if like == seconds)
            running += [seconds for seconds, task in waiting if task.done()]
            waiting = [each for each in waiting if not each[1].done()]
            assert len(running) <= room and all(running.count(each) <= (width or room) for each in running)
            assert turns.count == len(running) + len(waiting)
            assert room == 1 or 1 in running or all(seconds > 1 for seconds, _ in waiting)
        assert not turns.count

    for seed in range(5):
        asyncio.run(trial(Random(seed)))
