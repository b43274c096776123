import re
import shutil

import pytest
from answer_samples import HOSTILE, fleet, hostile, street, town, two_vehicles, working_day

from minlat import Problem, evaluate
from minlat.io.write import write
from minlat.views import page as page_module


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    if not (chromium := shutil.which("chromium")):
        pytest.skip("chromium is not on PATH")
    with playwright.sync_playwright() as driver:
        quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
        yield driver.chromium.launch(executable_path=chromium, args=quiet)


@pytest.fixture
def show(browser, tmp_path):
    """Opens a result's page offline. Whatever it asks for or complains of fails the test."""
    path, events = tmp_path / "plan.html", []
    page = browser.new_page(offline=True)
    page.on("request", lambda request: events.append(request.url))
    page.on("console", lambda message: events.append(message.text))

    def show(result):
        write(result, path)
        page.goto(path.as_uri())
        return page

    yield show
    page.close()
    assert [event for event in events if not event.startswith("data:")] == [path.as_uri()]


def table(page, selector):
    rows = page.locator(f"{selector} tbody tr")
    return rows.evaluate_all("rows => rows.map(row => [...row.cells].map(cell => cell.innerText))")


def test_the_figures_the_pictures_and_the_stops(show):
    page = show(street("circuit"))
    assert table(page, "#comparison") == [
        ["Mean wait", "11.67", "6.33\nthis plan: 84% more", "19\nthis plan: 39% less"],
        ["Longest wait", "21", "12\nthis plan: 75% more", "26\nthis plan: 19% less"],
        ["Total driving", "22", "22", "30\nthis plan: 27% less"],
    ]
    assert table(page, ".stops") == [
        ["Start", "Depot", "0"],
        ["1", "Mid", "4"],
        ["2", "Far", "10"],
        ["3", "Near", "21"],
        ["Return", "Depot", "22"],
    ]
    assert all(page.locator(f"{figure} svg").bounding_box()["height"] > 200 for figure in ("#map", "#served"))
    assert len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) <= 2


def test_priorities_lead_the_figures(show):
    assert table(show(street(weights=[0, 1, 1, 2])), "#comparison")[0][:2] == ["Mean wait, by priority", "9.75"]


def test_hostile_names_stay_text(show):
    page = show(hostile())
    assert page.locator("script, img, a, .stops td *, .stops th *").count() == 0
    assert page.title() == r"Route plan: </title><img src=x> $\frac{$"
    assert {row[1] for row in table(page, ".stops")} >= {stop.strip() for stop in HOSTILE if stop.isprintable()}
    page.set_viewport_size({"width": 375, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") == 375


def test_a_matrix_has_no_map_and_may_have_no_comparison(show):
    page = show(evaluate(Problem.from_matrix([[0, 1, 5], [1, 0, None], [5, 2, 0]]), [[2, 1]]))
    assert (page.locator("#map").count(), page.locator("#served svg").count()) == (0, 1)
    assert table(page, "#comparison")[0] == ["Mean wait", "6", "not possible", "not possible"]


def test_a_working_day_fits_a_phone(show):
    page = show(working_day())
    page.set_viewport_size({"width": 375, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") == 375
    assert page.locator("#left-out").bounding_box()["y"] < page.locator("#map").bounding_box()["y"]


def test_a_depot_alone(show):
    assert "nobody to visit" in show(town(["Depot"])).inner_text("main")


def test_each_vehicle_has_its_table(show):
    page = show(two_vehicles())
    assert "assumed 30 km/h" in page.inner_text("#reading")
    assert page.locator(".sheet h2").all_inner_texts() == ["Stops of vehicle 1", "Stops of vehicle 2"]
    assert [row[2] for row in table(page, ".stops")] == ["0:00:00", "0:01:00", "0:02:00", "0:00:00", "0:01:30"]
    assert table(page, "#fleet") == [["Vehicle 1", "2", "7", "0:02:00"], ["Vehicle 2", "1", "5", "0:01:30"]]
    assert "The load is 5 of 7." in page.inner_text("#vehicle-2")


def test_each_driver_gets_a_sheet_and_none_gets_half_a_list(show, monkeypatch):
    monkeypatch.setattr(page_module, "MOST_ROWS", 8)
    page = show(fleet(4, 3))
    assert "first 6 of 12 stops, up to vehicle 2" in page.inner_text(".notice")
    assert len(table(page, "#fleet")) == 4
    page.emulate_media(media="print")
    breaks = page.locator("section:has(.stops)").evaluate_all("all => all.map(at => getComputedStyle(at).breakBefore)")
    assert breaks == ["page", "page"]


def test_an_overloaded_baseline_is_said_to_be_so(show):
    problem = Problem.from_matrix([[1] * 4] * 4, vehicles=2, capacity=2, demands=[0, 1, 2, 1])
    assert "Order in the file is overloaded" in show(evaluate(problem, [[1, 3], [2]])).inner_text("#gain")


def test_a_long_table_says_where_it_is_cut(show, monkeypatch):
    monkeypatch.setattr(page_module, "MOST_ROWS", 5)
    page = show(town(range(9), objective="circuit"))
    assert "first 5 of 8 stops" in page.inner_text(".notice")
    assert [row[0] for row in table(page, ".stops")] == ["Start", *"12345"]
