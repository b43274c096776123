"""What only a browser can show: dragging, keys, two tabs, a phone with no signal, and text that stays text."""

import csv
import io

from desks import TEAM, jobs_sheet
from dispatchers import Dispatcher
from playwright.sync_api import expect

HOSTILE = "<img src=x onerror=alert(1)>'\"&{{7*7}}</script>"


def test_a_job_is_dragged_or_moved_by_keys(planned):
    desk, page, before = planned, planned.page, planned.routes()
    assert "without the skill 'wiring'" in desk.hold("J4", desk.lane("South").locator(".track"), 0.01)
    page.keyboard.press("Escape")
    desk.release()
    assert desk.routes() == before
    desk.hold("J4", desk.lane("South").locator(".track"), 0.01)
    desk.release()
    assert desk.routes()["South"] == ["J4", *before["South"]]
    expect(page.locator("#violations")).to_contain_text("wiring")
    page.keyboard.press("Control+z")
    desk.settle()
    assert desk.routes() == before

    first, second, *rest = before["North"]
    desk.bar(first).focus()
    for key in ("m", "ArrowRight", "Enter"):
        page.keyboard.press(key)
    desk.settle()
    assert desk.routes()["North"] == [second, first, *rest]
    expect(desk.bar(first)).to_be_focused()
    assert "Tue 12 Jan" in desk.hold("J4", page.locator("#days a").nth(1))
    desk.release()
    page.reload()
    assert desk.routes() == {"North": ["J4"], "South": []}

    page.fill("#find", "customer 7")
    page.locator("#found a").first.click()
    expect(page.locator(".pin.chosen")).to_have_attribute("data-name", "J7")
    desk.press("Lock")
    expect(desk.bar("J7").locator(".icon")).to_be_visible()
    desk.press("Offer slots")
    desk.press("Book")
    expect(page.locator(".toast")).to_contain_text("J7 is booked for")


def test_a_search_can_be_stopped_and_two_tabs_cannot_overwrite_each_other(desk, browser, visitors):
    for what, content in (("jobs", jobs_sheet(40)), ("team", TEAM)):
        desk.drop(what, "sheet.csv", content.encode())
    desk.answer("On which day", "Today")
    desk.set("time_limit", 300)
    desk.page.locator("[data-search=plan]").click()
    expect(desk.page.locator("#searching span")).to_contain_text("%")
    desk.page.locator("#stop").click()
    desk.planned()

    visitors.append(other := Dispatcher(browser, desk.service))
    for each, text in ((desk, "Mine"), (other, "Theirs")):
        each.open("jobs")
        each.page.get_by_label("Customer, row 2", exact=True).fill(text)
    for each in (other, desk):
        each.page.keyboard.press("Enter")
        each.settle()
    expect(desk.page.locator(".toast.bad")).to_contain_text("You had typed: Mine")
    expect(desk.page.get_by_label("Customer, row 2", exact=True)).to_have_value("Theirs")
    for text in ("One", "Two"):
        other.page.keyboard.type(text)
        other.page.keyboard.press("Enter")
    expect(desk.page.get_by_label("Customer, row 4", exact=True)).to_have_value("Two")
    expect(desk.page.get_by_label("Customer, row 3", exact=True)).to_have_value("One")


def test_a_tap_with_no_signal_is_sent_later_and_leads_to_a_replan(planned, phone):
    desk, page = planned, planned.page
    desk.publish()
    driver = phone(desk.link("driver", "North"))
    first, second, *_ = driver.jobs()
    driver.page.wait_for_function("async () => (await (await caches.open('minlat')).keys()).length === 2")
    desk.service.set_clock("2027-01-11 09:30")
    driver.context.set_offline(True)
    driver.tap(first, "Done")
    driver.tap(second, "No access")
    driver.page.reload()
    expect(driver.page.locator("#signal")).to_contain_text("2 taps are kept")
    desk.open("live")
    expect(page.locator(".driver li.done")).to_have_count(0)

    # The first reply is lost on its way back, so the phone sends that tap twice.
    sent = []
    driver.page.route("**/taps", lambda route: (sent.append(route.fetch().status), route.abort()), times=1)
    driver.context.set_offline(False)
    driver.page.wait_for_function("() => (send(), !waiting().length)", polling=100)
    expect(page.locator("#proposal")).to_contain_text(f"{second} had no access")
    assert sent == [200]
    desk.press("Accept and publish")
    driver.page.evaluate("() => void send()")
    expect(driver.page.get_by_role("heading", name=f"{second} (no access)")).to_be_visible()
    expect(driver.taps(first)).to_have_attribute("data-status", "done")

    desk.open("history")
    with page.expect_download() as saving:
        page.get_by_text("Download a backup").click()
    desk.press("Clear the desk")
    page.wait_for_url("**/import")
    desk.open("history")
    desk.drop("backup", "backup", saving.value.path().read_bytes())
    desk.open("live")
    expect(page.locator(".driver li.done")).to_have_count(1)


def test_text_stays_text_on_every_page_and_each_fits_a_phone(desk, phone):
    def sheet(*rows):
        csv.writer(file := io.StringIO()).writerows(rows)
        return file.getvalue()

    jobs = sheet(
        ("Job", "Customer", "Notes", "Latitude", "Longitude", f"x{HOSTILE}"), (*[HOSTILE] * 3, 52.2, 0.1, "<b>x")
    )
    desk.start(
        jobs, sheet(("Technician", "Home latitude", "Home longitude", "Shift"), (HOSTILE, 52.21, 0.1, "8:00-17:00"))
    )
    page = desk.page
    page.locator(".work").first.click()
    desk.press("Move")
    expect(page.locator("#preview")).to_contain_text(f"{HOSTILE} → {HOSTILE}")
    desk.press("Cancel")
    desk.publish()
    driver, customer = (phone(each.get_attribute("href")) for each in page.get_by_text("Open", exact=True).all())
    driver.page.get_by_role("button", name="Done").tap()
    driver.sent()
    desk.open("import")
    desk.drop("jobs", HOSTILE.replace("/", ""), jobs.replace("52.2", "52.3").encode())
    page.set_viewport_size({"width": 390, "height": 800})

    def check(shown):
        assert HOSTILE in shown.inner_text("body") and not shown.locator("img[src=x]").count()
        assert shown.evaluate("document.documentElement.scrollWidth") <= 390

    for screen in (
        "import",
        "jobs",
        "live",
        "links",
        "plan?earlier=" + driver.page.get_attribute("#signal", "data-plan"),
    ):
        desk.open(screen)
        check(page)
    check(driver.page)
    check(customer.page)
