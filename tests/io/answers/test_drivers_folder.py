"""The drivers' files as a set: whose each one is, and that together they agree with one plan."""

import errno
import os
import re
import shutil
import subprocess
import sys
import threading
import warnings
from itertools import permutations
from pathlib import Path

import pytest
from typer.testing import CliRunner

import minlat
from minlat import InputError, MinlatWarning, Problem, Vehicle, write
from minlat.cli import app
from minlat.io.answers.locks import LOCK, locked
from minlat.io.answers.names import caseless, file_names

pytestmark = pytest.mark.filterwarnings("error")
PAGES, TRACKS = "out/{vehicle}.html", "out/{vehicle}.gpx"


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def plan(jobs, metric="great_circle"):
    """Each vehicle serves the one job with this number, or none."""
    ids = ["Yard", *(f"job-{job}" for job in jobs.values() if job)]
    points = [(50 + row / 100, 1) for row in range(len(ids))]
    problem = Problem.from_coordinates(points, metric=metric, ids=ids, fleet=[Vehicle(name) for name in jobs])
    return minlat.evaluate(problem, {name: [f"job-{job}"] for name, job in jobs.items() if job})


def held(folder="out"):
    """By file, the number of the job that it holds, or 0."""
    found = {path.name: set(re.findall(rb"job-(\d+)", path.read_bytes())) for path in Path(folder).iterdir()}
    assert all(len(jobs) < 2 for jobs in found.values())
    return {name: int(max(jobs, default=0)) for name, jobs in found.items()}


def protect(monkeypatch, *names):
    """A mode would not stop root."""
    access = os.access
    monkeypatch.setattr(os, "access", lambda path, mode: Path(path).name not in names and access(path, mode))


def test_files_that_fail_are_all_named_and_cost_no_other(monkeypatch):
    def replace(draft, target, replace=os.replace):
        if target.name == "Cat.html":
            raise PermissionError(errno.EACCES, "Access is denied")
        replace(draft, target)

    many = [f"Van {number}" for number in range(12)]
    write(plan({name: job for job, name in enumerate([*many, "Bob", "Cat", "Dan", "Gone"], 1)}), PAGES)
    before = held()
    protect(monkeypatch, "Gone.html", *(f"{name}.html" for name in many))
    monkeypatch.setattr(os, "replace", replace)
    with pytest.raises(InputError, match=r"read-only.*'Cat.html': Access is denied.*close it. All the other") as raised:
        write(plan({name: job for job, name in enumerate([*many, "Bob", "Cat", "Dan"], 101)}), PAGES)
    assert held() == before | {"Bob.html": 113, "Dan.html": 115}
    assert set(re.findall(r"'([\w ]+)\.html'", str(raised.value))) == {*many, "Cat", "Gone"}


@pytest.mark.parametrize(
    "names",
    [("Cab ?7", "Cab *7", "Cab _7"), ("x" * 60 + "a", "x" * 60 + "b", "x" * 50), ("NUL", "NUL_", "Al"), ("Al.", "Al")],
    ids=lambda names: names[0][:6],
)
def test_a_file_keeps_its_owner_whoever_comes_goes_or_is_reordered(names):
    owners = {}
    for fleet in (fleet for size in (1, 3, 2, 1) for fleet in permutations(names, size)):
        write(plan(jobs := {name: 1 + names.index(name) for name in fleet}), PAGES)
        assert sorted(held().values()) == sorted(jobs.values())
        assert all(owners.setdefault(caseless(file), job) == job for file, job in held().items())
    assert len(owners) == len(names)


@pytest.mark.parametrize("twins", [("Al", "AL"), ("2", "Vehicle 2"), ("Zo\u00eb", "Zoe\u0308")])
def test_of_two_that_a_disk_would_confuse_neither_gets_the_others_file(twins):
    owners = {}
    for fleet in (twins[:1], twins[::-1], twins):
        write(plan({name: 1 + twins.index(name) for name in fleet}), PAGES)
        assert len(set(map(caseless, held()))) == len(held()) == len(fleet)
        assert all(owners.setdefault(caseless(file), job) == job for file, job in held().items())


def test_a_name_is_kept_if_it_is_safe_and_otherwise_gains_a_code():
    kept = ["Van #1", "J. O'Neil (gas)", "Zo\u00eb \u6771\u4eac", "x" * 50]
    changed = {"../../etc": "_._.._etc", "CON": "CON_", "": "Vehicle", ".": "_", "-rf": "_rf", "a/b:c": "a_b_c"}
    changed |= {"~": "_", "a\u202eb": "a_b", "half \udce9": "half _", "\U0001f69a" * 99: "\U0001f69a" * 50}
    names = file_names({title: title for title in [*kept, *changed]})
    assert names[: len(kept)] == kept
    assert [re.fullmatch(r"(.*)~[0-9a-f]{8}", name)[1] for name in names[len(kept) :]] == list(changed.values())
    assert file_names({"a/b": "a/b"}) == ["a_b~c14cddc0"]  # a link that a driver was sent must last


@pytest.mark.parametrize("asked", [PAGES, TRACKS])
def test_one_format_brings_the_other_up_to_date_and_a_vehicle_that_is_gone_loses_both(asked):
    for pattern in (PAGES, TRACKS):
        write(plan({"Ann": 1, "Bob": 2, "Cat": 3}), pattern)
    write(plan({"Dan": 4, "Bob": 0, "Ann": 5, "Eve": 0}), asked)
    jobs = {"Ann": 5, "Bob": 0, "Dan": 4}
    assert held() == {f"{name}.{extension}": job for name, job in jobs.items() for extension in ("html", "gpx")}
    write(plan({"Bob": 6}), asked)
    assert held() == {"Bob.html": 6, "Bob.gpx": 6}


def test_tracks_are_removed_if_the_new_plan_can_have_none():
    write(plan({"Ann": 1}), TRACKS)
    write(plan({"Ann": 2}, "euclidean"), PAGES)
    assert held() == {"Ann.html": 2}


def test_only_the_files_of_this_pattern_are_ever_removed():
    for name in (PAGES, "out/monday {vehicle}.html", "out/all.gpx", "out/all.html", "out/Ann.json", "out/Ann.csv"):
        write(plan({"Ann": 1}), name)
    shutil.copy("out/Ann.html", "out/Ann, kept.html")
    Path("out/menu.html").write_text("<p>Soup")
    before = held()
    with pytest.warns(MinlatWarning, match="may be yours: 'Ann, kept.html', 'monday Ann.html'. Move"):
        write(plan({"Bob": 2}), PAGES)
    del before["Ann.html"]
    assert held() == before | {"Bob.html": 2}


def test_a_file_of_the_users_own_is_not_replaced():
    Path("out").mkdir()
    for name in ("Ann", "Idle"):
        Path(f"out/{name}.html").write_text("job-9")
    with pytest.raises(InputError, match=r"date. 'Ann.html': not a driver's file that minlat wrote"):
        write(plan({"Ann": 1, "Bob": 2, "Idle": 0}), PAGES)
    assert held() == {"Ann.html": 9, "Bob.html": 2, "Idle.html": 9}


def test_a_drivers_file_that_the_problem_was_read_from_stays():
    write(plan({"Ann": 1}), TRACKS)
    with warnings.catch_warnings(action="ignore", category=MinlatWarning):
        problem, before = minlat.read("out/Ann.gpx"), Path("out/Ann.gpx").read_bytes()
    with pytest.raises(InputError, match=r"'Ann\.gpx': the problem was read from it"):
        write(minlat.evaluate(problem, [problem.ids[1:]]), PAGES)
    assert Path("out/Ann.gpx").read_bytes() == before


def command(job, *outputs):
    Path(f"{job}.csv").write_text(f"id,type,lat,lon\nYard,depot,50,1\njob-{job},,50.1,1\n")
    Path(f"{job}.json").write_text(f'[["job-{job}"]]')
    return ["check", f"{job}.csv", f"{job}.json", *(word for output in outputs for word in ("-o", output))]


def test_the_command_names_a_failed_file_once_and_writes_the_rest(monkeypatch):
    Path("out").mkdir()
    outputs = PAGES, TRACKS, "out/plan.csv"
    assert CliRunner().invoke(app, command(1, *outputs)).stderr == ""
    protect(monkeypatch, "Vehicle 1.html")
    run = CliRunner().invoke(app, command(2, *outputs))
    assert run.exit_code == 2 and run.stderr.count("Vehicle 1.html") == 1
    assert held() == {"Vehicle 1.html": 1, "Vehicle 1.gpx": 2, "plan.csv": 2}


@pytest.mark.parametrize("outputs", [("plan.csv", PAGES), ("plan.csv", "out/../out/a.gpx", "out/b.gpx")])
def test_a_run_writes_nothing_while_another_writes_to_any_of_its_folders(outputs):
    Path("out").mkdir()
    with locked([Path("out")]):
        line = [sys.executable, "-m", "minlat", *command(1, *outputs)]
        run = subprocess.Popen(line, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
        told, found = run.stderr.readline(), [*Path().glob("plan.csv"), *Path("out").iterdir()]
    assert (run.communicate()[1], run.returncode) == ("", 0)
    assert told.startswith("Waiting for another run") and found == [Path("out", LOCK)]
    assert set(held().values()) == {1} and Path("plan.csv").exists() and not Path(LOCK).exists()


def test_another_run_may_make_the_folder_just_after_it_is_found_missing(monkeypatch):
    result = plan({"Ann": 1})
    with monkeypatch.context() as patch:
        patch.setattr(os.path, "lexists", lambda _: Path("out").mkdir(exist_ok=True))
        write(result, PAGES)
    assert held() == {"Ann.html": 1}


def test_plans_that_are_written_at_once_do_not_mix():
    fleets = [{f"Van {van}": 100 * run + van for van in range(run, run + 20)} for run in range(1, 5)]
    threads = [threading.Thread(target=write, args=(plan(fleet), PAGES)) for fleet in fleets]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert held() in [{f"{name}.html": job for name, job in fleet.items()} for fleet in fleets]
