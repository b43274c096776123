from pathlib import Path

import pytest

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


@pytest.fixture
def data():
    """The folder of reference instances, which lies outside the project."""
    if not DATA.is_dir():
        pytest.skip("the reference data is not beside this clone")
    return DATA
