from minlat.algorithms.everything import STEPS
from minlat.web import warming
from minlat.web.settings import Settings


def test_the_workers_warm_up_with_every_search_and_with_a_sheet_that_can_be_read():
    assert len(warming.OF_SEARCHERS) == len(STEPS)
    assert [step(None) for step in warming.of_readers(Settings())] == [None]
