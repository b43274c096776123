import json
import shutil
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd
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
    with pytest.raises(InputError, match=r"from 'https://roads.invalid'\. A file never"):
        read_answer("plan.json", "stops.csv")
    assert read_answer(
        "plan.json", "stops.csv", answers={"straight-lines": "yes", "far-stop": "plan"}, priority="weight"
    ).routes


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


@pytest.mark.parametrize("extension", ["csv", "xlsx", "json", "sol", "tour"])
def test_a_plan_is_held_to_rules_that_were_added_since(tmp_path, extension):
    jobs, plan = tmp_path / "jobs.csv", tmp_path / f"plan.{extension}"
    jobs.write_text("id,x,y\ndepot,0,0\nnear,0,10\nfar,0,30\n")
    minlat.write(minlat.solve(minlat.read(jobs)), plan)
    jobs.write_text("id,x,y,earliest,latest\ndepot,0,0,,\nnear,0,10,50,60\nfar,0,30,0,40\n")
    with pytest.raises(minlat.InfeasibleError, match="'far' at 70, 30 after its window closed"):
        read_answer(plan, jobs)
    assert read_answer(plan, jobs, ignore="windows").cost == 40


def test_opening_an_answer_never_touches_the_filters_of_warnings(tmp_path, monkeypatch):
    """Other threads share them, so even a change that is undone can be left in place."""
    (jobs := tmp_path / "jobs.csv").write_text("id,x,y,earliest,latest\ndepot,0,0,,\na,0,10,0,60\nb,0,30,0,40\n")
    minlat.write(minlat.solve(minlat.read(jobs, ignore="windows")), plan := tmp_path / "plan.csv")
    wanted, touched = read_answer(plan, jobs), []
    with monkeypatch.context() as patch, ThreadPoolExecutor(4) as threads:
        patch.setattr(warnings, "_filters_mutated", lambda: touched.append(True))
        found = list(threads.map(lambda _: read_answer(plan, jobs), range(8)))
    assert found == [wanted] * 8 and not touched


@pytest.fixture
def office(tmp_path, monkeypatch):
    """A plan and its jobs in one folder. The fleet is in another, and an unlike one of its name lies by the jobs."""
    for folder in ("work", "elsewhere"):
        (tmp_path / folder).mkdir()
    monkeypatch.chdir(tmp_path / "work")
    Path("jobs.csv").write_text("id,x,y\ndepot,0,0\na,0,10\n")
    Path("crews.csv").write_text("id,start,from\nSecret,depot,5\n")
    (fleet := tmp_path / "elsewhere" / "crews.csv").write_text("id,start\nSecret,depot\n")
    minlat.write(result := minlat.solve(minlat.read("jobs.csv", fleet=fleet), iterations=10), "plan.json")
    return fleet, result


@pytest.mark.parametrize("keyword", remembered.FILES)
@pytest.mark.parametrize("way", ["absolute", "upwards", "linked", "missing"])
def test_an_answer_cannot_name_a_file_outside_the_two_folders(office, keyword, way):
    Path("link").symlink_to(office[0].parent)
    ways = {"absolute": str(office[0]), "upwards": "../elsewhere/crews.csv", "linked": "link/crews.csv"}
    change(options={keyword: ways.get(way, "../nowhere/crews.csv")})
    with pytest.raises(InputError, match=f"only files in its own folder .* give {keyword}"):
        read_answer("plan.json", "jobs.csv")
    with pytest.raises(InputError, match="only files in its own folder"):
        minlat.replan("jobs.csv", "plan.json", now=1)


def test_with_no_file_of_jobs_only_the_answers_own_folder_counts(office):
    change(options={"fleet": "crews.csv"})
    Path("inbox").mkdir()
    with pytest.raises(InputError, match="only files in its own folder"):
        read_answer(shutil.move("plan.json", "inbox"), pd.read_csv("jobs.csv"))


def test_such_a_file_is_read_if_the_user_names_it_or_the_plan_is_this_programs_own(office):
    fleet, result = office
    assert read_answer("plan.json", "jobs.csv", fleet=fleet) == result
    assert minlat.replan("jobs.csv", result, now=0, iterations=10).cost == result.cost == 10
    assert read_answer(shutil.move("plan.json", fleet.parent), "jobs.csv") == result
