"""A week's sheets. Times are worked out by hand, in hours from Monday's midnight."""

import pytest
from stop_samples import questions_of, save, town

import minlat
from minlat import InputError

MONDAY = "2030-03-04"


@pytest.fixture
def read(tmp_path):
    def read(fleet, stops=None, **options):
        path, options = save(tmp_path, "a.csv", stops or town()), {"start": f"{MONDAY} 00:00", "days": 3, **options}
        return minlat.read(path, fleet=save(tmp_path, "rota.csv", fleet), **options)

    return read


def hours(problem):
    pairs = zip(problem.fleet.vehicles, problem.fleet.shifts, strict=True)
    return sorted((name, shift.opens / 3600, shift.until / 3600) for name, shift in pairs)


@pytest.mark.parametrize(
    "fleet",
    [
        "id,Mon,Tue,Wed\nP,8:00-17:00,off,9:00-13:00\n",
        "id,Monday,Tuesday,Wednesday,Thursday\nP,8-17,-,9am-1pm,8-17\n",
        "id,Mon start,Mon end,Tue start,Tue end,Wed start,Wed end\nP,8:00,17:00,,,9:00,13:00\n",
        "id,4 Mar,5 Mar,6 Mar\nP,8:00-17:00,,9:00-13:00\n",
        "id,Date,Shift\nP,04/03/2030,8:00-17:00\nP,06/03/2030,9:00-13:00\nP,17/03/2030,9:00-13:00\n",
        "id,Date,Shift\nP,3/4/2030,8:00-17:00\nP,3/6/2030,9:00-13:00\nP,3/17/2030,9:00-13:00\n",
        "id,Days,Shift\nP,Mon,8:00-17:00\nP,Wed-Fri,9:00-13:00\n",
        "id,from,until\nP,2030-03-04 08:00,2030-03-04 17:00\nP,2030-03-06 09:00,2030-03-06 13:00\n",
        "id,Shift,Unavailable\nP,8:00-17:00,Tue; Wed before 9:00; Wed after 13:00\n",
    ],
)
def test_every_form_of_a_rota(read, fleet):
    assert hours(read(fleet)) == [("P", 8, 17), ("P", 57, 61)]


def test_a_shift_with_no_date_repeats_and_may_be_split_or_cross_midnight(read):
    problem = read("id,Shift\nP,8:00-12:00; 14:00-18:00\nQ,22:00-06:00\n", days=2)
    assert hours(problem) == [("P", 8, 12), ("P", 14, 18), ("P", 32, 36), ("P", 38, 42), ("Q", 22, 30), ("Q", 46, 54)]
    assert problem.vehicles == 2


@pytest.mark.parametrize(
    "cell", ["Tue 14:30-15:45 dentist", "tuesday 2.30-3.45pm", "5 Mar 2:30-3:45", "14:30-15:45 Tue"]
)
def test_an_absence_within_a_shift(read, cell):
    pauses = [shift.pauses for shift in read(f"id,Shift,Unavailable\nP,8:00-17:00,{cell}\n").fleet.shifts]
    assert pauses == [(), ((4500, 38.5 * 3600, 38.5 * 3600, True),), ()]


@pytest.mark.parametrize(
    ("fleet", "message"),
    [
        (f"id,Date,Shift\nP,{MONDAY},8:00-17:00\nP,{MONDAY},16:00-20:00\n", "line 3.*overlap"),
        (f"id,Date,Shift\nP,{MONDAY},8:00-17:00\nP,2030-02-30,8:00-17:00\n", "line 3.*2030-02-30"),
        ("id,Shift,Unavailable\nP,8:00-17:00,every other Friday\n", "line 2.*plainly when"),
        ("id,Shift,Unavailable\nP,8:00-17:00,Wed 5 Mar\n", "line 2.*do not agree"),
        (f"id,Shift,Unavailable\nP,8:00-17:00,{'Tue 9-10; ' * 50}\n", "line 2.*400"),
        (f"id,Shift,Break\nP,8:00-17:00,{'; '.join(f'{h}:00-{h}:05' for h in range(9, 16))}\n", "line 2.*limit of 6"),
    ],
)
def test_an_impossible_rota_is_refused_with_its_row(read, fleet, message):
    with pytest.raises(InputError, match=message):
        read(fleet)


def test_the_limit_on_days(read):
    with pytest.raises(InputError, match="366"):
        read("id,Shift\nP,8:00-17:00\n", days=367)


def test_a_rota_needs_its_first_day(tmp_path):
    fleet = save(tmp_path, "rota.csv", "id,Mon,Tue\nP,8:00-17:00,8:00-17:00\n")
    assert [each.code for each in questions_of(save(tmp_path, "a.csv", town()), fleet=fleet, days=2)] == ["day"]


@pytest.mark.parametrize(("start", "night"), [("2030-03-30", 23), ("2030-10-26", 25)])
def test_a_change_of_the_clocks(read, start, night):
    stops = town("Depot A", Window=["", "9:00-10:00"])
    problem = read("id,Shift\nP,8:00-17:00\n", stops, start=f"{start} 08:00", days=2, zone="Europe/London")
    assert hours(problem) == [("P", 0, 9), ("P", night, night + 9)]
    assert [opens / 3600 for opens, _ in problem.jobs.windows[1][:2]] == [1, night + 1]
    assert problem.clock.moment(night * 3600).endswith(" 08:00")


@pytest.mark.parametrize("sla", ["2030-03-05 09:00", "05/03/2030 9:00 AM", 47547.375, "4 days", "96 h"])
def test_a_jobs_age_and_deadline(read, sla):
    jobs = read("id,Shift\nP,8-17\n", town("Depot A", Reported=["", "2030-03-01 09:00"], SLA=["", sla])).jobs
    assert (jobs.reported[1] / 3600, jobs.sla[1] / 3600) == (9 - 72, 33)


def test_a_job_that_was_due_before_it_was_reported_is_refused(read):
    with pytest.raises(InputError, match=r"line 3.*due before"):
        read("id,Shift\nP,8-17\n", town("Depot A", Reported=["", "2030-03-02 09:00"], SLA=["", "2030-03-01 09:00"]))


@pytest.mark.parametrize(
    ("cells", "urgent"),
    [({"Priority": ["", "P1", "P2"]}, 1), ({"Priority": ["", "Urgent", "High"]}, 1), ({"Must": ["", "yes", ""]}, 1),
     ({"Priority": ["", 100, 1]}, 0)],
)  # fmt: skip
def test_which_jobs_are_urgent(read, cells, urgent):
    options = {} if urgent else {"priority": "weight"}
    assert list(read("id,Shift\nP,8-17\n", town(**cells), days=1, **options).jobs.urgent) == [1] * urgent
