"""Who gets to the desk, and what a link opens."""

import re
import sys
from unittest.mock import Mock

import pytest
from bench_samples import wait_until
from dispatchers import Dispatcher, Visitor
from playwright.sync_api import expect
from services import KEY

from minlat.desk.screens.every import PARTS, SCREENS
from minlat.web.desk.routes import dispatchers

MARKED = {"X-Desk-Version": "0"}


def routes():
    """All of the dispatcher's, each with every name that it takes."""
    names = {"name": [*SCREENS, *PARTS, "undo", "plan.csv"], "kind": ["stop"], "what": ["jobs", "map", "backup"]}
    for route in dispatchers(Mock(), Mock(), Mock()).routes:
        for name in names[found[1]] if (found := re.search("{(.*)}", route.path)) else [""]:
            yield *route.methods, re.sub("{.*}", name, route.path)


def test_a_link_opens_its_own_page_and_nothing_else(planned, phone, office):
    own = planned.routes()
    planned.publish()
    mine, other = own["North"][0], own["South"][0]
    links = planned.link("driver", "North"), planned.link("customer", mine)
    driver, customer = map(phone, links)
    for visitor, jobs in ((driver, own["North"]), (customer, [mine])):
        source = visitor.page.content() + office.stranger.get(f"{links[0]}/taps").text * (visitor is driver)
        assert set(re.findall(r"\bJ\d+\b", source)) == set(jobs) and "Secret" not in source and "South" not in source
        assert not visitor.context.cookies()
    assert not re.search(r"North|52\.|01632|Customer \d", customer.page.content())

    tokens = [link.rpartition("/")[2] for link in links]
    for token in ("", *tokens):
        for method, path in (*routes(), ("GET", "/api/plans"), ("GET", "/openapi.json")):
            headers = MARKED | {"Authorization": token, "Cookie": f"minlat-{office.url.rpartition(':')[2]}={token}"}
            assert office.stranger.request(method, path, headers=headers).status_code == 401, path
        assert office.stranger.post("/desk/sign-in", content=token).status_code == 401
    wrong = (
        f"/customer/{tokens[0]}",
        f"/driver/{tokens[1]}",
        f"/driver/{tokens[1]}/taps",
        links[0][:-1],
        "/static/..%2fstore.py",
    )
    assert {office.stranger.get(path).status_code for path in wrong} == {404}
    tap = {"id": "a tap of another's job", "job": other, "day": "2027-01-11", "status": "done"}
    assert office.stranger.post(f"{links[0]}/taps", json=tap).status_code == 409
    assert office.stranger.post(f"{links[1]}/taps", json=tap | {"job": mine}).status_code == 404

    planned.open("links")
    planned.press("Revoke", "#driver-links")
    office.set_clock("2027-01-14 12:00")
    for visitor in (driver, customer):
        visitor.page.reload()
        expect(visitor.page.locator("main")).to_contain_text("This link does not work any more")
    assert not any(secret in office.log.read_text() for secret in (*tokens, "Customer", KEY))


def test_another_site_cannot_use_the_dispatchers_cookie(desk, office):
    (cookie,) = desk.context.cookies()
    assert (cookie["httpOnly"], cookie["sameSite"], cookie["path"]) == (True, "Strict", "/desk")
    signed = {"Cookie": f"{cookie['name']}={cookie['value']}"}

    def status(method, path, **headers):
        return office.stranger.request(method, path, headers=signed | headers).status_code

    assert (status("GET", "/desk/pulse"), status("GET", "/api/plans")) == (200, 401)
    for path in (path for method, path in routes() if method == "POST"):
        assert status("POST", path) == status("POST", path, Origin="http://127.0.0.1:1", **MARKED) == 403
    assert "script-src 'self';" in office.stranger.get("/desk/sign-in").headers["Content-Security-Policy"]
    office.set_clock("2027-01-26 00:00")
    assert status("GET", "/desk/pulse") == 401
    office.set_clock("2027-01-11 06:00")
    desk.open("import")
    desk.page.get_by_text("Sign out").click()
    desk.page.wait_for_url("**/sign-in")
    assert status("GET", "/desk/pulse") == 401


@pytest.mark.skipif(sys.platform == "win32", reason="the browser is a shell script")
def test_the_browser_that_it_opens_is_signed_in_and_all_outlasts_a_kill(serve, browser, tmp_path):
    (opener := tmp_path / "opener").write_text('#!/bin/sh\necho "$1" > opened\n')
    opener.chmod(0o700)
    service = serve("--public-url", "https://plans.example", now="2027-01-11 06:00", BROWSER=str(opener))
    address = wait_until(lambda: (tmp_path / "opened").exists() and (tmp_path / "opened").read_text().strip())
    (first := Visitor(browser, service)).page.goto(address)
    first.page.wait_for_url("**/import")
    assert (
        KEY not in address
        and service.stranger.post("/desk/sign-in", content=address.partition("#")[2]).status_code == 401
    )
    first.close()

    desk = Dispatcher(browser, service)
    desk.page.get_by_text("Start from an example").click()
    desk.planned()
    routes = desk.routes()
    desk.publish()
    link = desk.page.locator("[data-copy]").first.get_attribute("data-copy")
    desk.close()
    service.kill()
    desk = Dispatcher(browser, service := serve(now="2027-01-11 06:30"))
    assert desk.routes() == routes and link.startswith("https://plans.example/driver/")
    assert routes["North van"][0] in service.stranger.get(link.removeprefix("https://plans.example")).text
    desk.open("links")
    expect(desk.page.locator("#address")).to_contain_text("--host")
    desk.close()
