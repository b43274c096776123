"""The fuzzer's targets, on a fixed set of mutations of its samples."""

import importlib
import io
from pathlib import Path
from random import Random

import numpy as np
import pytest
from stop_samples import save

from minlat import InputError, read


@pytest.fixture
def fuzz(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "fuzz")
    return importlib.import_module("targets"), importlib.import_module("mutations")


@pytest.mark.parametrize(
    ("target", "tries"),
    [
        ("tsplib", 600),
        ("days", 300),
        ("vroom", 300),
        ("tables", 400),
        ("fleets", 200),
        ("rounds", 300),
        ("addresses", 400),
        ("layouts", 150),
        ("replans", 300),
        ("json", 600),
        ("maps", 300),
        ("binary", 100),
        ("answers", 600),
        ("experiments", 400),
        ("requests", 400),
        ("desk", 150),
    ],
)
def test_only_our_own_errors_and_warnings_come_out(fuzz, tmp_path, target, tries):
    targets, mutations = fuzz
    random, seeds = Random(target), targets.seeds(target)
    accepted = 0
    for seed in random.choices(seeds, k=tries):
        accepted += targets.attempt(target, seed[:1] + mutations.mutated(seed[1:], random), tmp_path)
    assert tries / 50 < accepted < tries  # the mutations neither spoil every file nor none


def broken_text(kind):
    np.save(file := io.BytesIO(), np.array([("a", "b"), ("a", "b")], kind))
    return file.getvalue().replace(b"b\0\0\0", b"b\0\0\x7f")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("x,y,service\n0,0,1 m\u0131n", "line 2: .*is not a number"),
        ("lat,lon\n0," + "1" * 100_000 + "x", "line 2: .*is not a number"),
        ("EDGE_WEIGHT_TYPE : GEO\nNODE_COORD_SECTION\n1 0 0\n2 1e308 4", "line 4: .*not degrees and minutes"),
        (broken_text("U1"), "damaged"),
        (broken_text([("name", "U1"), ("x", "U1")]), "damaged"),
    ],
    ids=["dotless i", "endless digits", "huge degrees", "broken text", "broken field"],
)
def test_what_once_crashed_or_hung(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(save(tmp_path, "a", content))
