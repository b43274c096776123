"""A firm answers once."""

import tomllib
from pathlib import Path

import pytest
from stop_samples import answered, as_workbook, questions_of, save, town

import minlat
from minlat import InputError, limits
from minlat.model.fingerprint import hash_of

CELLS = {"Duration": [45, 30, 20], "Priority": [1, 2, 3], "Status": ["Open", "Parts", "Open"], "Two man": [1, 0, 0]}
JOBS, CREWS = town("A B C", **CELLS), "Name,Shift,4x4\nAnn,8:00-17:00,yes\n"
ANSWERS = {
    "units": {"service": "min"},
    "priority": "rank",
    "words": {"on-hold": "Parts"},
    "columns": {"note": "Two man"},
    "fleet_columns": {"private": "4x4"},
    "depot": (48.09, 11.5),
}


@pytest.fixture
def firm(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save(tmp_path, "jobs.csv", JOBS), save(tmp_path, "crews.csv", CREWS)
    assert len(questions_of("jobs.csv", fleet="crews.csv")) == len(ANSWERS)
    problem = minlat.read("jobs.csv", fleet="crews.csv", **ANSWERS)
    assert minlat.write_layout("jobs.csv", fleet="crews.csv", **ANSWERS) == "minlat.toml"
    return problem


def test_the_layout_gives_what_the_options_gave_and_names_no_file(firm):
    assert hash_of(minlat.read("jobs.csv", fleet="crews.csv")) == hash_of(firm)
    assert (
        ".csv" not in Path("minlat.toml").read_text() and tomllib.loads(Path("minlat.toml").read_text())["format"] == 1
    )


def test_tomorrows_export_asks_nothing_and_a_new_column_asks_one_question(firm):
    cells = {heading.upper(): values[::-1] for heading, values in reversed(CELLS.items())}
    Path("tuesday.csv").write_text(town("D E F", **cells))
    problem = minlat.read("tuesday.csv", fleet="crews.csv")
    assert (problem.ids[:2], problem.service[:2].tolist(), problem.weights[:2].tolist()) == (
        ("D", "F"),
        [1200, 2700],
        [1, 3],
    )
    Path("tuesday.csv").write_text(town("D E F", **cells, Ladder=["yes", "no", "yes"]))
    assert [question.columns for question in questions_of("tuesday.csv", fleet="crews.csv")] == [("Ladder",)]
    Path("tuesday.csv").write_text(town("D E F", Status=["Open"] * 3, Priority=[1, 1, 2]))
    assert minlat.read("tuesday.csv").job_count == 3


def test_an_option_beats_the_layout(firm):
    def read(**options):
        return minlat.read("jobs.csv", fleet="crews.csv", **options)

    assert read(units={"service": "s"}).service[0] == 45 and read(columns={"service": "Duration"}).service[0] == 2700
    assert read(priority="weight").weights[0] == 1 and read(words={"open": "Parts"}).job_count == 3
    assert read(depot="A").depot == "A" and not read(columns={"private": "Duration"}).service.any()
    assert read(columns={"service": "Two man"}, units={"service": "h"}).service[0] == 3600


def test_another_table_in_the_folder_does_not_get_this_ones_depot(firm):
    Path("other.csv").write_text("Order,Latitude,Longitude\nA,52,0.1\nB,52.1,0.1\n")
    assert [question.code for question in questions_of("other.csv")] == ["depot"]
    minlat.write_layout("other.csv", depot="52.05,0.1")
    assert (
        hash_of(minlat.read("jobs.csv", fleet="crews.csv")) == hash_of(firm) and minlat.read("other.csv").job_count == 2
    )


def test_writing_again_keeps_the_answers_and_the_users_comments(firm):
    Path("minlat.toml").write_text("# Ask the office first\n" + Path("minlat.toml").read_text())
    minlat.write_layout("jobs.csv", fleet="crews.csv", columns={"private": "Two man"})
    assert Path("minlat.toml").read_text().startswith("# Ask the office first")
    problem = minlat.read("jobs.csv", fleet="crews.csv")
    assert hash_of(problem) == hash_of(firm) and "'Two man' as private" in problem.notes[0]


def test_other_columns_are_kept_by_name(tmp_path):
    minlat.write_layout(path := save(tmp_path, "a.csv", town(Dog=["", "yes", "no"])), other_columns="private")
    save(tmp_path, "a.csv", town(Dog=["", "yes", "no"], Ladder=["", "yes", "no"]))
    assert [question.columns for question in questions_of(path)] == [("Ladder",)]


def test_a_date_or_a_days_sheet_is_not_kept(tmp_path):
    rows = [
        ["id", "lat", "lon", "Date"],
        ["Depot", 48, 11, ""],
        ["A", 48.1, 11, "2030-03-11"],
        ["B", 48.1, 11, "2030-03-12"],
    ]
    path = save(tmp_path, "a.xlsx", as_workbook(Monday=rows, Tuesday=rows))
    minlat.write_layout(path, sheet="Monday", start="2030-03-11 8:00")
    assert [question.code for question in questions_of(path)] == ["sheet", "day"]


def test_the_sheets_of_a_workbook_are_kept(tmp_path):
    rows = [["id", "lat", "lon"], ["Depot", 48, 11], ["A", 48.1, 11]]
    path = save(
        tmp_path, "a.xlsx", as_workbook(Archive=rows[:2], Jobs=rows, Vehicles=[["id", "shift"], ["Ann", "8-17"]])
    )
    assert answered(path, 1, 2).fleet.vehicles == ("Ann",)
    minlat.write_layout(path, sheet="Jobs", answers={"fleet-sheet": "use"})
    assert (minlat.read(path).job_count, minlat.read(path).fleet.vehicles) == (1, ("Ann",))


def test_a_named_layout_is_remembered_by_an_answer_and_never_replaced(firm):
    Path("minlat.toml").rename("ours.json")
    result = minlat.solve(minlat.read("jobs.csv", fleet="crews.csv", layout="ours.json"), iterations=20)
    minlat.write(result, "plan.json")
    assert minlat.read_answer("plan.json", "jobs.csv").cost == result.cost
    with pytest.raises(InputError, match="own file"):
        minlat.write(result, "ours.json")
    with pytest.raises(InputError, match="no such file"):
        minlat.read("jobs.csv", layout="absent.toml")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_first_format_opens(firm, encoding):
    stored = (Path(__file__).with_name("layout-format-1.toml")).read_text(encoding="utf-8")
    Path("minlat.toml").write_text(stored, encoding=encoding, newline="\r\n")
    assert hash_of(minlat.read("jobs.csv", fleet="crews.csv")) == hash_of(firm)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("format = 2", "format 2.*Upgrade"),
        ("format = 1\n[columns\n", "line 2"),
        ("[columns]\nA = 'note'", "format"),
        ("format = 1\n[columns]\nA = 'colour'", "role 'colour' is unknown"),
        ("format = 1\n[columns]\nA = {role = 'service', unit = 'days'}", "unit 'days' is unknown"),
        ("format = 1\n[words]\nsoon = 'x'", "meaning 'soon' is unknown"),
        *(
            (f"format = 1\n[[tables]]\nheadings = []\n{key} = 'x'", f"unknown field `{key}`")
            for key in ("fleet", "osrm")
        ),
        ("a = " + "[" * 5000, "not a valid layout"),
        ("#" * (limits.LARGEST_LAYOUT + 1), "limit of 1 MB"),
    ],
    ids=lambda value: value[:20],
)
def test_a_faulty_layout_is_refused_and_left_as_it_is(tmp_path, text, message):
    layout, path = save(tmp_path, "minlat.toml", text), save(tmp_path, "a.csv", town())
    for use in (minlat.read, minlat.write_layout):
        with pytest.raises(InputError, match=f"minlat.toml: .*{message}"):
            use(path)
    assert layout.read_text() == text


@pytest.mark.parametrize("given", [{}, {"start": "7:30"}, {"start": "2030-01-02"}])
def test_the_day_and_its_start_are_answered_apart_and_only_the_time_is_kept(tmp_path, given):
    path = save(tmp_path, "a.csv", town(Deadline=["", "2030-01-02 12:00", "2030-01-03 12:00"]))
    while questions := questions_of(path, **given):
        given = given | questions[0].choices[0].options
    clock = minlat.read(path, **given).clock
    minlat.write_layout(path, **given)
    later = minlat.read(path, start="2030-01-03").clock
    assert (str(clock.date), str(later.date)) == ("2030-01-02", "2030-01-03") and later.start == clock.start
