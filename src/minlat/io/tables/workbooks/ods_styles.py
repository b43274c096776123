"""What the styles of an .ods say about times, heights and text that is struck through."""

import re
from xml.etree.ElementTree import Element

from minlat import limits

_ZERO_LENGTH = re.compile(r"0*+\.?0*+[a-z]+")


def attributes(element: Element) -> dict[str, str]:
    """Without their namespaces."""
    return {key.rpartition("}")[2]: value for key, value in element.items()}


class Styles:
    """`flat_rows` names the row styles that have no height, and `struck` the cell styles that strike text through."""

    def __init__(self) -> None:
        self.flat_rows: set[str] = set()
        self.struck: set[str] = set()
        self._cells: dict[str, dict[str, str]] = {}
        self._is_short: dict[str, bool] = {}

    def add(self, element: Element) -> None:
        about = attributes(element)
        name = about.get("name", "")
        if element.tag in ("time-style", "date-style"):
            shown = {child.tag for child in element}
            is_duration = about.get("truncate-on-overflow") == "false"  # as [h]:mm is
            self._is_short[name] = "hours" in shown and "seconds" not in shown and not is_duration
        elif about.get("family", "table-cell") == "table-cell":
            self._cells[name] = about
            if any(attributes(child).get("text-line-through-style", "none") != "none" for child in element):
                self.struck.add(name)
        elif any(_ZERO_LENGTH.fullmatch(attributes(child).get("row-height", "")) for child in element):
            self.flat_rows.add(name)

    def is_short(self, name: str | None) -> bool | None:
        """Whether a cell style shows the hour of the day and no seconds. None if it has no format for times."""
        for _ in range(limits.DEEPEST_XML):  # in a faulty file, a style can be its own parent
            if name not in self._cells:
                break
            if "data-style-name" in self._cells[name]:
                return self._is_short.get(self._cells[name]["data-style-name"])
            name = self._cells[name].get("parent-style-name")
        return None
