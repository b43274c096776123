"""Merge a new export into the jobs, by id. What was typed at the desk stays, unless the export changed that too."""

from collections import Counter
from typing import NamedTuple

import msgspec

from minlat.desk.sheets import Cell, Row, Sheet, text_of
from minlat.errors import InputError
from minlat.io.tables.cells import quoted
from minlat.io.tables.roles import heading_like


class Difference(NamedTuple):
    job: str
    heading: str
    old: str
    new: str
    was_typed: bool  # at the desk


class Merge(NamedTuple):
    jobs: Sheet
    imported: Sheet  # for the next merge to compare with
    added: list[str]
    changed: list[Difference]
    gone: list[str]
    own: list[str]  # that were added at the desk, and stay
    deleted: list[str]  # at the desk, and unchanged in the export, so they stay away
    new_columns: list[str]
    lost_columns: list[str]


def merged(imported: Sheet, jobs: Sheet, incoming: Sheet, key: str, *, keeps_gone: bool = False) -> Merge:
    """`imported` is the export before. `key` is the heading of the ids."""
    incoming = _headed_like(jobs, incoming)
    if key not in incoming.headings:
        raise InputError(f"{incoming.name} has no column {quoted(key)}, by which its jobs would be matched.")
    for job, count in Counter(incoming.texts(key)).most_common(1):
        if count > 1:
            raise InputError(f"{incoming.name} has the {quoted(key)} {quoted(job)} in {count} rows.")
    base, ours, theirs = (_by_id(each, key) for each in (imported, jobs, incoming))
    lost = [name for name in jobs.headings if name in imported.headings and name not in incoming.headings]
    new = [name for name in incoming.headings if name not in jobs.headings]
    headings = (*(name for name in jobs.headings if keeps_gone or name not in lost), *new)
    changed, rows = list[Difference](), list[Row]()
    for job, (row, cells) in ours.items():
        if job in theirs:
            before = base[job][1] if job in base else {}
            news = {name: cell for name, cell in theirs[job][1].items() if _differs(cell, before.get(name))}
            news = {name: cell for name, cell in news.items() if _differs(cell, cells.get(name))}
            changed += (
                Difference(job, name, text_of(old), text_of(cell), old != "" and _differs(old, before.get(name)))
                for name, cell in news.items()
                if _differs(cell, old := cells.get(name, ""))
            )
            rows.append(_row(row.line, cells | news, headings, theirs[job][0].is_hidden))
        elif keeps_gone or job not in base:
            rows.append(_row(row.line, cells, headings, row.is_hidden))
    deleted = [job for job in theirs if job not in ours and job in base and _is_same(base[job][1], theirs[job][1])]
    added = [job for job in theirs if job not in ours and job not in deleted]
    rows += (_row(k, theirs[job][1], headings, theirs[job][0].is_hidden) for k, job in enumerate(added, jobs.next_line))
    unlisted = (cells for job, (_, cells) in base.items() if keeps_gone and job not in theirs)
    return Merge(
        msgspec.structs.replace(incoming, headings=headings, next_line=jobs.next_line).with_rows(rows),
        incoming.with_rows([*incoming.rows, *(_row(0, cells, incoming.headings, False) for cells in unlisted)]),
        added,
        changed,
        [job for job in ours if job not in theirs and job in base],
        [job for job in ours if job not in theirs and job not in base],
        deleted,
        new,
        lost,
    )


def _headed_like(jobs: Sheet, incoming: Sheet) -> Sheet:
    """A heading may have changed in its case or its punctuation."""
    spare = [name for name in jobs.headings if name not in incoming.headings]
    renamed = {heading_like(name, incoming.headings): name for name in spare}
    headings = tuple(name if name in jobs.headings else renamed.get(name, name) for name in incoming.headings)
    return msgspec.structs.replace(incoming, headings=headings)


def _by_id(sheet: Sheet, key: str) -> dict[str, tuple[Row, dict[str, Cell]]]:
    rows = ((row, dict(zip(sheet.headings, row.cells, strict=True))) for row in sheet.rows)
    return dict(zip(sheet.texts(key), rows, strict=True)) if key in sheet.headings else {}


def _row(line: int, cells: dict[str, Cell], headings: tuple[str, ...], is_hidden: bool) -> Row:
    return Row(line, tuple(cells.get(name, "") for name in headings), is_hidden)


def _differs(cell: Cell, other: Cell | None) -> bool:
    return other is None or text_of(cell) != text_of(other)


def _is_same(old: dict[str, Cell], new: dict[str, Cell]) -> bool:
    return not any(_differs(cell, old[name]) for name, cell in new.items() if name in old)
