"""Take in an export or the example, and merge the one with the jobs."""

from collections.abc import Iterable
from contextlib import suppress
from functools import reduce
from typing import Any

import msgspec

from minlat import limits
from minlat.desk import example, publishing
from minlat.desk.actions.registry import Outcome, Text, action
from minlat.desk.desk import Desk
from minlat.desk.merging import Merge, merged
from minlat.desk.sheets import Sheet, Which, sheet_of
from minlat.desk.state import Answered, Preferences, State
from minlat.desk.survey import survey_of
from minlat.errors import InputError
from minlat.io import sources
from minlat.io.options import ReadOptions
from minlat.io.read import tables_in
from minlat.io.tables import summaries
from minlat.io.tables.day import fleet_source
from minlat.io.tables.table import Table
from minlat.io.text import Upload
from minlat.model.clock import named_zone
from minlat.questions import combined, drafting
from minlat.views.wording import counted

NUMBERS = "Job number"  # the heading of the desk's own ids


def import_file(desk: Desk, which: Which, file: Upload, choices: list[Answered], zone: str) -> Outcome:
    """`choices` answer what was asked of this very file. Those that may hold for the next one are kept."""
    earlier = () if desk.state.is_example else desk.state.answers
    options: dict[str, Any] = reduce(combined, (each.options for each in (*earlier, *choices)), {})
    sheets = _sheets_in(which, file, options)
    with desk.store.writing():
        if desk.state.is_example:
            _clear(desk, "leaving the example")
        state, kept = desk.state, [each for each in choices if each.options.keys() == {"answers"}]
        fields: dict[str, Any] = {"answers": (*state.answers, *kept), "preferences": in_zone(state.preferences, zone)}
        fields |= {"team": sheets["team"]} if "team" in sheets else {}
        if "jobs" in sheets:
            fields |= {"incoming": sheets["jobs"]} if state.jobs else _replacing(desk, sheets["jobs"], ())
        desk.change(f"importing {file.name}", **fields)
    return Outcome(f"{file.name} has {counted(len(sheets[which].rows), 'row')}.")


def _sheets_in(which: Which, file: Upload, given: dict[str, Any]) -> dict[Which, Sheet]:
    team: Table | None
    with drafting(given.get("answers")):
        if which == "team":
            content = sources.parsed(*(loaded := sources.load(file, None, "fleet's ")))
            jobs, team = None, fleet_source.from_content(content, loaded[1], is_shared=False, stops_sheet=None).table
        else:
            jobs, team = tables_in(file, ReadOptions(sheet=given.get("sheet"), answers=given.get("answers"), places=[]))
            if not isinstance(jobs, Table):
                raise InputError(f"{file.name} has travel times, and no jobs. The desk takes a row for each job.")
            limits.check_lowered(len(jobs.lines))
        tables: dict[Which, Any] = {"jobs": jobs, "team": team}
        found = {name: summaries.without_them(each, is_fleet=name == "team") for name, each in tables.items() if each}
    return {name: sheet_of(each, file.name) for name, each in found.items()}


def in_zone(preferences: Preferences, zone: str) -> Preferences:
    """The browser's, until one is set. The service's own clock may be another's."""
    with suppress(InputError):
        return msgspec.structs.replace(preferences, zone=preferences.zone or named_zone(zone).key)
    return preferences


def merge_of(desk: Desk, *, keeps_gone: bool = False) -> Merge:
    state = desk.state
    if not state.incoming:
        raise InputError("there is no export to merge.")
    if state.next_number or (key := survey_of(desk, state).key) is None:
        raise InputError("the jobs have no ids of their own, by which they would be matched.")
    jobs = desk.sheet(state.jobs)
    imported = desk.sheet(state.imported) if state.imported else Sheet("", ())
    return merged(imported, jobs, desk.sheet(state.incoming), key, keeps_gone=keeps_gone)


def done_but_open(desk: Desk) -> list[str]:
    """The jobs that a driver has done, and that the new export still has as if they were to do."""
    state = msgspec.structs.replace(desk.state, jobs=desk.state.incoming)
    if not (done := {each.job for each in desk.reports(state) if each.status == "done"}) or state.next_number:
        return []
    survey = survey_of(desk, state)
    listed = (
        map(str, survey.problem.ids)
        if survey.problem
        else desk.sheet(state.jobs).texts(survey.key)
        if survey.key
        else ()
    )
    return [job for job in listed if job in done]


@action()
def merge(desk: Desk, keeps_gone: bool = False, again: bool = False) -> Outcome:
    """With `again`, the jobs that are done but open in the export are to be done anew."""
    found = merge_of(desk, keeps_gone=keeps_gone)
    limits.check_lowered(len(found.jobs.rows))
    repeated = set(done_but_open(desk))
    reopened = reopening(desk, [*(job for job in found.added if job not in repeated), *(repeated if again else ())])
    desk.change("merging the export", jobs=found.jobs, imported=found.imported, incoming="", reopened=reopened)
    gone = 0 if keeps_gone else len(found.gone)
    return Outcome(
        f"Merged: {counted(len(found.added), 'new job')}, {counted(len(found.changed), 'change')}, {gone:,} removed."
    )


@action()
def replace_jobs(desk: Desk, keeps_gone: bool = False, again: bool = False) -> Outcome:
    """It shares its form with `merge`."""
    if not desk.state.incoming:
        raise InputError("there is no export to take.")
    fields = _replacing(desk, desk.sheet(desk.state.incoming), done_but_open(desk) if again else ())
    desk.change("replacing the jobs", incoming="", **fields)
    return Outcome("The jobs are replaced.")


def _replacing(desk: Desk, jobs: Sheet, again: Iterable[str]) -> dict[str, Any]:
    fields = numbered(desk.state, jobs) if desk.state.next_number else {"jobs": jobs}
    return fields | {"imported": fields["jobs"], "reopened": reopening(desk, again)}


def numbered(state: State, jobs: Sheet) -> dict[str, Any]:
    """No number is used twice, so none can stand for another customer's job."""
    first = state.next_number or 1
    if NUMBERS in jobs.headings:
        return {"jobs": jobs, "next_number": 0}
    numbers = range(first, first + len(jobs.rows))
    return {"jobs": jobs.with_column(NUMBERS, map("J-{}".format, numbers), 0), "next_number": numbers.stop}


def reopening(desk: Desk, jobs: Iterable[str]) -> dict[str, int]:
    """The state's `reopened`, with those of these jobs that anything has been said of."""
    said = {each.job for each in desk.reports(desk.state)}
    return desk.state.reopened | dict.fromkeys(said.intersection(jobs), desk.now)


@action()
def discard_export(desk: Desk) -> None:
    desk.change("discarding the export", incoming="")


@action()
def load_example(desk: Desk, zone: Text = "") -> Outcome:
    if desk.state.jobs or desk.state.team:
        raise InputError("the example is for an empty desk.")
    desk.state = msgspec.structs.replace(desk.state, preferences=in_zone(Preferences(), zone))
    jobs, team = example.example(now := desk.local(desk.now), desk.shapes)
    preferences = Preferences(
        example.first_day(now), days=example.DAYS, zone=desk.state.preferences.zone, firm="Example Repairs"
    )
    desk.change("loading the example", jobs=jobs, imported=jobs, team=team, preferences=preferences, is_example=True)
    return Outcome(screen="plan", searches=True)


@action(is_of_routes=True)
def start_afresh(desk: Desk) -> Outcome:
    with desk.store.writing():
        _clear(desk, "clearing the desk")
    return Outcome("The desk is empty.", "import")


def _clear(desk: Desk, label: str) -> None:
    """Every link ends, and nothing that was reported counts for the next jobs. The example leaves no history."""
    publishing.withdraw(desk)
    for statement in (
        "UPDATE links SET expires = 0, subject = ''",
        "UPDATE visits SET is_void = 1",
        "DELETE FROM visits WHERE is_example",
        "DELETE FROM plans WHERE is_example",
    ):
        desk.store.db.execute(statement)
    desk.change(label, **msgspec.structs.asdict(State()))
