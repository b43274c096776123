"""A page for one driver, with no script. It holds nothing of any other vehicle's customers."""

from collections.abc import Callable
from typing import Any

from minlat.views import wording
from minlat.views.itineraries import Driver, Itineraries
from minlat.views.templates import renderer


def driver_pages(
    lists: Itineraries, template: str = "views/pages/driver.html", **values: Any
) -> Callable[[Driver, str], bytes]:
    """Another template may extend the usual one, and take further `values`."""
    page = renderer(template, {"moment": lists.moment, "distance": wording.distance})
    return lambda driver, mark: page(lists=lists, driver=driver, mark=mark, **values)
