"""The files that the desk gives."""

from minlat.desk import links
from minlat.desk.desk import Desk
from minlat.desk.draft import draft_of
from minlat.desk.screens.rendering import Query
from minlat.desk.sheets import text_of
from minlat.errors import InputError
from minlat.io.answers import drivers
from minlat.io.answers.csv import guarded_csv
from minlat.io.answers.names import VEHICLE
from minlat.io.write import WITH_VIOLATIONS, WRITERS, check_format, content_of
from minlat.model.answer import Answer
from minlat.views.customers import customer_rows

FORMATS = {
    ".xlsx": "Workbook",
    ".html": "Page, to print or to send",
    ".csv": "Table of stops",
    ".customers.csv": "Customers' windows",
    ".png": "Picture",
    ".svg": "Drawing",
    ".gpx": "GPX, for a navigator",
    ".geojson": "GeoJSON",
    ".json": "JSON",
    ".vroom.json": "JSON, as VROOM's",
    ".sol": "CVRPLIB solution",
    ".tour": "TSPLIB tour",
}


def formats_for(result: Answer, *, is_published: bool) -> dict[str, str]:
    """A draft that breaks a rule goes only into those that can show it."""
    is_sound = is_published or not result.violations
    return {each: words for each, words in FORMATS.items() if is_sound or each in WITH_VIOLATIONS}


def output(desk: Desk, name: str, query: Query) -> bytes:
    """`name` is jobs.csv, team.csv, links.csv, or plan with an extension."""
    stem, dot, extension = name.partition(".")
    if name in ("jobs.csv", "team.csv"):
        sheet = desk.own("jobs" if stem == "jobs" else "team")
        return guarded_csv([sheet.headings, *(map(text_of, row.cells) for row in sheet.rows)])
    if name == "links.csv" and desk.head.published:
        own = {job: each.path for job, each in links.latest(desk.store, "customer").items() if each.is_live(desk.now)}
        headings, *rows = customer_rows(desk.result(desk.head.published, has_roads=False))
        linked = ([*row, desk.site.address + own[str(row[0])]] for row in rows if str(row[0]) in own)
        return guarded_csv([[*headings, "link"], *linked])
    if stem != "plan" or (extension := dot + extension) not in WRITERS:
        raise InputError("there is no such file.")
    earlier, vehicle = query.get("earlier"), query.get("vehicle")
    result = desk.result(earlier, has_roads=True) if earlier else draft_of(desk, desk.state).result
    if result.violations and not earlier and (vehicle is not None or extension not in WITH_VIOLATIONS):
        raise InputError("this plan breaks a rule, which that file could not show.")
    check_format(f"{'plan' if vehicle is None else VEHICLE}{extension}", result.problem)
    return content_of(result, extension) if vehicle is None else drivers.content_for(result, vehicle, extension)
