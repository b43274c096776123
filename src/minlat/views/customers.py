"""What each customer is to be told: the date, and the arrival window."""

import re
from collections.abc import Iterator

from minlat.model.answer import Answer
from minlat.model.clock import Clock
from minlat.model.plan.promises import Promise
from minlat.views.columns import Cell, own_columns
from minlat.views.contacts import Contacts

HEADINGS = ("stop", "name", "address", "phone", "date", "day", "from", "until", "window", "vehicle", "ring", "was")
_EMAIL = re.compile(r"[^@\s]+@[^@\s]+\.\w+")


def window_in_words(clock: Clock, earliest: float, latest: float) -> str:
    """As in Tue 12 Jan 10:00 to 12:00."""
    return (
        f"{clock.moment_on(None if clock.date else 0, earliest)} to {clock.moment_on(clock.day_of(earliest), latest)}"
    )


def to_ring(answer: Answer) -> list[tuple[Promise, str]]:
    """The promises that are not kept, with what to say of each. The soonest come first."""
    clock, found = answer.problem.clock, []
    for each in sorted((each for each in answer.promises if each.broken), key=lambda each: each.broken or ()):
        assert each.broken is not None
        new = "left out" if each.earliest is None else window_in_words(clock, each.earliest, each.latest or 0)
        found.append((each, f"was promised {window_in_words(clock, *each.broken)}, and is now {new}"))
    return found


def customer_rows(answer: Answer) -> Iterator[list[Cell]]:
    """The headings, and a row for each visit to come and each broken promise. Any column of e-mail comes last."""
    problem, contacts, clock = answer.problem, Contacts(answer.problem), answer.problem.clock
    visits = {
        str(stop): (route.vehicle, start)
        for route in answer.routes
        for stop, start in zip(route.stops, route.starts, strict=True)
    }
    columns = own_columns(problem, HEADINGS).items()
    mails = {name: cells for name, cells in columns if any(_EMAIL.fullmatch(str(cell)) for cell in cells)}
    yield [*HEADINGS, *mails]
    for each in sorted(answer.promises, key=lambda each: (each.earliest is not None, each.earliest or 0)):
        (vehicle, start), row = visits.get(str(each.stop), (None, None)), problem.rows.by_id[str(each.stop)]
        if (
            problem.past is not None
            and start is not None
            and (start < problem.past.now or row in problem.past.called_off)
        ):
            continue
        times: list[Cell] = [None] * 5
        if each.earliest is not None and each.latest is not None:
            day, date = clock.day_of(each.earliest), clock.date_of(each.earliest)
            times = [str(date) if date else None, clock.day_name(day) if date or clock.days > 1 else None]
            times += [clock.moment_on(clock.day_of(time), time) for time in (each.earliest, each.latest)]
            times.append(window_in_words(clock, each.earliest, each.latest))
        contact, was = contacts.of(row), each.broken and window_in_words(clock, *each.broken)
        told = (vehicle, "yes" if was else None, was or None)
        yield [
            each.stop,
            contact.name,
            contact.address,
            contact.phone,
            *times,
            *told,
            *(cells[row] for cells in mails.values()),
        ]
