"""`minlat locate`"""

import json
from collections import Counter
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from minlat.cli import asking, console, options
from minlat.questions import Doubt

if TYPE_CHECKING:
    from minlat.io.locate import Located


def locate(
    file: Annotated[str, Argument(metavar="FILE", help="A table with addresses: of stops, or of a fleet.")],
    map: options.Map = None,
    places: options.Places = None,
    geocoder: options.Geocoder = None,
    geocoder_rate: options.GeocoderRate = None,
    columns: options.Columns = None,
    sheet: options.Sheet = None,
    answers: options.Answers = None,
    layout: options.Layout = None,
    as_json: options.Json = False,
    output: Annotated[
        str | None,
        Option("--output", "-o", metavar="FILE", help="Write the sheet with lat, lon and match, as .csv or .xlsx."),
    ] = None,
) -> None:
    """Find a sheet's addresses, and list those that have no sure place. Nothing is solved."""
    from minlat.cli import summary
    from minlat.io.locate import located

    given: dict[str, Any] = {"map": map, "places": places, "geocoder": geocoder, "geocoder_rate": geocoder_rate}
    given |= {"columns": columns, "sheet": sheet, "answers": answers, "layout": layout}
    keywords = {name: value for name, value in options.Source(file, **given).keywords().items() if name in given}
    found, _ = asking.answered(lambda own: located(file, output, own), keywords, as_json)
    matches = _matches(found)
    if as_json:
        rows = [{"place": place, **asdict(match)} for place, match in matches]
        console.out(json.dumps({"addresses": rows, "corrected": found.corrected}))
        return
    doubts = [
        Doubt(place, each.address, each.reason, each.candidates, "", True)
        for place, each in matches
        if each.lat is None
    ]
    counts = Counter(each.match for _, each in matches if each.lat is not None)
    kinds = ", ".join(f"{count:,} {kind}" for kind, count in counts.most_common())
    lines = [
        summary.row("Placed", f"{counts.total():,} of {counts.total() + len(doubts):,}" + f": {kinds}" * bool(kinds))
    ]
    if doubts:
        cure = "Fill in their lat and lon in the output, and locate that: the corrections are then kept."
        lines += [
            summary.row("Not sure", f"{len(doubts):,}. {cure}"),
            *(line for each in doubts for line in each.lines()),
        ]
    lines += [summary.row("Kept", f"{found.corrected:,} corrected in {found.kept}")] * bool(found.kept)
    console.out(*lines, *[summary.row("Wrote", str(output))] * (output is not None))


def _matches(found: "Located") -> list[tuple[str, Any]]:
    """Each with its place in the file. A row need not have a pickup."""
    return [
        (found.table.place(row) + f", its {prefix[:-1]}" * bool(prefix), match)
        for prefix, matches, _ in found.parts
        for row, match in enumerate(matches)
        if match.address or not prefix
    ]
