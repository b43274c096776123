"""Tell the formats that state a whole problem from each other, and from tables and matrices."""

from types import ModuleType

from minlat.io import finding, sources
from minlat.io.benchmarks import solomon, trp, tsplib
from minlat.io.options import TRAVEL_OPTIONS, ReadOptions
from minlat.io.tables import sheets
from minlat.io.text import suffix_of
from minlat.model.problem import Problem


def whole_problem(text: str, source: str, options: ReadOptions) -> Problem | None:
    """None if the text is in no such format."""
    if (benchmark := _benchmark_format(text, source, options)) is None:
        return None
    options.refuse(*TRAVEL_OPTIONS, "columns", "units", "priority", because=f"{source} is a benchmark file")
    options.refuse("fleet", because=f"{source} is a benchmark file, which states its own vehicles")
    options.refuse("start", because=f"{source} is a benchmark file, whose times are plain numbers")
    return benchmark.parse(text, source, options)


def _benchmark_format(text: str, source: str, options: ReadOptions) -> ModuleType | None:
    if sources.JSON_START.match(text):
        return None
    if solomon.recognises(text):
        return solomon
    found = tsplib if tsplib.recognises(text) else trp if trp.recognises(text) else None
    if found is trp or (found and suffix_of(source) in (".csv", ".tsv")):
        # A table of whole numbers looks like a TRP file, and a title or a note may hold a TSPLIB keyword.
        sheet = sheets.text_sheet(text, source)
        return None if len(finding.sure_roles(sheet, options.columns or {})) > 1 else found
    return found
