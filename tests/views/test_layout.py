"""On a phone, on a laptop and on paper, nothing but the week's table scrolls sideways, and no word is broken."""

import re
from pathlib import Path

import pytest
from answer_samples import fleet
from firm_samples import planned, replanned, sheets

from minlat import Problem, evaluate, read, replan, solve, write

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
A4, LETTER = 695, 718  # pixels between the margins
SCREENS = [(390, "screen"), (1366, "screen"), (A4, "print"), (LETTER, "print")]

# A word, a time or a phone number is broken if its letters lie on two lines.
FAULTS = """() => {
  const faults = [], root = document.documentElement, range = document.createRange();
  for (const each of [root, ...document.querySelectorAll("body *")]) {
    const scrolls = each === root || /auto|scroll/.test(getComputedStyle(each).overflowX);
    if (scrolls && !each.matches(".sideways") && each.scrollWidth > each.clientWidth)
      faults.push(`${each.tagName}.${each.className} scrolls`);
  }
  const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  while (texts.nextNode()) {
    const text = texts.currentNode, holder = text.parentElement, cell = holder.closest("td, th, li, .cards div");
    if (holder.closest("svg, script, .pins, .sideways")) continue;
    for (const word of text.data.matchAll(holder.matches("[href^='tel:']") ? /.+/g : /J-\\w+|[^\\s\\/-]+/g)) {
      range.setStart(text, word.index);
      range.setEnd(text, word.index + word[0].length);
      const boxes = [...range.getClientRects()].filter(box => box.width);
      const edge = Math.min(root.clientWidth, cell ? cell.getBoundingClientRect().right : 1e9);
      if (boxes.some(box => box.top > boxes[0].top + 3)) faults.push(`${word[0]} is broken`);
      if (boxes.some(box => box.right > edge + 1 || box.left < 0)) faults.push(`${word[0]} sticks out`);
    }
  }
  return faults.slice(0, 10);
}"""


def assert_fits(page):
    for width, media in SCREENS:
        page.set_viewport_size({"width": width, "height": 800})
        page.emulate_media(media=media)
        assert (width, page.evaluate(FAULTS)) == (width, [])


@pytest.fixture(scope="module")
def day():
    return replanned(*(tables := sheets(40, 4)), planned(*tables))


def test_the_check_itself_sees_a_broken_word_and_a_wide_page(show, tmp_path):
    (path := tmp_path / "a.html").write_text("<p style='width: 1em; overflow-wrap: anywhere'>gate</p><hr width=2000>")
    assert show(path).evaluate(FAULTS) == ["HTML. scrolls", "gate is broken"]


def test_a_replanned_day_of_fourteen_columns(show, day):
    page = show(day)
    page.locator(".bar.work").last.click()
    assert_fits(page)


def test_a_thousand_stops(show):
    assert_fits(show(planned(*sheets(1000, 80))))


def test_a_plain_fleet_with_large_numbers(show):
    assert_fits(show(fleet(3, 9, objective="circuit", service=1_234_567.89)))


def test_a_drivers_page(show, day, tmp_path):
    write(day, tmp_path / "{vehicle}.html")
    page = show(tmp_path / "Van 2.html")
    assert_fits(page)
    assert all(len(re.findall(rb"/Type /Page\b", page.pdf(format=paper))) <= 3 for paper in ("A4", "Letter"))
    page.emulate_media(media="screen")
    page.set_viewport_size({"width": 390, "height": 800})
    assert min(page.locator(".actions a").evaluate_all("all => all.map(link => link.offsetHeight)")) >= 44


def test_the_dispatch_day(show, data, tmp_path):
    result = planned(data / "days" / "dispatch-jobs.csv", data / "days" / "dispatch-crews.csv")
    write(result, tmp_path / "{vehicle}.html")
    assert_fits(show(result))
    assert_fits(show(tmp_path / "North van.html"))


@pytest.fixture(scope="module")
def week():
    options = {"fleet": EXAMPLES / "week-rota.csv", "start": "2030-03-04", "days": 7, "promise": "2h"}
    plan = solve(read(EXAMPLES / "week-jobs.csv", **options))
    return replan(EXAMPLES / "week-jobs-tuesday.csv", plan, now="2030-03-05 7:30", fleet=options["fleet"])


def test_a_weeks_pages_fit(show, week, tmp_path):
    assert_fits(show(week))
    write(week, tmp_path / "{vehicle}.html")
    assert_fits(show(tmp_path / "North van.html"))


def test_the_search_finds_a_customer_on_any_day(show, week):
    page = show(week)
    page.fill("#search input", "960233")
    assert page.locator("#search li").count() == 1 and "Almshouse" in page.inner_text("#search li")
    page.press("#search input", "Enter")
    assert "Almshouse" in page.inner_text("tr.chosen")


def test_stops_at_one_place_have_a_count(show):
    problem = Problem.from_coordinates([(0, 0), (5, 5), (5, 5), (5, 5), (9, 0)])
    pins = show(evaluate(problem, [[1, 2, 3, 4]])).locator(".pin[data-count]").all()
    assert [pin.get_attribute("data-count") for pin in pins] == ["3"] * 3
