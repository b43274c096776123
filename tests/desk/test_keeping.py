"""Earlier plans, outputs, links and backups."""

import csv
import io
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from desks import Firm, jobs_sheet

import minlat
from minlat.desk import backup, links, store
from minlat.desk.screens.every import SCREENS
from minlat.desk.screens.outputs import FORMATS, output
from minlat.desk.screens.phones import driver_page


def tokens(firm, kind):
    return {subject: link.token for subject, link in firm.of(lambda desk: links.latest(desk.store, kind)).items()}


def opens(firm, kind, token):
    return firm.of(lambda desk: links.subject_of(desk.store, kind, token, desk.now))


def saved(firm, path):
    path.write_bytes(firm.of(lambda desk: backup.backup_of(desk.store)))
    return path


def test_an_earlier_plan_gives_every_output_as_it_was(firm, tmp_path):
    firm.loaded().published().at("2027-01-11 10:00")
    firm.tap(firm.routes()["North", 11][0], "done")
    firm.plan()
    result, table = firm.result, firm.of(output, "plan.csv", {})
    firm.do("publish")
    plan = {"earlier": firm.of(lambda desk: desk.head.published)}
    firm.do("start_afresh")
    files = {extension: firm.of(output, f"plan{extension}", plan) for extension in FORMATS}
    assert files[".csv"] == table and b"Secret 1" in table and all(files.values())
    (tmp_path / "plan.json").write_bytes(files[".json"])
    assert minlat.read_answer(tmp_path / "plan.json").cost == result.cost and "North" in firm.text("plan", **plan)


def test_a_sheet_that_is_downloaded_runs_no_formula(firm):
    firm.loaded(jobs_sheet().replace("Customer 1,", "=1+1,")).published()
    rows = list(csv.DictReader(io.StringIO(firm.of(output, "links.csv", {}).decode())))
    assert {row["stop"]: row["link"].rpartition("/")[2] for row in rows} == tokens(firm, "customer")
    assert "'=1+1" in {row["name"] for row in rows} and b",'=1+1," in firm.of(output, "jobs.csv", {})


def test_links_last_through_publishing_and_end(firm):
    drivers, customers = tokens(firm.loaded().published(), "driver"), tokens(firm, "customer")
    firm.do("revoke_link", kind="driver", subject="South")
    firm.do("publish")
    assert tokens(firm, "driver") == drivers and [opens(firm, "driver", each) for each in drivers.values()] == [
        "North",
        None,
    ]
    firm.do("renew_link", kind="driver", subject="South")
    assert opens(firm, "driver", tokens(firm, "driver")["South"]) and not opens(firm, "driver", drivers["South"])
    firm.at("2027-01-14 12:00")
    assert opens(firm, "driver", drivers["North"]) and not any(
        opens(firm, "customer", each) for each in customers.values()
    )
    firm.at("2027-01-19 12:00")
    assert not opens(firm, "driver", drivers["North"])


def test_a_job_that_is_done_anew_gets_another_link(firm):
    old = tokens(firm.loaded().published(), "customer")
    firm.at("2027-01-11 07:10")
    firm.tap("J1", "done")
    firm.at("2027-01-11 07:20")
    firm.do("reopen", job="J1")
    firm.published()
    assert not opens(firm, "customer", old["J1"]) and opens(firm, "customer", old["J2"]) and not firm.visits["J1"].said


def test_a_backup_restores_everything_but_a_revoked_link(firm, tmp_path):
    firm.loaded().published().tap("J1", "done")
    before, link, file = (firm.state, firm.visits), tokens(firm, "driver"), saved(firm, tmp_path / "copy")
    firm.do("revoke_link", kind="driver", subject="South")
    firm.do("start_afresh")
    firm.of(backup.restore, file)
    assert (firm.state, firm.visits) == before and [opens(firm, "driver", each) for each in link.values()] == [
        "North",
        None,
    ]
    (replaced,) = tmp_path.glob("desk-before-*")
    firm.now += 5
    firm.of(backup.restore, shutil.copy(replaced, file))
    assert not firm.state.jobs and replaced.stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize(
    "damage",
    [
        b"",
        b"Job,Latitude\n" * 99,
        "CREATE TRIGGER t AFTER INSERT ON taps BEGIN SELECT 1; END",
        "DELETE FROM sheets",
        "DELETE FROM desk",
        "UPDATE revisions SET state = x'00'",
        "UPDATE visits SET start = 'soon'",
        "UPDATE plans SET first_day = 'Monday'",
        "PRAGMA user_version = 99",
    ],
)
def test_a_damaged_backup_changes_nothing(firm, tmp_path, damage):
    state, file = firm.loaded(jobs_sheet(2)).published().state, saved(firm, tmp_path / "copy")
    if isinstance(damage, bytes):
        file.write_bytes(damage)
    else:
        with closing(sqlite3.connect(file)) as db:
            db.executescript(damage)
    with pytest.raises(minlat.InputError, match="Nothing was changed"):
        firm.of(backup.restore, file)
    assert firm.state == state and len(firm.visits) == 2


def test_undo_goes_back_so_far_and_old_sheets_are_dropped(firm, monkeypatch):
    monkeypatch.setattr(store, "MOST_REVISIONS", 3)
    firm.loaded()
    for name in "abcdef":
        firm.edit("J1", Customer=name)
    for _ in range(3):
        firm.do("undo")
    with pytest.raises(minlat.InputError, match="nothing more can be undone"):
        firm.do("undo")
    assert "J1, c" in firm.text("details", job="J1") and firm.of(
        lambda desk: desk.store.one("SELECT count(*) FROM sheets")
    ) == (6,)


def test_the_first_format_opens(tmp_path):
    firm = Firm(tmp_path, "2027-01-11 10:30")
    firm.of(backup.restore, shutil.copy(Path(__file__).with_name("format-1.sqlite"), tmp_path / "copy"))
    assert not any("cannot be shown" in firm.text(name) for name in SCREENS)
    assert (len(firm.visits), firm.state.locked_jobs, firm.state.places) == (
        6,
        ("J6",),
        {"3 Mill Lane": (52.2003, 0.1391)},
    )
    assert firm.visits["J4"].said == "done" and b"Customer 4" in firm.of(driver_page, "North")
    assert "J4" in firm.starts() and firm.state.booked["J5"].window and "09:30" in firm.html("jobs")
