"""The screens Import, Jobs and Team, and their dialogs."""

import re
from contextlib import suppress
from itertools import islice
from typing import Any

import numpy as np

from minlat.desk import example
from minlat.desk.actions.editing import key_of, unused_id
from minlat.desk.actions.importing import done_but_open, merge_of
from minlat.desk.desk import Desk
from minlat.desk.screens.doubts import doubts_of
from minlat.desk.screens.rendering import PER_PAGE, SHAPE, Query, Values, matcher, number_in, page_of
from minlat.desk.screens.roles import HINTS, LABELS, MORE_COLUMNS
from minlat.desk.sheets import TITLES, Sheet, Which, text_of
from minlat.desk.survey import Survey, survey_of
from minlat.errors import InputError
from minlat.geo import plane
from minlat.io.roads import network
from minlat.io.tables.coordinates import place_in
from minlat.views.map_frame import map_stretch
from minlat.views.page_map import Frame
from minlat.views.tracks import CREDIT

SAMPLES = 3
CLOSE = 500  # metres from the middle of a map on which single houses can be told apart, to its edge
_TABLES: dict[Which, str] = {"jobs": "stops", "team": "fleet"}


def _survey(desk: Desk) -> Survey | None:
    return survey_of(desk, desk.state) if desk.state.jobs else None


def importing(desk: Desk, _: Query) -> Values:
    state, survey, merge, obstacle = desk.state, _survey(desk), None, ""
    if state.incoming:
        try:
            merge = merge_of(desk)
        except InputError as error:
            obstacle = str(error)
    problem = survey.problem if survey and state.team else None
    explained = problem.details.account_in_sentences() if problem else ()
    return doubts_of(survey.questions if survey else (), survey.fault if survey else "") | {
        "survey": survey,
        "sheets": {which: desk.own(which) if getattr(state, which) else None for which in TITLES},
        "columns": {which: _columns(desk, survey, which) for which in TITLES if getattr(state, which)},
        "labels": LABELS,
        "incoming": desk.sheet(state.incoming) if state.incoming else None,
        "merge": merge,
        "obstacle": obstacle,
        "repeated": done_but_open(desk) if state.incoming else [],
        "problem": problem,
        "notes": [each for each in problem.notes if each not in explained and not _is_of_survey(desk, each)]
        if problem
        else [],
        "why_no_roads": network.why_missing() if desk.map and not desk.routers else "",
    }


def _is_of_survey(desk: Desk, note: str) -> bool:
    """Plans go by road, though the sheets are surveyed by straight lines."""
    return bool(desk.routers) and not desk.state.preferences.speed and note.endswith("km/h.")


def _columns(desk: Desk, survey: Survey | None, which: Which) -> list[Values]:
    sheet, roles = desk.own(which), survey.roles(_TABLES[which]) if survey else {}
    asked = {name for each in (survey.questions if survey else ()) for name in each.columns}
    return [
        {
            "heading": heading,
            "samples": list(islice(dict.fromkeys(text[:40] for text in sheet.texts(heading) if text), SAMPLES)),
            "uses": roles.get(heading, []),
            "is_asked": heading in asked,
        }
        for heading in sheet.headings
    ]


def jobs(desk: Desk, query: Query) -> Values:
    return _grid(desk, query, "jobs")


def team(desk: Desk, query: Query) -> Values:
    return _grid(desk, query, "team")


def _grid(desk: Desk, query: Query, which: Which) -> Values:
    sheet, survey, matches, line = desk.own(which), _survey(desk), matcher(query.get("q", "")), number_in(query, "line")
    rows = [row for row in sheet.rows if not query.get("q") or matches(" | ".join(map(text_of, row.cells)))]
    marked = next((at for at, row in enumerate(rows) if row.line == line), 0)
    roles, skipped = (
        survey.roles(_TABLES[which]) if survey else {},
        survey.problem.details.skipped if survey and survey.problem else (),
    )
    return doubts_of(survey.questions if survey else (), survey.fault if survey else "") | {
        "which": which,
        "sheet": sheet,
        "key": sheet.column(key_of(desk, which)),
        "page": page_of(rows, number_in(query, "page", marked // PER_PAGE + 1)),
        "line": line,
        "text_of": text_of,
        "widths": [min(max(map(len, [name, *sheet.texts(name)[:200]])), 22) for name in sheet.headings],
        "roles": {name: ", ".join(LABELS[which].get(use.role, use.role) for use in own) for name, own in roles.items()},
        "skipped": {each.place: each.reason for each in skipped},
        "done": {each.job for each in desk.reports(desk.state) if each.status == "done" and which == "jobs"},
        "more_columns": [name for name in MORE_COLUMNS[which] if name not in sheet.headings],
    }


def row(desk: Desk, query: Query) -> Values:
    """The dialog for a new row, or for that of a job."""
    which: Which = "team" if query.get("which") == "team" else "jobs"
    sheet, key, survey = desk.own(which), key_of(desk, which), _survey(desk)
    found = [each for each, name in zip(sheet.rows, sheet.texts(key), strict=True) if name == query.get("job")]
    if "job" in query and not found:
        raise InputError(f"{query['job']} has no row of its own. Look for it under Jobs.")
    cells = dict(zip(sheet.headings, map(text_of, found[0].cells), strict=True)) if found else {}
    if not found:
        cells = {key: unused_id(desk)} if which == "jobs" else {"Shift": HINTS["Shift"]}
    roles, axes = survey.roles(_TABLES[which]) if survey else {}, _axes(sheet, survey, which)
    private = {name for name, own in roles.items() if all(use.role == "private" for use in own)}
    return {
        "which": which,
        "key": key,
        "line": found[0].line if found else None,
        "cells": cells,
        "headings": [name for name in sheet.headings if name not in private],
        "others": [name for name in sheet.headings if name in private],
        "samples": {name: list(islice(dict.fromkeys(filter(None, sheet.texts(name))), 13)) for name in sheet.headings},
        "hints": HINTS,
        "needed": {name for name, own in roles.items() if any(use.role == "service" for use in own)},
        "axes": axes,
        "picker": _picker(desk, survey, []) if axes else None,
    }


def _axes(sheet: Sheet, survey: Survey | None, which: Which) -> list[str]:
    """The headings of a row's own latitude and longitude, or none."""
    roles = survey.roles(_TABLES[which]) if survey else {}

    def heading(axis: str) -> str | None:
        own = (name for name, uses in roles.items() if uses[0].role in (axis, f"home_{axis}", f"start_{axis}"))
        return next(own, None) or next(
            (name for name in sheet.headings if re.search(rf"(?i)\b{axis}\w*tude", name)), None
        )

    found = [name for name in map(heading, ("lat", "lon")) if name]
    return found if len(found) == 2 else []


def place(desk: Desk, query: Query) -> Values:
    """The dialog in which an address is put on the map."""
    survey, address = _survey(desk), query.get("address", "")
    doubts = (each for question in (survey.questions if survey else ()) for each in question.rows)
    doubt = next((each for each in doubts if each.address == address), None)
    candidates, near = doubt.candidates if doubt else (), place_in(query.get("near")) or desk.state.places.get(address)
    points = [near[::-1]] if near else [] if "whole" in query else [(each.lon, each.lat) for each in candidates]
    return {"address": address, "doubt": doubt, "candidates": candidates, "near": near, "is_close": bool(points)} | {
        "picker": _picker(desk, survey, points)
    }


def _picker(desk: Desk, survey: Survey | None, points: list[Any]) -> Values | None:
    """A map to choose a point on: close round those points, or else of all that is known."""
    known = np.zeros((0, 2))
    if survey and survey.problem and survey.problem.positions is not None:
        known = survey.problem.positions[(survey.problem.positions != 1).any(axis=1)]  # the stand-in for no place
    elif desk.state.jobs:
        known = _typed_places(desk.own("jobs"), survey)
    shown = np.array(points).reshape(-1, 2) if points else known
    if not points and len(np.unique(known, axis=0)) < 5 and desk.shapes is not None:
        shown = np.vstack([known, example.busiest_part(desk.shapes)])
    if not len(shown):
        return None
    margin = CLOSE / plane.scale_at(shown[0, 1])
    frame = Frame(np.vstack([shown - margin, shown + margin]), map_stretch(shown, True), True, SHAPE)
    streets, (low, high) = frame.streets(desk.shapes), frame.bounds
    return {
        "frame": frame,
        "streets": streets,
        "credit": CREDIT * bool(streets),
        "known": known[((known > low) & (known < high)).all(axis=1)][:2000],
        "bounds": [*low.tolist(), *high.tolist()],
    }


def _typed_places(sheet: Sheet, survey: Survey | None) -> np.ndarray:
    found = []
    for pair in zip(*map(sheet.texts, _axes(sheet, survey, "jobs")), strict=True):
        with suppress(InputError):
            found += [each[::-1] for each in [place_in(", ".join(pair))] if each]
    return np.array(found).reshape(-1, 2)
