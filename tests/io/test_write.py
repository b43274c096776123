import os
import subprocess
import sys
from pathlib import Path

import pytest
from answer_samples import street, town

from minlat import InputError, Problem, evaluate, read, read_answer, replan
from minlat.io.write import WRITERS, check_destination, replace_file, write

MATRIX = Problem.from_matrix([[0, 1], [1, 0]])
FORMATS = [each for each in WRITERS if each != ".customers.csv"]  # which needs promises


@pytest.mark.parametrize(
    ("name", "problem", "message"),
    [
        ("plan.pdf", MATRIX, r"cannot write \.pdf files.*\.csv"),
        ("plan", MATRIX, "no extension"),
        ("missing/plan.csv", MATRIX, "no folder"),
        ("plan.png", MATRIX, "no coordinates"),
        ("plan.svg", MATRIX, "no coordinates"),
        ("plan.geojson", street().problem, "latitudes and longitudes"),
        ("x" * 5000 + ".csv", MATRIX, "cannot be written"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_destination_is_refused(tmp_path, name, problem, message):
    with pytest.raises(InputError, match=message):
        check_destination(tmp_path / name, problem)
    assert not list(tmp_path.iterdir())


def test_a_folder_is_refused(tmp_path):
    (tmp_path / "plan.csv").mkdir()
    with pytest.raises(InputError, match="a folder, not a file"):
        write(street(), tmp_path / "plan.csv")


def test_wrong_arguments_are_refused(tmp_path):
    with pytest.raises(InputError, match="expected a Result, not Problem"):
        write(MATRIX, tmp_path / "plan.csv")
    with pytest.raises(InputError, match="expected the path"):
        write(street(), None)


@pytest.mark.parametrize(
    ("failure", "raised"), [(OSError(28, "No space left"), InputError), (KeyboardInterrupt(), KeyboardInterrupt)]
)
def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch, failure, raised):
    def fail(_):
        raise failure

    path = tmp_path / "plan.csv"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(raised):
        write(street(), path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


@pytest.mark.skipif(os.name != "posix", reason="links and modes")
def test_a_link_stays_a_link_and_a_private_file_stays_private(tmp_path):
    real, link = tmp_path / "real.csv", tmp_path / "link.csv"
    real.touch(mode=0o600)
    link.symlink_to(real)
    replace_file(link, b"new")
    assert (link.is_symlink(), real.read_bytes(), real.stat().st_mode & 0o777) == (True, b"new", 0o600)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("extension", FORMATS)
@pytest.mark.parametrize("customers", [0, 2])
def test_every_format_takes_a_depot_alone_or_stops_in_one_place(tmp_path, extension, customers):
    problem = Problem.from_coordinates([(48, 2)] * (customers + 1), metric="great_circle", objective="circuit")
    path = tmp_path / f"plan{extension.upper()}"
    write(evaluate(problem, [range(1, customers + 1)]), path)
    assert [file.name for file in tmp_path.iterdir() if file.stat().st_size] == [path.name]


@pytest.mark.parametrize("extension", FORMATS)
def test_every_format_takes_text_that_is_not_valid_unicode(tmp_path, extension):
    path = tmp_path / f"plan{extension}"
    write(town(["Depot", "half \udce9"], name="caf\udce9\nEOF"), path)
    assert path.stat().st_size


def test_heavy_libraries_load_late_and_pyplot_never(tmp_path):
    script = """
import sys, minlat, minlat.io.answers.routes, minlat.io.write, minlat.views.route_plot, minlat.views.served_plot
assert not {"matplotlib", "jinja2", "xlsxwriter"} & set(sys.modules)
import matplotlib
settings = dict(dict.items(matplotlib.rcParams))
result = minlat.evaluate(minlat.Problem.from_coordinates([(0, 0), (1, 1)]), [[1]])
for name in ("plan.png", "plan.svg", "plan.html"):
    minlat.io.write.write(result, name)
assert "matplotlib.pyplot" not in sys.modules and dict(dict.items(matplotlib.rcParams)) == settings
"""
    run = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr


@pytest.mark.parametrize("name", ["jobs.csv", "fleet.csv", "times.csv", "link.csv", "../in/jobs.csv"])
@pytest.mark.parametrize("made_by", ["evaluate", "read_answer", "replan"])
def test_no_file_of_the_problem_is_replaced(tmp_path, monkeypatch, name, made_by):
    (folder := tmp_path / "in").mkdir()
    monkeypatch.chdir(folder)
    files = {"jobs.csv": "id,weight\nd,0\na,1\n", "fleet.csv": "id,start\nvan,d\n", "times.csv": ",d,a\nd,0,4\na,4,0\n"}
    for file, text in files.items():
        Path(file).write_text(text)
    os.link("jobs.csv", "link.csv")
    write(result := evaluate(read("jobs.csv", fleet="fleet.csv", matrix="times.csv"), [["a"]]), "plan.json")
    if made_by == "read_answer":
        result = read_answer("plan.json", "jobs.csv")
    elif made_by == "replan":
        result = replan("jobs.csv", "plan.json", now=1, iterations=10)
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match="would replace the problem's own file"):
        write(result, f"in/{name}")
    write(result, "jobs.csv")
    assert {file: (folder / file).read_text() for file in files} == files
