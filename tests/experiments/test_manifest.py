import csv
import gzip
import pickle
from dataclasses import replace

import numpy as np
import pytest
from bench_samples import points_of, write_instance

import minlat
from minlat import InputError, MinlatWarning, Problem
from minlat.experiments.instances import Instances
from minlat.experiments.manifest import PAPER, SHIPPED, read_manifest, select
from minlat.model.fingerprint import hash_of


@pytest.fixture
def cases(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "cases.csv").write_bytes(text.encode(encoding))
        return read_manifest(str(tmp_path / "cases.csv"))

    return read


def test_a_manifest_from_a_european_spreadsheet(cases):
    text = (
        "Our cases;;;;\r\nSet;File;Objective;Published best;Notes\r\n7;dir\\Zürich.tsp.gz;Path;1.234,5;new\r\n;;;;\r\n"
    )
    (case,) = cases(text, "utf-16")
    assert (case.key, case.objective, case.published_best, case.target) == (("7", "Zürich"), "path", 1234.5, None)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name\na.tsp\n", "no column is headed 'file'"),
        ("file\n", "only its headings"),
        ("file,set\n,s\n", "line 2: the file is empty"),
        ("file,objective\na,tour\n", "line 2: the objective 'tour' is unknown"),
        ("file,vehicles\na,2.5\n", "line 2: vehicles must be a whole number"),
        ("file,target\na,low\n", "line 2: the target 'low' is not a number"),
        ("file,target\na,1e999\n", "line 2: the target '1e999' must be a finite"),
        ("file,target\na,1,5\n", "line 2: there are more cells"),
        ("file,File\na,b\n", "two columns are headed file"),
        ("file\nx/a.tsp\ny/a.tsp\n", "line 3: a is already on line 2"),
    ],
)
def test_a_wrong_manifest_is_refused_with_its_place(cases, text, message):
    with pytest.raises(InputError, match=message):
        cases(text)


@pytest.mark.parametrize("heading", ["vehicle", "capacity", "open depot", "fleet", "ignore"])
def test_a_column_that_looks_meant_for_us_is_not_dropped_silently(cases, heading):
    with pytest.warns(MinlatWarning, match=f"'{heading}' is not used"):
        cases(f"file,{heading}\na,3\n")


def test_a_depot_column_is_the_depot(cases):
    found = cases("file,depot\na,7\nb,Mill Lane\nc,\n")
    assert [case.options for case in found] == [{"depot": ["7"]}, {"depot": ["Mill Lane"]}, {}]


def test_filters_take_names_and_patterns(cases):
    found = cases("file\nkroA100\nkroB100\nodd[1]\nodd1\n")
    assert [case.instance for case in select(found, "instance", ["odd[1]", "kroa*"])] == ["kroA100", "odd[1]"]
    with pytest.raises(InputError, match="no instance matches 'pr"):
        select(found, "instance", ["kro*", "pr*"])


def test_files_are_found_packed_and_in_subfolders(cases, tmp_path):
    (case,) = cases("file\nold/a.tsp\n")
    (tmp_path / "new").mkdir()
    write_instance(tmp_path / "plain", points_of(0))
    (tmp_path / "new/a.tsp.gz").write_bytes(gzip.compress((tmp_path / "plain").read_bytes()))
    assert hash_of(Instances(tmp_path, search=True).read(case)) == hash_of(minlat.read(tmp_path / "plain"))
    with pytest.raises(InputError, match="there is no file"):
        Instances(tmp_path, search=False).read(case)
    write_instance(tmp_path / "a.tsp", points_of(1))
    with pytest.raises(InputError, match="could each be"):
        Instances(tmp_path, search=True).read(case)


def test_the_papers_manifest_agrees_with_the_reference(data):
    with (data / "published.csv").open() as file:
        published = {(row["set"], row["instance"]): int(row["published_best"]) for row in csv.DictReader(file)}
    ours, theirs = read_manifest(str(PAPER)), read_manifest(str(data / "published.csv"))
    assert {case.key: case.published_best for case in ours} == published
    files = Instances(data, search=True)
    assert [hash_of(files.read(case)) for case in ours] == [hash_of(files.read(case)) for case in theirs]


POINTS = [(0, 0), (3, 4.5), (6, 8)]
TIMES = [[0, 1, None], [1, 0, 2], [3, 2, 0]]


def test_the_hash_never_changes():
    """Folders of runs hold these, and would be refused."""
    assert hash_of(Problem.from_coordinates(POINTS, rounding="floor"))[:16] == "250cf1096efda263"
    assert hash_of(Problem.from_matrix(TIMES, weights=[0, 0.5, 2]))[:16] == "05f9664950388fe0"


def test_the_hash_covers_the_content_and_nothing_else():
    changes = [
        {},
        {"objective": "circuit"},
        {"rounding": "floor"},
        {"metric": "manhattan"},
        {"vehicles": 2},
        {"weights": 2},
        {"service": 2},
        {"depot": 1},
        {"end": 1},
        {"ids": "abc"},
        {"demands": 1, "capacity": 2},
        {"demands": 1, "capacity": 3},
    ]
    hashes = [hash_of(Problem.from_coordinates(POINTS, **change)) for change in changes]
    assert len(set(hashes)) == len(changes)
    same = Problem.from_coordinates(np.asfortranarray([(-0.0, 0), *POINTS[1:]]), weights=1.0)
    assert hash_of(pickle.loads(pickle.dumps(replace(same, name="other")))) == hashes[0]


def test_the_matrix_is_a_copy_of_the_travel_times():
    assert Problem.from_coordinates(POINTS, rounding="floor").matrix().tolist() == [[0, 5, 10], [5, 0, 4], [10, 4, 0]]
    problem = Problem.from_matrix(TIMES, service=9)
    problem.matrix()[:] = 7
    assert problem.matrix().tolist() == [[0, 1, np.inf], [1, 0, 2], [3, 2, 0]]


def test_the_options_of_a_working_day_are_read(cases):
    headings = "file,depot,Open depots,fleet,start,driving_weight,allow_late,ignore,unit,priority"
    full, empty = cases(
        f"{headings}\na,Mill Lane; 7,2,vans.csv,8:30,0.5,Yes,skills service,break=min,Rank\nb,,,,,,no\n"
    )
    assert empty.options == {}
    assert full.options == {
        **{"depot": ["Mill Lane", "7"], "open_depots": 2, "fleet": "vans.csv", "start": "8:30", "driving_weight": 0.5},
        **{"allow_late": True, "ignore": ["skills", "service"], "units": {"break": "min"}, "priority": "rank"},
    }
    for text in ("file,open_depots\na,1.5\n", "file,ignore\na,skills\nb,window\n"):
        with pytest.raises(InputError, match=r"line \d: .*(whole number|is unknown)"):
            cases(text)


@pytest.mark.parametrize("name", ["depots", "siting", "profits"])
def test_a_shipped_manifest_has_the_published_values(data, name):
    with open(data / "published_variants.csv", newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["set"] == name]
    for row, case in zip(rows, read_manifest(str(SHIPPED[name])), strict=True):
        stated = (case.instance, case.vehicles, case.options.get("open_depots", 0), case.published_best)
        assert stated == (
            row["instance"],
            int(row["vehicles"]),
            int(row["open_depots"] or 0),
            float(row["published_best"]),
        )
        assert row["file"] == f"{name}/{case.file}"
