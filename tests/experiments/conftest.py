import pytest
from bench_samples import write_cases

import minlat


@pytest.fixture
def out(tmp_path):
    return tmp_path / "runs"


@pytest.fixture
def bench(tmp_path, out):
    """minlat.bench on a.tsp and b.tsp, with two seeds unless told otherwise."""
    manifest = write_cases(tmp_path)
    return lambda **options: minlat.bench(manifest, **{"out": out, "seeds": 2, **options})
