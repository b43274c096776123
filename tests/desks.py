"""A desk with no service round it, whose clock the test sets."""

import datetime
import json
import re
import warnings
from contextlib import contextmanager
from html import unescape
from itertools import count

import minlat
from minlat.desk import searching, store, visits
from minlat.desk.actions.every import perform
from minlat.desk.desk import Desk, Site, zero_of
from minlat.desk.draft import draft_of
from minlat.desk.live import board_of
from minlat.desk.screens.every import shown
from minlat.desk.survey import survey_of
from minlat.io.text import Upload
from minlat.spelling import spelt_as
from minlat.web.desk.clerk import take_file

TEAM = """Technician,Home latitude,Home longitude,Shift,Days,Skills
North,52.23,0.14,8:00-17:00,Mon-Fri,Gas; Wiring
South,52.17,0.12,8:00-16:00,Mon-Fri,Gas
"""
_taps = count(10**8)


def jobs_sheet(number=12, minutes=60):
    """Every fourth needs wiring, which only North has."""
    rows = (
        f"J{k},Customer {k},{52.17 + k * 37 % 60 / 1000:.3f},{0.1 + k * 53 % 70 / 1000:.3f},{minutes},"
        f"{'Gas' if k % 4 else 'Wiring'},01632 960{k:03},Secret {k}"
        for k in range(1, number + 1)
    )
    return "\n".join(["Job,Customer,Latitude,Longitude,Duration (min),Skill,Phone,Billing reference", *rows])


def seconds(text):
    return int(datetime.datetime.fromisoformat(text).replace(tzinfo=datetime.UTC).timestamp())


class Firm:
    """It begins early on Monday 11 January 2027."""

    def __init__(self, folder, now="2027-01-11 07:00", **routers):
        self.site, self.now = Site(folder, routers, "http://localhost", True), seconds(now)

    def at(self, now):
        self.now = seconds(now)

    @contextmanager
    def desk(self):
        ignoring = warnings.catch_warnings(action="ignore", category=minlat.MinlatWarning)
        with store.opened(self.site.folder) as opened, spelt_as("words"), ignoring:
            yield Desk(self.site, opened, self.now)

    def of(self, function, *arguments):
        with self.desk() as desk:
            return function(desk, *arguments)

    def do(self, action, version=None, /, **fields):
        with self.desk() as desk:
            return perform(desk, action, json.dumps(fields).encode(), desk.head.version if version is None else version)

    def drop(self, which, content, name="sheet.csv", choices=()):
        data = content.encode() if isinstance(content, str) else content
        return self.of(take_file, which, Upload(name, data), json.dumps(choices), "UTC")

    def set(self, **preferences):
        for name, value in preferences.items():
            self.do("prefer", name=name, value=value if isinstance(value, bool) else str(value))

    def loaded(self, jobs=None, team=TEAM, **preferences):
        self.drop("jobs", jobs or jobs_sheet())
        self.drop("team", team)
        self.set(**{"first_day": "2027-01-11", "days": 2} | preferences)
        return self

    def edit(self, job, which="jobs", **cells):
        sheet = self.of(Desk.own, which)
        at = sheet.texts(sheet.headings[0]).index(job)
        was = {heading: sheet.texts(heading)[at] for heading in cells}
        self.do("edit_row", which=which, line=sheet.rows[at].line, name=job, cells=cells, was=was)

    def answer(self, question, label):
        (choice,) = (each for each in question.choices if each.label.startswith(label))
        self.do("answer", about=question.evidence, said=choice.label, options=choice.options)

    def plan(self, *, is_proposal=False):
        with self.desk() as desk:
            search = searching.search_for(desk, is_proposal=is_proposal)
            plans = minlat.trade(search.problem, search.options["extra_waits"], iterations=300, workers=1)
            return searching.take(desk, search.finish(plans), search.at, search.trouble, search.is_example)

    def published(self):
        self.plan()
        self.do("publish")
        return self

    def tap(self, job, status, ago=0, tap=None):
        with self.desk() as desk:
            (visit,) = (each for each in desk.visits if each.job == job)
            given = visits.Tap(tap or str(next(_taps)), job, visit.day, status, ago)
            return visits.take_tap(desk.store, visit.vehicle, given, self.now)

    def html(self, name, **query):
        return self.of(shown, name, query).decode()

    def text(self, name, **query):
        return " ".join(unescape(re.sub("<[^>]*>", " ", re.sub("</?(bdi|b)>", "", self.html(name, **query)))).split())

    @property
    def state(self):
        return self.of(lambda desk: desk.state)

    @property
    def survey(self):
        return self.of(lambda desk: survey_of(desk, desk.state))

    @property
    def result(self):
        return self.of(lambda desk: draft_of(desk, desk.state).result)

    @property
    def board(self):
        return self.of(board_of)

    @property
    def visits(self):
        """Of the published plan, by job."""
        return {each.job: each for each in self.of(lambda desk: desk.visits)}

    def routes(self):
        """Of the draft, by vehicle and day of the month."""
        return {(route.vehicle, route.date.day): route.stops for route in self.result.routes if route.stops}

    def starts(self):
        """By job, in seconds since 1970."""
        result = self.result
        pairs = (pair for route in result.routes for pair in zip(route.stops, route.starts, strict=True))
        return {job: zero_of(result.problem.clock) + start for job, start in pairs}
