import re

import numpy as np
import pytest
from answer_samples import HOSTILE, fleet, hostile, street, town, two_vehicles, working_day

from minlat import Problem, evaluate
from minlat.views import page as page_module
from minlat.views.page import SCRIPTS
from minlat.views.templates import script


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
        ["Start", "0", "Depot"],
        ["1", "4", "Mid"],
        ["2", "10", "Far"],
        ["3", "21", "Near"],
        ["Return", "22", "Depot"],
    ]
    assert all(page.locator(f"{figure} svg").bounding_box()["height"] > 200 for figure in ("#map", "#served"))
    assert len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) <= 2


def test_priorities_lead_the_figures(show):
    assert table(show(street(weights=[0, 1, 1, 2])), "#comparison")[0][:2] == ["Mean wait, by priority", "9.75"]


def test_hostile_names_stay_text(show):
    page = show(hostile())
    assert page.locator("img, bdi *, a:not([href^='#'])").count() == 0
    assert page.locator("script").all_text_contents() == [script(*SCRIPTS).text]
    assert page.title() == r"Route plan: </title><img src=x> $\frac{$"
    assert {row[2] for row in table(page, ".stops")} >= {stop.strip() for stop in HOSTILE if stop.isprintable()}
    page.locator(".bar.work[title^='</script>']").dispatch_event("click")
    assert HOSTILE[1] in page.inner_text("#chosen") and page.locator("img").count() == 0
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
    assert page.locator(".sheet h2").all_inner_texts() == ["Vehicle 1", "Vehicle 2"]
    assert [row[1] for row in table(page, ".stops")] == ["0:00:00", "0:01:00", "0:02:00", "0:00:00", "0:01:30"]
    assert table(page, "#fleet") == [["Vehicle 1", "2", "7 of 7", "0:02:00"], ["Vehicle 2", "1", "5 of 7", "0:01:30"]]
    assert "load 5 of 7" in page.inner_text("#vehicle-2")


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


def marked(page):
    """What the map and the timeline each mark: the vehicles, and the titles of the stops."""

    def found(selector, key):
        return page.locator(selector).evaluate_all(f"all => all.map(each => each.getAttribute('{key}'))")

    on_map, on_timeline = (
        (found(f"{vehicles}.chosen", "data-vehicle"), found(f"{stops}.chosen", "title"))
        for vehicles, stops in (("#map g", ".pin"), (".lane", ".bar"))
    )
    assert on_map == on_timeline
    return on_map


def test_choosing_a_vehicle_or_a_stop_marks_it_in_the_map_and_the_timeline(show):
    page = show(working_day())
    page.click(".lane a.name:has-text('Bob')")
    assert marked(page) == (["2"], [])
    assert float(page.locator("#map g[data-vehicle='1']").evaluate("line => getComputedStyle(line).opacity")) < 0.5
    page.click(".pin[title^='B,']")
    assert marked(page) == (["1"], ["B, 09:40"]) and "09:40 to 10:30" in page.inner_text("#chosen")
    page.click(".bar[title^='C,']")
    assert marked(page) == (["2"], ["C, 08:40"])
    page.click("tr:has-text('08:30 to 09:00')")
    assert marked(page) == (["1"], ["A, 08:30"])
    page.keyboard.press("Escape")
    assert marked(page) == ([], []) and page.is_hidden("#chosen")


def test_the_map_pans_and_zooms_and_its_pins_stay_on_their_lines(show):
    def places():
        """Of the last stop's pin and the end of its line, on the screen."""
        box = page.locator(".pin[title^='C,']").bounding_box()
        end = page.locator("#map g[data-vehicle='2'] path").evaluate(
            "p => { const at = p.getPointAtLength(1e9).matrixTransform(p.getScreenCTM()); return [at.x, at.y] }"
        )
        assert end == pytest.approx([box["x"] + box["width"] / 2, box["y"] + box["height"] / 2], abs=1.5)
        return np.array(end)

    page = show(working_day())
    page.locator(".frame").scroll_into_view_if_needed()
    box, first, scale = page.locator(".frame").bounding_box(), places(), page.inner_text(".scale")
    middle = np.array([box["x"] + box["width"] / 2, box["y"] + box["height"] / 2])
    page.click("button[aria-label='Zoom in']")
    assert places() - middle == pytest.approx(2 * (first - middle), abs=2)
    zoomed = places()
    page.mouse.move(*middle)
    page.mouse.down()
    page.mouse.move(*(middle + np.array([40, -30])), steps=3)
    page.mouse.up()
    assert places() - zoomed == pytest.approx([40, -30], abs=1) and marked(page) == ([], [])
    page.mouse.wheel(0, -250)
    page.wait_for_selector(".pins[style*='width: 400%']", state="attached")
    assert page.inner_text(".scale") != scale
    page.click("button:text('All')")
    assert places() == pytest.approx(first) and page.inner_text(".scale") == scale


def test_it_reads_with_no_script(show):
    page = show(working_day(), java_script_enabled=False)
    tops = [page.locator(part).bounding_box()["y"] for part in ("#left-out", "#check", "#map", "#timeline", "#fleet")]
    assert tops == sorted(tops) and page.is_hidden(".controls")
    assert page.locator(".pins a:visible").count() == 5 and page.locator(".lane a.work:visible").count() == 3
    page.click(".pin[title^='B,']")
    assert "09:40 to 10:30" in page.inner_text("tr:target")
