import pytest
from desks import Firm


@pytest.fixture
def firm(tmp_path):
    return Firm(tmp_path)
