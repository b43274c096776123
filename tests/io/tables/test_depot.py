import warnings

import pytest
from stop_samples import assert_warns_once, seconds_apart, times_of, town

from minlat import InputError, Vehicle, read_answer, solve, write


@pytest.mark.parametrize(
    ("names", "columns"),
    [
        ("A B C", {"type": ["customer", "customer", "Depot"]}),
        ("A B C", {"Stop type": ["delivery", "delivery", "warehouse"]}),
        ("A B C", {"Typ": ["Kunde", "Kunde", "Lager"]}),
        ("A B C", {"is_depot": ["false", "", "TRUE"]}),
        ("A B C", {"kind": ["", "", "main depot"]}),
        ("A B Dépôt", {}),
        ("1 2 3", {"label": ["Mill", "Farm", "depot"]}),
    ],
)
def test_the_depot_is_the_row_that_says_so(reading, names, columns):
    problem = reading(town(names, **columns))
    assert problem.depot == names.split()[2] and problem.warnings == []
    assert "(line 4), because its" in " ".join(problem.notes)
    restored = reading(town(names, **columns), depot=names.split()[0])
    assert restored.depot == names.split()[0] and restored.warnings == []


@pytest.mark.parametrize(
    ("names", "columns", "likeliest"),
    [
        ("A Central_warehouse B", {}, 'depot="Central warehouse"'),
        ("Workshop Depot B", {}, 'depot="Depot"'),
        ("A B C", {"category": ["house", "warehouse", "flat"]}, 'depot="B"'),
        ("A B C", {}, "depot=LAT,LON"),
        ("A Garage C", {"Duration (min)": [30, 20, 10]}, "depot=LAT,LON"),
        ("Care_Home B C", {"demand": [3, 2, 1]}, "depot=LAT,LON"),
        ("Yard A B", {"Duration (min)": [15, 20, 10]}, 'depot="Yard"'),
        ("A B End", {"type": ["depot", "job", "depot"]}, 'end="End"'),
        ("7 0 9", {}, 'depot="0"'),
        ("Mill HQ Farm", {}, 'depot="HQ"'),
        ("Depot A B End", {}, 'end="End"'),
    ],
)
def test_a_first_or_last_row_that_nothing_marks_is_asked_about(reading, names, columns, likeliest):
    assert_warns_once(reading(town(names, **columns)), f"1\\. [^:]*: {likeliest}")


@pytest.mark.parametrize(
    "text",
    [
        town("Yard A B", **{"Duration (min)": ["", 20, 10]}),
        town("Depot A B", Category=["", "Home Depot", "Bus depot"]),
        town("Office Home_Depot_7 Home_Depot_9"),
        "id,x,y,service\nA,0,0,5\nB,3,4,5\n",
    ],
)
def test_a_first_row_with_a_depots_name_or_on_a_flat_map_is_the_depot(reading, text):
    problem = reading(text)
    assert problem.depot == problem.ids[0] and problem.warnings == []


@pytest.mark.parametrize("place", ["48.09,11.5", "48.09 N 11.5 E", (48.09, 11.5)])
def test_a_depot_by_its_coordinates(reading, tmp_path, place):
    problem = reading(town("A B", **{"Duration (min)": [30, 20]}), depot=place)
    assert (problem.ids, problem.depot, problem.warnings) == (("A", "B", "Depot"), "Depot", [])
    assert times_of(problem)[2][0] == pytest.approx(seconds_apart((48.09, 11.5), (48.1, 11.5)), abs=0.01)
    result = solve(problem)
    assert sorted(result.routes[0].stops) == ["A", "B"]
    for name in ("plan.html", "plan.geojson", "plan.xlsx"):
        write(result, tmp_path / name)


def test_a_mark_that_unseats_a_depots_name_is_doubted(reading):
    assert_warns_once(problem := reading(town("HQ A B", category=["", "", "depot"])), "would be visited: 'HQ'")
    assert problem.depot == "B"


def test_a_depots_coordinates_are_checked(reading):
    with pytest.raises(InputError, match=r"the depot option: .*latitude 148 is outside"):
        reading(town("A B"), depot="148,11")
    with pytest.raises(InputError, match="Give the depot a row"):
        reading(town("A B"), depot="48,11", matrix="0,1\n1,0\n")


def test_a_depot_repeated_as_the_last_row_is_noticed(reading):
    again = town() + "Depot,48.1,11.5\n"
    assert "line 5 is the depot again" in " ".join((problem := reading(again)).notes) and problem.warnings == []
    assert problem.ids == ("Depot", "A", "B")
    assert times_of(reading(again, matrix="0,1,2,0\n3,0,4,3\n5,6,0,5\n0,1,2,0\n"))[2] == [5, 6, 0]
    assert_warns_once(problem := reading(town() + "Back home,48.1,11.5\n"), "looks like the route's end")
    assert len(problem.ids) == 4


MARKED = town("H A I B J", type=["depot", "job"] * 2 + ["depot"], demand=["n/a", 1, "", 2, 0])


@pytest.mark.parametrize(
    ("options", "depots", "customers"),
    [
        ({}, "HIJ", "AB"),
        ({"depot": ["J", "H"]}, "JH", "AB"),
        ({"depot": "I"}, "I", "AB"),
        ({"end": "J"}, "HI", "ABJ"),
        ({"fleet": [Vehicle("P", start="I"), Vehicle("Q")]}, "HIJ", "AB"),
        ({"ignore": "depots"}, "H", "AIBJ"),
    ],
)
def test_every_marked_row_is_a_depot_and_none_is_visited(reading, options, depots, customers):
    problem = reading(MARKED, **options)
    assert (problem.depots, problem.warnings) == (list(depots), [])
    assert {stop for route in solve(problem, iterations=50).routes for stop in route.stops} == set(customers)


def test_marked_rows_are_visited_only_if_the_option_names_an_unmarked_one(reading):
    assert_warns_once(reading(town("H A I", type=["depot", "job", "depot"]), depot="A"), "visited: 'H', 'I'")


@pytest.mark.parametrize(
    ("depot", "depots"),
    [
        (["1", "2"], [1, 2]),
        ([1, 2], [1, 2]),
        ((1, 2), ["Depot"]),
        ([48.0, 11], ["Depot"]),
        ([(48, 11), "48.2,11", 3, (48, 11)], ["Depot 1", "Depot 2", 3]),
    ],
)
def test_a_list_is_of_depots_and_a_pair_of_numbers_is_a_place(reading, tmp_path, depot, depots):
    problem = reading(town("1 2 3 4"), depot=depot, answers={"far-stop": "plan"})
    assert list(map(str, problem.depots)) == list(map(str, depots))
    write(solve(problem, iterations=50), tmp_path / "plan.json")
    with warnings.catch_warnings(action="ignore"):
        assert read_answer(tmp_path / "plan.json", tmp_path / "a.csv").problem.depots == problem.depots


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"depot": [1, 99]}, "the depot 99 is not one of the stops"),
        ({"depot": []}, "list of depots is empty"),
        ({"open_depots": 2}, "needs several depots"),
    ],
)
def test_wrong_depots_are_refused(reading, options, message):
    with pytest.raises(InputError, match=message):
        reading(town("1 2 3 4"), **options)


@pytest.mark.parametrize(
    ("names", "columns", "warning"),
    [
        ("Depot_1 Depot_2 A", {}, "visited: 'Depot 2'"),
        ("H I A", {"type": ["depot", "warehouse", "customer"]}, "visited: 'I'"),
        ("H I A", {"type": ["depot", "candidate depot", ""]}, "visited: 'I'"),
        ("H I A", {"type": ["depot", "depot", ""], "Trucks": [1, 2, ""]}, "'Trucks'.*vehicles outside a fleet"),
    ],
)
def test_what_may_be_more_about_depots_is_asked_about(reading, names, columns, warning):
    assert_warns_once(reading(town(names, **columns)), warning)
