"""The pages behind the private links. They show only what is published."""

from collections.abc import Callable
from functools import partial

from minlat.desk.desk import Desk
from minlat.desk.memory import recalled
from minlat.desk.rounds import round_of
from minlat.desk.screens.rendering import rendered
from minlat.desk.store import Store
from minlat.desk.visits import visit_for
from minlat.views.driver_page import driver_pages
from minlat.views.itineraries import Itineraries

_ALSO_ALLOWED = "; script-src 'self'; connect-src 'self'; worker-src 'self'"


def driver_page(desk: Desk, vehicle: str) -> bytes:
    plan = desk.head.published
    page = recalled("drivers", plan, lambda: _pages(desk)).get(vehicle) if plan else None
    return page() if page else rendered("no_route", vehicle=vehicle, plan=plan)


def _pages(desk: Desk) -> dict[str, Callable[[], bytes]]:
    lists = Itineraries(desk.result(plan := desk.head.published, has_roads=False), are_live=True)
    page = driver_pages(
        lists,
        "desk/templates/driver.html",
        plan=plan,
        also_allowed=_ALSO_ALLOWED,
        day_of=lambda index: str(round_of(lists.problem, index).day),
        visits={(each.job, each.day) for each in desk.visits},
    )
    return {str(driver.vehicle): partial(page, driver, "minlat") for driver in lists.drivers()}


def customer_page(store: Store, job: str) -> bytes:
    plan = store.head().published
    firm = store.plan(plan)[1].preferences.firm if plan else ""
    return rendered("customer", job=job, visit=visit_for(store, plan, job) if plan else None, firm=firm)
