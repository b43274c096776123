"""Take out of a benchmark file the rules that the caller asks to plan without."""

from collections.abc import Iterator
from dataclasses import replace

from minlat.io.benchmarks.sections import Document
from minlat.io.options import ReadOptions

# The sections and header lines of each rule, by how their names begin; and what a note calls them.
_RULES = {
    "windows": (("TIME_WINDOW", "RELEASE_TIME"), "time windows"),
    "service": (("SERVICE_TIME",), "service times"),
    "skills": (("VEHICLES_ALLOWED_CLIENTS",), "lists of the customers that each vehicle may serve"),
    "penalties": (("PRIZE",), "prizes"),
    "depots": (("VEHICLES_DEPOT",), "depots for each vehicle"),
    "fleet": (("VEHICLES_", "CAPACITY_SECTION"), "rules for each vehicle"),
}
_OF_ROLES = {"reported": ("RELEASE_TIME",), "reload": ("VEHICLES_RELOAD", "VEHICLES_MAX_RELOADS")}


def without(document: Document, options: ReadOptions) -> Document:
    """A depot that the caller names is every vehicle's."""
    names = tuple(name for rule in _asked(options) for name in _RULES[rule][0])
    names += tuple(name for role in options.continued.unread for name in _OF_ROLES.get(role, ()))
    return replace(
        document,
        headers={name: line for name, line in document.headers.items() if not name.startswith(names)},
        sections={name: section for name, section in document.sections.items() if not name.startswith(names)},
    )


def notes(document: Document, options: ReadOptions, depots: list[int]) -> Iterator[str]:
    for rule in _asked(options):
        names, words = _RULES[rule]
        if any(name.startswith(names) for name in (*document.headers, *document.sections)):
            yield f"The file's {words} are ignored, as asked."
    if len(depots) > 1 and options.ignores("depots") and options.depot is None:
        yield "Only the first depot is used, as asked. The others are visited as customers."


def _asked(options: ReadOptions) -> list[str]:
    return [rule for rule in _RULES if options.ignores(rule) or (rule == "depots" and options.depot is not None)]
