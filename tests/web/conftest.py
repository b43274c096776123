import pytest
from services import Service


@pytest.fixture(scope="package")
def service(tmp_path_factory):
    yield (running := Service(tmp_path_factory.mktemp("service"), "--max-stops", 500, "--max-body", 1))
    running.kill()


@pytest.fixture
def serve(tmp_path):
    """Start a service. All that one test starts have the same data folder."""
    started = []

    def start(*flags, **keywords):
        started.append(Service(tmp_path, *flags, **keywords))
        return started[-1]

    yield start
    for each in started:
        if each.process.returncode is None:
            each.kill()
