import pytest
from desks import TEAM, jobs_sheet
from dispatchers import Dispatcher, Phone
from services import Service

MONDAY = "2027-01-11 05:00"


@pytest.fixture(scope="package")
def office(tmp_path_factory):
    yield (running := Service(tmp_path_factory.mktemp("desk"), now=MONDAY))
    running.kill()


@pytest.fixture
def visitors():
    """Each is closed after the test, which fails if its pages had a fault."""
    yield (opened := [])
    for each in opened:
        each.close()


@pytest.fixture
def desk(browser, office, visitors):
    """At an empty desk, early on a Monday."""
    office.set_clock(MONDAY)
    version = {"X-Desk-Version": str(office.client.get("/desk/pulse").json()["version"])}
    assert office.client.post("/desk/do/start_afresh", json={}, headers=version).is_success
    visitors.append(Dispatcher(browser, office))
    return visitors[-1]


@pytest.fixture
def phone(browser, office, visitors):
    return lambda link: visitors.append(Phone(browser, office, link)) or visitors[-1]


@pytest.fixture
def planned(desk):
    desk.start(jobs_sheet(), TEAM)
    return desk
