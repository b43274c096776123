"""What drivers say, and what follows from it: today, tomorrow, and in the figures of the week."""

import pytest
from desks import Firm, jobs_sheet, seconds

import minlat
from minlat.desk.screens.phones import customer_page, driver_page
from minlat.desk.waits import weeks_of


@pytest.fixture
def north(firm):
    """Its jobs on Monday."""
    return firm.loaded(jobs_sheet(20)).published().routes()["North", 11]


def customer(firm, job):
    return firm.of(lambda desk: customer_page(desk.store, job)).decode()


def accept(firm):
    firm.plan(is_proposal=True)
    firm.do("accept", at=firm.of(lambda desk: desk.store.proposal().at))


def test_drivers_and_customers_see_only_what_is_published(firm, north):
    page, window = firm.of(driver_page, "North"), customer(firm, north[0])
    firm.edit(north[0], Customer="Changed")
    firm.do("move", job=north[0], to="backlog")
    assert (firm.of(driver_page, "North"), customer(firm, north[0])) == (page, window) and b"Secret" not in page
    firm.do("publish")
    assert "No visit is planned" in customer(firm, north[0])
    firm.do("withdraw")
    assert b"No jobs are published" in firm.of(driver_page, "North")


def test_a_tap_counts_once_and_at_the_time_when_it_was_made(firm, north):
    firm.at("2027-01-11 10:00")
    firm.tap(north[0], "done", ago=3600, tap="the same tap")
    assert firm.visits[north[0]].said_at == seconds("2027-01-11 09:00")
    firm.tap(north[0], "")
    firm.tap(north[0], "done", tap="the same tap")
    firm.tap(north[0], "no-access", ago=600)
    assert firm.visits[north[0]].said == ""


def test_a_late_driver_is_seen_and_the_proposal_leaves_the_others_alone(firm, north):
    before = firm.visits
    firm.at("2027-01-11 10:30")
    firm.tap(north[0], "done")
    late, silent = firm.board.drivers
    ended = before[north[0]].start + 3600
    assert late.vehicle == "North" and late.delay == pytest.approx(firm.now - ended) and silent.is_silent
    assert "data-proposes" in firm.html("live") and firm.visits.keys() == before.keys()
    accept(firm)
    assert not firm.board.reasons and not firm.result.violations and len(firm.visits) == 20
    others = [each for each in before.values() if each.vehicle == "South"]
    assert all((firm.visits[each.job].key, firm.visits[each.job].words) == (each.key, each.words) for each in others)


def test_a_driver_on_the_way_keeps_the_job_and_arrives_a_drive_later(firm, north):
    planned = firm.visits[north[0]].start
    firm.at("2027-01-11 08:45")
    firm.tap(north[0], "on-way")
    assert firm.starts()[north[0]] == pytest.approx(planned + 45 * 60)
    with pytest.raises(minlat.InputError, match="under way"):
        firm.do("move", job=north[0], to="backlog")


def test_a_job_that_overruns_stays_with_a_driver_who_only_says_done(firm, north):
    firm.at("2027-01-11 09:05")
    firm.tap(north[0], "done")
    firm.at("2027-01-11 10:40")
    assert firm.starts()[north[1]] < seconds("2027-01-11 09:20") and 0 < firm.starts()[north[2]] - firm.now < 900


def test_no_access_comes_back_on_a_later_day_and_can_then_be_done(firm, north):
    firm.at("2027-01-11 08:20")
    firm.tap(north[0], "no-access")
    assert "could not get in" in customer(firm, north[0])
    accept(firm)
    assert firm.visits[north[0]].day == "2027-01-12" and "Tue 12 Jan" in customer(firm, north[0])
    firm.at("2027-01-12 16:00")
    firm.tap(north[0], "done")
    assert "is done" in customer(firm, north[0])


def test_next_morning_it_asks_of_a_driver_who_said_nothing(firm, north):
    south = firm.routes()["South", 11]
    firm.at("2027-01-11 17:00")
    for job in north[:-1]:
        firm.tap(job, "done")
    firm.at("2027-01-12 07:00")
    with pytest.raises(minlat.InputError) as refusal:
        firm.plan()
    (question,) = refusal.value.questions
    assert min(south, key=lambda job: int(job[1:])) in question.evidence and firm.board.day == "2027-01-12"
    firm.answer(question, "They were done as planned")
    firm.published()
    assert north[-1] in firm.visits and firm.visits.keys().isdisjoint([*north[:-1], *south])
    assert firm.result.problem.clock.date.day == 12 and not firm.result.unserved
    firm.do("withdraw")
    assert set(firm.result.problem.ids).isdisjoint([*north[:-1], *south])


@pytest.mark.parametrize("again", [False, True])
def test_an_export_that_still_has_a_done_job(firm, again):
    firm.loaded(jobs_sheet(2), days=1).published().at("2027-01-11 12:00")
    assert firm.tap("J1", "done") and firm.tap("J2", "done")
    firm.at("2027-01-11 18:00")
    firm.drop("jobs", jobs_sheet(3))
    assert "Reported as done, but open in the export: J1 J2" in firm.text("import")
    firm.do("merge", again=again)
    firm.at("2027-01-12 07:00")
    assert set(firm.published().visits) == ({"J1", "J2", "J3"} if again else {"J3"})


def test_an_old_export_with_some_jobs_done_is_no_news_of_today(firm):
    heading, first, *rows = jobs_sheet().splitlines()
    firm.loaded("\n".join([f"{heading},Status", f"{first},Completed", *(f"{row},Open" for row in rows)])).published()
    before = firm.starts()
    firm.at("2027-01-11 11:00")
    assert firm.starts() == pytest.approx(before) and not firm.board.reasons


def test_tomorrow_can_be_planned_this_evening_and_monday_on_a_saturday(firm):
    firm.loaded(jobs_sheet(30), days=1).published().at("2027-01-11 17:30")
    for job in (monday := set(firm.visits)):
        firm.tap(job, "done")
    firm.set(first_day="2027-01-12")
    assert {each.day for each in firm.published().visits.values()} == {"2027-01-12"} and monday.isdisjoint(firm.visits)
    firm.at("2027-01-16 10:00")
    assert "nobody has a shift on 2027-01-16" in firm.text("plan")
    firm.set(first_day="2027-01-18")
    assert "They are still to do" in firm.text("plan")


@pytest.mark.parametrize("now", ["2027-01-04 12:00", "2027-03-01 12:00"])
def test_a_plan_for_other_days_can_be_rehearsed(tmp_path, now):
    firm = Firm(tmp_path, now).loaded().published()
    first, second, *_ = firm.routes()["North", 11]
    assert firm.tap(first, "done") and firm.tap(second, "no-access")
    accept(firm)
    assert first not in firm.visits and firm.visits[second].day == "2027-01-12"


def test_real_waits_by_week(firm):
    sheet = "Job,Latitude,Longitude,Duration (min),Reported\n" + "".join(
        f"{job},52.2,0.1,30,2027-01-11 06:00\n" for job in "ABCD"
    )
    firm.loaded(sheet).published()
    for job, now in {"A": "11 09:00", "B": "11 16:30", "C": "18 06:30"}.items():
        firm.at(f"2027-01-{now}")
        firm.tap(job, "done")
    firm.do("report", job="D", vehicle=firm.visits["D"].vehicle, day="2027-01-11", status="done")
    later, first = firm.of(lambda desk: list(weeks_of(desk)))
    assert (first.monday.day, first.done, first.mean, first.longest, first.kept) == (11, 2, 6.25 * 3600, 10 * 3600, 1)
    assert (later.monday.day, later.done, later.mean) == (18, 1, 7 * 86400)


def test_the_jobs_of_a_driver_who_never_started_can_be_given_away(firm, north):
    firm.at("2027-01-11 08:40")
    assert "It has not started" in firm.text("details", job=north[0])
    firm.do("report", job=north[0], vehicle="North", day="2027-01-11", status="not-started")
    assert firm.starts()[north[0]] > firm.now and firm.board.drivers[0].delay == pytest.approx(40 * 60)
    firm.do("move", job=north[0], to="backlog")
    assert "changes that are not published" in firm.text("live")
    firm.do("publish")
    assert north[0] not in firm.visits and not any(each.said for each in firm.visits.values())


def test_a_visit_with_no_access_is_neither_done_nor_another_job(firm, north):
    firm.at("2027-01-11 08:02")
    firm.tap(north[0], "no-access")
    visit = firm.text("details", job=f"{north[0]} (no access)")
    assert "No access" in visit and not any(words in visit for words in ("Done", "Was at", "Promised"))
    assert "19 of 20 jobs" in firm.text("plan")


def test_a_phone_says_done_only_of_what_was_reported(firm, north):
    firm.at("2027-01-11 11:30")
    firm.edit(north[-1], Phone="01632 960999")
    assert f"{north[-1]} has a new phone" in firm.text("publish")
    firm.do("publish")
    page = firm.of(driver_page, "North").decode()
    assert "Under way" not in page and page.count(">Done<") == page.count('value="done">Done<')
