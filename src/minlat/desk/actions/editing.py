"""Change the sheets in place."""

from itertools import count, repeat
from urllib.parse import urlencode

from minlat import limits
from minlat.desk.actions.importing import in_zone, reopening
from minlat.desk.actions.registry import Outcome, Text, action
from minlat.desk.desk import Desk
from minlat.desk.sheets import Row, Sheet, Which, text_of
from minlat.desk.store import Stale
from minlat.desk.survey import survey_of
from minlat.errors import InputError
from minlat.io.tables.cells import quoted
from minlat.io.tables.roles import heading_like


def key_of(desk: Desk, which: Which) -> str:
    """The heading by which its rows are known."""
    found = survey_of(desk, desk.state).key if which == "jobs" and desk.state.jobs else None
    return found or desk.own(which).headings[0]


def unused_id(desk: Desk) -> str:
    taken = set(desk.own("jobs").texts(key_of(desk, "jobs")))
    ids = (f"NEW-{number}" for number in count(1))
    return next(
        job for job in ids if job not in taken and not desk.store.one("SELECT 1 FROM visits WHERE job = ?", job)
    )


@action(overwrites=False)
def edit_row(desk: Desk, which: Which, line: int, name: Text, cells: dict[str, Text], was: dict[str, Text]) -> None:
    """It goes through if the row still has that `name`, and each cell that it changes is as it `was`."""
    sheet, key = desk.own(which), key_of(desk, which)
    row, changes = (
        sheet.row(line),
        {heading: text.strip() for heading, text in cells.items() if text != was.get(heading)},
    )
    old = {heading: _as_field(text_of(row.cells[sheet.column(heading)])) for heading in (key, *changes)}
    if old[key] != _as_field(name) or any(old[heading] != _as_field(was.get(heading, "")) for heading in changes):
        raise Stale
    if not changes:
        return
    if which == "jobs" and key in changes:
        _check_id(sheet, key, changes[key])
    new = Row(line, tuple(map(changes.get, sheet.headings, row.cells)), row.is_hidden)
    edited = sheet.with_rows(new if each is row else each for each in sheet.rows)
    desk.change(f"editing {name or f'row {line}'}", **{which: edited})


@action(overwrites=False)
def add_row(desk: Desk, which: Which, cells: dict[str, Text], offers: bool = False, zone: Text = "") -> Outcome:
    """With `offers`, its appointment slots are shown next."""
    sheet, key, fields = desk.own(which), key_of(desk, which), {}
    if cells.keys() - set(sheet.headings):
        raise Stale
    if not (name := cells.get(key, "").strip()):
        raise InputError(f"fill in {quoted(key)}.")
    limits.check_lowered(len(sheet.rows) + 1)
    if which == "jobs":
        _check_id(sheet, key, name)
        fields = {"reopened": reopening(desk, [name])}
    row = Row(sheet.next_line, tuple(cells.get(heading, "").strip() for heading in sheet.headings))
    preferences = in_zone(desk.state.preferences, zone)
    desk.change(f"adding {name}", preferences=preferences, **fields, **{which: sheet.with_rows([*sheet.rows, row])})
    return Outcome(f"{name} is added.", dialog=f"slots?{urlencode({'job': name})}" * offers)


@action()
def delete_row(desk: Desk, which: Which, line: int) -> Outcome:
    sheet = desk.own(which)
    name = text_of(sheet.row(line).cells[sheet.column(key_of(desk, which))]) or f"row {line}"
    left = sheet.with_rows(row for row in sheet.rows if row.line != line)
    desk.change(f"deleting {name}", **{which: left if left.rows else ""})
    return Outcome(f"{name} is deleted.")


@action(overwrites=False)
def add_column(desk: Desk, which: Which, heading: Text) -> Outcome:
    sheet, heading = desk.own(which), " ".join(heading.split())
    if not heading or heading_like(heading, sheet.headings):
        raise InputError("give it a heading that no other column has.")
    if not sheet.rows:
        raise InputError("add a row first.")
    desk.change(f"adding the column {heading}", **{which: sheet.with_column(heading, repeat(""))})
    return Outcome(f"The column {heading} is added, as the last.")


@action()
def reopen(desk: Desk, job: Text) -> Outcome:
    desk.change(f"reopening {job}", reopened=reopening(desk, [job]))
    return Outcome(f"{job} is to do again.")


def _check_id(sheet: Sheet, key: str, name: str) -> None:
    if not name or name in sheet.texts(key):
        raise InputError(f"each job needs a {quoted(key)} of its own" + f", and {name} is taken" * bool(name) + ".")


def _as_field(text: str) -> str:
    """A browser's field drops line breaks."""
    return text.replace("\r", "").replace("\n", "")
