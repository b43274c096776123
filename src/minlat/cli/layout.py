"""`minlat layout`"""

import json
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from minlat.cli import asking, console, options
from minlat.questions import Question, Unanswered, combined, drafting

if TYPE_CHECKING:
    from minlat.model.problem import Problem


@options.with_source
def layout(source: options.Source, as_json: options.Json = False) -> None:
    """Show how each column is read, and keep the answers and these options in minlat.toml. Nothing is solved."""
    from minlat.cli import summary
    from minlat.io import keeping
    from minlat.model.places import ASSUMED_KMH, USUAL_PROFILE

    questions: list[Question] = []

    def read(keywords: dict[str, Any]) -> "Problem":
        with drafting(goes_on=not asking.can_ask(as_json)) as draft:
            problem = keeping.read_for_layout(source.file, keywords)
        questions[:] = draft.questions
        return problem

    # Roads have no bearing on how the columns are read, but a map may have to find the addresses.
    given = source.keywords() | dict.fromkeys(("osrm", "profile", "closed"))
    if source.map is not None and source.matrix is None and source.speed is None:
        given["speed"] = ASSUMED_KMH[USUAL_PROFILE]
    problem, answers = asking.answered(read, given, as_json)
    path = keeping.keep(problem, source.file, combined(given, answers))
    if as_json:
        found = {"layout": path, "account": list(map(asdict, problem.details.account)), "notes": problem.details.notes}
        skipped = list(map(asdict, problem.details.skipped))
        console.out(json.dumps(found | {"skipped": skipped, "questions": [each.as_dict() for each in questions]}))
    else:
        console.out(*summary.layout_lines(problem, questions), summary.row("Wrote", path))
    if questions:
        console.fail(Unanswered(questions))
