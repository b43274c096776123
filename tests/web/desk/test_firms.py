"""Each firm of the reference data, in a real browser, from an empty desk to a job that is done."""

import pytest
from playwright.sync_api import expect

HEATING = [("Part To Collect", "A note for the driver"), ("Engineers Req", "Plan without it")]
TODAY = ("On which day", "Today")
RELIEF = [
    *(("tell the jobs apart", "P-code"), TODAY),
    *(("'Cold chain'", "Skills that"), ("'Road access'", "Skills that"), ("'4x4'", "Skills that")),
]
FIRMS = {
    "heating": ("heating-jobs", "heating-rota", [TODAY, *HEATING], 145),
    "heating, by shifts": ("heating-jobs", "heating-shifts", HEATING, 145),
    "relief": ("relief-sites", "relief-trucks", RELIEF, 42),
    "courier": ("courier-orders", "courier-riders", [TODAY, ("Vehicle type", "How it travels")], 40),
    "city": ("boston-signal-repairs", None, [("tell the jobs apart", "CASE_ENQUIRY_ID"), TODAY], 98),
}


@pytest.mark.parametrize("firm", FIRMS)
def test_from_an_empty_desk_to_a_finished_job(data, desk, phone, firm):
    (jobs, team, answers, count), page = FIRMS[firm], desk.page
    desk.load(data / "firms" / f"{jobs}.csv", team and data / "firms" / f"{team}.csv")
    if team is None:
        desk.press("Type a technician")
        page.get_by_label("Technician", exact=True).fill("Crew 1")
        page.locator("dialog .frame").click()
        desk.press("Add", "dialog")
    for about, choice in answers:
        desk.answer(about, choice)
    if firm == "relief":
        desk.answer("Reefer", "Skills that")
        desk.answer("Reefer", "Reefer")
    expect(page.locator("#questions")).to_be_hidden()
    desk.set("time_limit", 1)
    desk.plan()
    expect(page.locator("#options [aria-pressed=true]")).to_contain_text("Balanced")
    expect(page.locator("#option-soonest")).to_contain_text(f"of {count} jobs")
    vehicle, route = next(each for each in desk.routes().items() if each[1])
    desk.publish()

    job = next(each for each in route if not each.endswith(" pickup"))
    driver, customer = phone(desk.link("driver", vehicle)), phone(desk.link("customer", job))
    assert driver.jobs()[: len(route)] == route
    expect(customer.page.locator("main")).to_contain_text("Mon 11 Jan")
    desk.open("live")
    desk.service.set_clock("2027-01-11 12:00")
    for each in route[: route.index(job) + 1]:
        driver.tap(each, "On my way")
        driver.tap(each, "Done")
    expect(page.locator(".driver li.done", has=page.get_by_text(job, exact=True))).to_be_visible()
    customer.page.reload()
    expect(customer.page.locator("h1")).to_have_text("Your visit is done")
    desk.open("history")
    expect(page.locator("#waits tbody")).to_contain_text("Mon 11 Jan 2027")
