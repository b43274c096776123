"""Moves, locks, slots and undo."""

import pytest
from desks import jobs_sheet, seconds

import minlat
from minlat.desk.desk import zero_of
from minlat.desk.draft import draft_of
from minlat.desk.moving import slots_of

NORTH, SOUTH, TUESDAY = "2027-01-11|28800|North", "2027-01-11|28800|South", "2027-01-12"


def slots(firm, job):
    return firm.of(lambda desk: slots_of(draft_of(desk, desk.state), job)[1])


def test_balanced_is_chosen_of_three(firm):
    firm.loaded().plan()
    figures = {}
    for style in ("balanced", "soonest", "least"):
        assert figures or firm.state.routes == firm.state.choices[style]
        firm.do("choose", style=style)
        figures[style] = firm.result.cost, firm.result.plan.rank.driving
    costs, driving = zip(*(figures[style] for style in ("soonest", "balanced", "least")), strict=True)
    assert costs[0] <= costs[1] <= 1.05 * costs[0] and driving[0] >= driving[1] >= driving[2] < driving[0]


def test_a_move_says_what_it_breaks_and_can_be_undone_and_redone(firm):
    firm.loaded().plan()
    before = firm.routes()
    assert "without the skill 'wiring'" in firm.text("preview", job="J4", to=SOUTH, before="")
    assert firm.routes() == before
    firm.do("move", job="J4", to=SOUTH, before=before["South", 11][0])
    assert firm.routes()["South", 11] == ["J4", *before["South", 11]]
    with pytest.raises(minlat.InputError, match="breaks a rule"):
        firm.do("publish")
    assert firm.do("undo").notice == "Undone: moving J4." and firm.routes() == before
    firm.do("redo")
    firm.do("publish", overrules=True)
    assert firm.visits["J4"].vehicle == "South"


def test_a_day_or_the_backlog_takes_a_job_too(firm):
    firm.loaded().plan()
    firm.do("move", job="J4", to=TUESDAY)
    assert "J4" in firm.routes()["North", 12] and not firm.result.violations
    firm.do("move", job="J4", to="backlog")
    assert [each.stop for each in firm.result.unserved] == ["J4"]


def test_the_routes_outlast_changes_to_the_sheets(firm):
    firm.loaded().plan()
    (first, second, *_), starts = firm.routes()["North", 11], firm.starts()
    firm.edit(first, **{"Duration (min)": "75"})
    assert firm.starts()[second] == pytest.approx(starts[second] + 900)
    firm.edit("South", "team", Days="Tue-Fri")
    assert {each.stop for each in firm.result.unserved} == starts.keys() - firm.starts().keys() != set()


@pytest.mark.parametrize("now", ["07:00", "08:20"])
def test_locks_hold_against_a_search_that_would_gain(firm, now):
    firm.at(f"2027-01-11 {now}")
    firm.loaded(jobs_sheet(10)).plan()
    firm.do("move", job="J1", to="2027-01-12|28800|South")
    firm.do("move", job="J2", to=NORTH, before="")
    firm.do("move", job="J3", to="backlog")
    route = firm.routes()["North", 11]
    firm.do("lock_job", job="J1", is_locked=True)
    firm.do("lock_route", vehicle="North", day="2027-01-11", is_locked=True)
    assert firm.plan() == "The plan is ready."
    for style in ("soonest", "balanced", "least"):
        firm.do("choose", style=style)
        assert firm.routes()["North", 11] == route and firm.routes()["South", 12][0] == "J1"
        assert not firm.result.unserved and not firm.result.violations


def test_a_lock_outranks_an_urgent_job(firm):
    firm.loaded(
        "Job,Latitude,Longitude,Duration (min),Priority,Skill\n"
        "A,52.2,0.1,400,Low,Wiring\nB,52.2,0.1,400,Critical,Wiring",
        days=1,
    )
    firm.do("move", job="A", to=NORTH)
    firm.do("lock_job", job="A", is_locked=True)
    firm.plan()
    assert firm.routes() == {("North", 11): ["A"]}


def test_a_booked_slot_is_a_promise_that_a_new_search_keeps(firm):
    firm.loaded(jobs_sheet(8)).plan()
    firm.do(
        "add_row", which="jobs", cells={"Job": "Caller", "Latitude": "52.2", "Longitude": "0.1", "Duration (min)": "5"}
    )
    offered, zero = slots(firm, "Caller"), zero_of(firm.result.problem.clock)
    windows = sorted((each.earliest, each.latest) for each in offered)
    assert len(offered) == 3 and windows[0][1] <= windows[1][0] and windows[1][1] <= windows[2][0]
    firm.do("book", job="Caller", earliest=zero + windows[2][0])
    firm.published()
    visit = firm.visits["Caller"]
    assert visit.earliest == zero + windows[2][0] <= visit.start <= visit.latest == zero + windows[2][1]


def test_to_drag_a_job_before_its_promise_names_the_customer_to_ring(firm):
    firm.loaded().plan()
    firm.do("move", job="J1", to=TUESDAY)
    firm.do("publish")
    first = firm.routes()["South", 11][0]
    assert "It was promised for Tue 12 Jan" in firm.text("preview", job="J1", to=SOUTH, before=first)
    firm.do("move", job="J1", to=SOUTH, before=first)
    assert firm.starts()["J1"] < seconds("2027-01-11 09:00")
    assert "J1 Customer 1, 01632 960001: was promised Tue 12 Jan" in firm.text("publish")


def test_a_first_plan_in_the_afternoon_starts_then(firm):
    firm.at("2027-01-11 14:00")
    firm.loaded().published()
    assert min(each.start for each in firm.visits.values()) > seconds("2027-01-11 14:00") and len(firm.visits) == 12
