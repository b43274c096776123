import json
from pathlib import Path

import pytest
from stop_samples import town

import minlat
from minlat import InputError, MinlatWarning, read_answer
from minlat.io.answers import remembered
from minlat.io.options import ReadOptions

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def result(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("stops.csv").write_text(town("A B", priority=[2, 1]))
    result = minlat.solve(minlat.read("stops.csv", priority="rank", speed=12, depot=(48, 11.5)))
    minlat.write(result, "plan.json")
    return result


def change(**fields):
    Path("plan.json").write_text(json.dumps(json.loads(Path("plan.json").read_text()) | fields))


def test_an_answer_comes_back_whole_from_its_source_or_its_problem(result):
    assert result.optimal
    assert read_answer("plan.json", "stops.csv") == read_answer(Path("plan.json"), result.problem) == result


def test_a_proof_holds_only_for_its_own_problem(result):
    assert not read_answer("plan.json", "stops.csv", vehicles=2).optimal
    change(routes=[result.routes[0].stops[::-1]])
    with pytest.warns(MinlatWarning, match="edited since"):
        edited = read_answer("plan.json", "stops.csv")
    assert (edited.optimal, edited.algorithm, len(edited.warnings)) == (False, None, 1)


def test_so_does_a_bound(result):
    change(optimal=False, lower_bound=result.cost / 2)
    assert read_answer("plan.json", "stops.csv").lower_bound == result.cost / 2
    assert read_answer("plan.json", "stops.csv", vehicles=2).lower_bound is None
    for wrong in (result.cost + 1, -1, "3", True, [1]):
        change(lower_bound=wrong)
        assert read_answer("plan.json", "stops.csv").lower_bound is None


def test_a_server_is_remembered_without_its_secrets_and_never_asked(result):
    options = ReadOptions(osrm="https://kim:pw@roads.invalid/x?key=K")
    change(options={"depot": [48, 11.5], **remembered.stored(options, "stops.csv")}, cost=None)
    with pytest.warns(MinlatWarning, match="from 'https://roads.invalid', but is scored by straight lines"):
        read_answer("plan.json", "stops.csv")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ([1], "are damaged"),
        ({"drones": "a"}, "unknown here: 'drones'"),
        ({"vehicles": 0}, "came from plan.json: vehicles=0"),
        ({"matrix": "gone.csv"}, "'gone.csv', which is not there"),
    ],
)
def test_options_that_cannot_be_used_are_refused(result, options, message):
    change(options=options)
    with pytest.raises(InputError, match=message):
        read_answer("plan.json", "stops.csv")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("plan.json", '{"format": 1, "cost": 13, "routes": [{"stops": [2, 1]}]}'),
        ("plan.csv", "order,stop,arrival,vehicle,Job No\n1,2,5,1,1\n2,1,8,1,2\n"),
    ],
)
def test_an_answer_of_the_first_release_keeps_its_depot_and_its_row_numbers(tmp_path, name, text):
    (stops := tmp_path / "stops.csv").write_text("Job No,type,x,y\n7,job,0,0\n2,depot,0,2\n1,job,0,5\n")
    (plan := tmp_path / name).write_text(text)
    with pytest.warns(MinlatWarning, match="starts at the first row|read as row numbers"):
        result = read_answer(plan, stops)
    assert (result.cost, result.routes[0].stops) == (13, ["1", "2"])
