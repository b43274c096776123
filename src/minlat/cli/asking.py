"""Put a reading's questions to whoever is at the terminal, and keep the answers in the layout."""

import sys
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar

from minlat.cli import console, options
from minlat.errors import InputError
from minlat.questions import Choice, Doubt, Question, Unanswered, combined
from minlat.spelling import option

T = TypeVar("T")


class _Round(NamedTuple):
    """What a reading with these `answers` left. Its first question is put."""

    questions: list[Question]
    fault: str
    answers: dict[str, Any]


def can_ask(as_json: bool) -> bool:
    return not as_json and all(stream is not None and stream.isatty() for stream in (sys.stdin, sys.stderr))


def answered(read: Callable[[dict[str, Any]], T], keywords: dict[str, Any], as_json: bool) -> tuple[T, dict[str, Any]]:
    """What `read` gives for the keywords once nothing is left to ask, and the options that the answers came to.

    It reads again after each answer. One that brings a new fault is taken back, unless it is given twice.
    """
    rounds: list[_Round] = []
    answers: dict[str, Any] = {}
    refused: list[dict[str, Any]] = []
    while True:
        try:
            return read(combined(keywords, answers)), answers
        except InputError as error:
            fault = error.fault if isinstance(error, Unanswered) else str(error)
            questions = [each for each in error.questions if all(each != past.questions[0] for past in rounds)]
            if rounds and fault and fault != rounds[-1].fault and answers not in refused:
                console.tell("", f"That answer leads to an error: {fault}")
                refused.append(answers)
            elif questions and can_ask(as_json):
                rounds.append(_Round(questions, fault, answers))
            else:
                _tell_unkept(answers)
                raise
        questions, _, before = rounds[-1]
        try:
            choice, value = _put(questions[0], f"Question {len(rounds)} of {len(rounds) + len(questions) - 1}")
        except (EOFError, KeyboardInterrupt):
            console.tell("")
            _tell_unkept(before)
            raise KeyboardInterrupt from None
        answers = choice.added_to(before, value)
        console.forget_warnings()


def keep(problem: Any, source: options.Source, answers: dict[str, Any]) -> None:
    """A layout that cannot be written costs no plan."""
    if answers and problem.details.account:
        from minlat.io import corrections, keeping
        from minlat.io.addresses import places

        own = {"places": source.places, **answers, "layout": source.layout, "now": None}
        try:
            console.tell(f"Your answers are kept in {keeping.keep(problem, source.file, own)}.")
            if corrections.split(answers.get("answers"))[0]:
                console.tell(f"The places are kept in {places.path_of(own['places'], source.file)}.")
        except InputError as error:
            console.tell(f"warning: {error}")
            _tell_unkept(answers)


def _tell_unkept(answers: dict[str, Any]) -> None:
    if answers:
        console.tell(f"Your answers are not kept. To give them again, add: {option(answers)}")


def _put(question: Question, title: str) -> tuple[Choice, Any]:
    """Enter alone chooses nothing, so that no answer is given unread."""
    choices: Sequence[Choice] = question.choices
    console.tell("", f"{title}. {question.place}: {question.evidence}")
    console.tell(*(line for row in question.rows for line in row.lines()))
    console.tell(*(f"  {number}. {each.label}" for number, each in enumerate(choices, 1)))
    numbers = {str(number): each for number, each in enumerate(choices, 1)}
    while (
        typed := _typed(f"Type {'1' if len(choices) == 1 else f'1 to {len(choices)}'}, or Ctrl-C to stop: ")
    ) not in numbers:
        pass
    choice = numbers[typed]
    if question.rows and "places" in choice.options:
        return Choice(
            choice.label, {"answers": dict(map(_placed, {row.subject: row for row in question.rows}.values()))}
        ), None
    value: Any = None
    while choice.blank and not value:
        value = _typed(f"{choice.blank}: ")
        if "speed" in choice.options:
            value = float(value) if value.replace(".", "", 1).isdecimal() else None
    return choice, value


def _placed(row: Doubt) -> tuple[str, str]:
    """The answer for one address."""
    from minlat.io.tables.coordinates import place_in

    words = {str(number): f"{each.lat:.6f},{each.lon:.6f}" for number, each in enumerate(row.candidates, 1)}
    console.tell("", f"{row.place}: {row.address!r}: {row.reason}.")
    for number, each in enumerate(row.candidates, 1):
        console.tell(f"  {number}. {each.name} ({each.kind}), at {words[str(number)]}")
    if row.may_skip:
        words["0"] = "skip"
        console.tell("  0. Plan without it")
    while True:
        typed = _typed(f"Type {'a number, or ' * bool(words)}its latitude and longitude: ")
        if typed in words or (row.address and place_in(typed)):
            return f"address:{row.subject}", words.get(typed, typed)


def _typed(prompt: str) -> str:
    print(prompt, end="", file=sys.stderr, flush=True)
    if not (line := sys.stdin.readline()):
        raise EOFError
    return line.strip().rstrip(".")
