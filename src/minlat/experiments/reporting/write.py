"""Put a folder's report together: one page with no script and nothing to fetch, and the files beside it."""

import base64
import os
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from minlat.errors import InputError
from minlat.experiments.folder import path_of
from minlat.experiments.records import EQUAL_TIME, RUNS, read_records
from minlat.experiments.reporting.bests import bests_table
from minlat.experiments.reporting.bounds import bound_tables
from minlat.experiments.reporting.comparison import comparison_tables
from minlat.experiments.reporting.convergence import gap_gallery
from minlat.experiments.reporting.figures import Gallery
from minlat.experiments.reporting.folder import Files
from minlat.experiments.reporting.overview import missing_table, summary_table
from minlat.experiments.reporting.restarts import pattern_table, restart_gallery
from minlat.experiments.reporting.study import Study, algorithms_of, studies_of
from minlat.experiments.reporting.table import Table, as_csv, as_latex
from minlat.experiments.reporting.targets import target_gallery, target_table
from minlat.io.write import replace_file
from minlat.views.templates import filled

PAGE = "report.html"


class Section(NamedTuple):
    study: Study
    limits: list[str]  # in seconds; none unless every run had one
    missing: Table
    tables: list[Table]
    galleries: list[Gallery]


def write_report(folder: str | os.PathLike[str], *, baseline: str | None = None) -> Path:
    """Report on the runs that a bench stored in `folder`, and return the path of the page, its report.html.

    The tables, the figures and the routes of new best costs go into its subfolder `report`. Every algorithm is
    compared with `baseline`: by default gils if it took part, else the first.
    """
    place = path_of("the folder of runs", folder)
    records = read_records(place)
    if not records:
        raise InputError(f"{place / RUNS}: no run has finished yet. Run minlat bench first.")
    algorithms, files = algorithms_of(records, baseline), Files(place)
    sections = [_section(study, algorithms) for study in studies_of(records, algorithms, str(place / RUNS))]
    page = filled(
        "experiments/reporting/page.html",
        _filters(files),
        name=place.resolve().name,
        runs=len(records),
        cases=len({record.case for record in records}),
        versions=sorted({record.version for record in records}),
        processors=sorted({record.processor for record in records if record.processor}),
        days=sorted({record.date[:10] for record in records if record.date}),
        libraries=sorted({each for record in records for each in (record.versions or {}).items()}),
        unrecorded=sum(record.processor is None for record in records),
        algorithms=algorithms,
        bests=bests_table(records, place, files),
        published=any(record.published_best is not None for record in records),
        sections=sections,
    )
    files.save()
    replace_file(place / PAGE, page)
    return place / PAGE


def _section(study: Study, algorithms: list[str]) -> Section:
    tables = [summary_table(study), *bound_tables(study), *comparison_tables(study, algorithms[0])]
    if study.rule == EQUAL_TIME:  # the rest would repeat the first runs' section
        return Section(study, [], missing_table(study), tables, [])
    limits = {str(record.settings.get("time_limit") or "") for case in study.cases for record in case.records}
    tables += [target_table(study), pattern_table(study)]
    galleries = [gallery(study, algorithms) for gallery in (target_gallery, restart_gallery, gap_gallery)]
    return Section(study, [] if "" in limits else sorted(limits), missing_table(study), tables, galleries)


def _filters(files: Files) -> dict[str, Callable[..., object]]:
    """Whatever the page shows, it adds to `files` and links to."""
    return {
        "base64": lambda data: base64.b64encode(data).decode(),
        "table_files": lambda table: files.add(table.name, csv=as_csv(table), tex=as_latex(table)),
        "picture_files": lambda picture: files.add(picture.name, svg=picture.svg, png=picture.png),
    }
