import pytest
from stop_samples import save


@pytest.fixture
def day(reading, tmp_path):
    """Read stops with a fleet, each given as its file's content."""

    def read(stops, fleet=None, **options):
        return reading(stops, fleet=save(tmp_path, "crews.csv", fleet) if isinstance(fleet, str) else fleet, **options)

    return read
