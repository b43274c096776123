"""The desk with 1,000 jobs, in a real browser: how long a drag's preview takes, a drop, the slots and each screen.

A preview is timed in the page, from the pointer's move to the frame that shows its outcome.
"""

import argparse
import datetime
import random
import statistics
import sys
import tempfile
import time
from pathlib import Path
from shutil import which

from playwright.sync_api import sync_playwright

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))
from dispatchers import Dispatcher, Phone
from services import Service

SHAPES = {
    "a week of 30 vans": (30, 5, (30, 45, 60)),
    "a day of 100 vans": (100, 1, (20, 30, 40)),
    "a day of 8 vans": (8, 1, (1, 2)),
}
_TIMED = """([x, y]) => new Promise(resolve => {
  const began = performance.now(), box = one("#preview");
  document.dispatchEvent(new PointerEvent("pointermove", { clientX: x, clientY: y }));
  if (!box.matches(".stale")) return resolve(null);
  const end = () => resolve(performance.now() - began);
  const look = () => (box.matches(".stale") ? setTimeout(look) : requestAnimationFrame(end));
  look();
})"""


def sheets(vans: int, minutes: tuple[int, ...], centre: tuple[float, float]) -> tuple[bytes, bytes]:
    chance = random.Random(1)

    def place() -> str:
        return ",".join(f"{each + chance.uniform(-0.03, 0.03):.5f}" for each in centre)

    jobs = [
        f"J-{k},Customer {k},{k} Mill Lane,{place()},{chance.choice(minutes)},"
        f"{chance.choice(['Low', 'Medium', 'High'])},{chance.choice(['', '', 'Gas'])},"
        f"{chance.choice(['', '', '', '9:00-13:00', '12:00-16:00'])}"
        for k in range(1, 1001)
    ]
    team = [f"Van {k},{place()},8:00-17:00,{'Gas' * (k % 2)},30" for k in range(1, vans + 1)]
    return (
        "\n".join(["Job,Customer,Address,Latitude,Longitude,Duration (min),Priority,Skill,Window", *jobs]).encode(),
        "\n".join(["Technician,Home latitude,Home longitude,Shift,Skills,Lunch (min)", *team]).encode(),
    )


def planned(desk: Dispatcher, shape: str, centre: tuple[float, float]) -> None:
    vans, days, minutes = SHAPES[shape]
    desk.open("import")
    for what, content in zip(("jobs", "team"), sheets(vans, minutes, centre), strict=True):
        desk.drop(what, f"{what}.csv", content)
    desk.answer("On which day", "Today")
    desk.set("days", days)
    desk.set("time_limit", 5)
    desk.open("plan")
    if desk.page.locator(".question").count():  # two random points may be put at one spot of a road
        desk.answer("is 0", "It is the true time")
    desk.plan()


def previews(desk: Dispatcher) -> list[float]:
    """Of three jobs, each to 20 places anywhere on the routes and their names. The last is left over another route."""
    chance, found, box = random.Random(2), [], desk.page.locator("#lanes").bounding_box()
    for lane in range(3):
        desk.page.locator(".lane[data-lane]:has(.work:not(:has([data-fixed])))").nth(lane).locator(".work").last.hover()
        desk.page.mouse.down()
        desk.page.mouse.move(box["x"] + 300, box["y"] - 80)
        for _ in range(20):
            point = (
                box["x"] + chance.uniform(20, box["width"] - 40),
                box["y"] + chance.uniform(45, min(box["height"] - 30, 290)),
            )
            found += filter(None, [desk.page.evaluate(_TIMED, point)])
        if lane < 2:
            desk.page.keyboard.press("Escape")
            desk.page.mouse.up()
    other = desk.page.locator(".lane[data-lane]").first.bounding_box()
    desk.page.evaluate(_TIMED, (other["x"] + 20, other["y"] + other["height"] / 2))
    return found


def seconds(action, *arguments) -> str:
    began = time.perf_counter()
    action(*arguments)
    return f"{time.perf_counter() - began:.2f} s"


def report(desk: Dispatcher, when: str) -> None:
    desk.open("plan")
    times = previews(desk)
    print(
        f"  {when}: {len(times)} previews, median {statistics.median(times):.0f} ms, worst {max(times):.0f} ms;",
        end=" ",
    )
    print(f"the drop {seconds(desk.release)}; undo {seconds(desk.press, 'Undo')};", end=" ")
    job = next(jobs[-1] for jobs in desk.routes().values() if jobs)
    print(f"slots {seconds(desk.page.request.get, f'/desk/slots?job={job}')}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--map", help="for road times and streets")
    parser.add_argument("--centre", type=float, nargs=2, default=(52.2, 0.13), metavar=("LAT", "LON"))
    given, today = parser.parse_args(), datetime.date(2027, 1, 11)
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=which("chromium"), args=["--disable-background-networking"])
        for shape in SHAPES:
            with tempfile.TemporaryDirectory() as folder:
                service = Service(Path(folder), *(["--map", given.map] if given.map else []), now=f"{today} 07:00")
                try:
                    planned(desk := Dispatcher(browser, service), shape, given.centre)
                    while not service.stranger.get("/health").json()["ready"]:
                        time.sleep(0.2)
                    print(shape)
                    report(desk, "a draft")
                    desk.publish()
                    phone = Phone(browser, service, desk.link("driver", "Van 1"))
                    service.set_clock(f"{today} 11:00")
                    phone.tap(phone.jobs()[0], "Done")
                    phone.sent()
                    report(desk, "under way")
                    screens = ("import", "jobs", "plan", "links", "history", "live")
                    print("  " + ", ".join(f"{name} {seconds(desk.open, name)}" for name in screens))
                    for each in (desk, phone):
                        each.close()
                finally:
                    service.kill()


if __name__ == "__main__":
    main()
