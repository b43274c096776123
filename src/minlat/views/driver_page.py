"""A page for one driver, with no script. It holds nothing of any other vehicle's customers."""

from collections.abc import Callable

from minlat.views import wording
from minlat.views.itineraries import Driver, Itineraries
from minlat.views.templates import renderer


def driver_pages(lists: Itineraries) -> Callable[[Driver, str], bytes]:
    page = renderer("views/pages/driver.html", {"moment": lists.moment, "distance": wording.distance})
    return lambda driver, mark: page(lists=lists, driver=driver, mark=mark)
