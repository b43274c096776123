from pathlib import Path

import numpy as np
import pytest

from minlat.experiments.generate import KINDS
from minlat.io.read import read


@pytest.mark.parametrize("kind", KINDS)
def test_the_file_holds_the_seeds_points(minlat, kind):
    assert minlat(f"generate 30 --kind {kind} --seed 4 -o a.tsp").exit_code == 0
    assert np.array_equal(read("a.tsp").positions, KINDS[kind](30, 4))
    assert minlat(f"generate 30 --kind {kind} --seed 4").stdout == Path("a.tsp").read_text()


@pytest.mark.parametrize("flags", ["5 --kind spiral", "5 -o a.csv", "5 --seed -1", "five"])
def test_wrong_arguments_get_status_2(minlat, flags):
    run = minlat(f"generate {flags}")
    assert (run.exit_code, run.stdout) == (2, "")
