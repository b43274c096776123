"""Put a reading's questions to whoever is at the terminal, and keep the answers in the layout."""

import sys
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar

from minlat.cli import console, options
from minlat.errors import InputError
from minlat.questions import Choice, Question, Unanswered, combined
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
        from minlat.io import keeping

        own = {name: value for name, value in answers.items() if name != "now"} | {"layout": source.layout}
        try:
            console.tell(f"Your answers are kept in {keeping.keep(problem, source.file, own)}.")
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
    console.tell(*(f"  {number}. {each.label}" for number, each in enumerate(choices, 1)))
    numbers = {str(number): each for number, each in enumerate(choices, 1)}
    while (
        typed := _typed(f"Type {'1' if len(choices) == 1 else f'1 to {len(choices)}'}, or Ctrl-C to stop: ")
    ) not in numbers:
        pass
    choice = numbers[typed]
    value: Any = None
    while choice.blank and not value:
        value = _typed(f"{choice.blank}: ")
        if "speed" in choice.options:
            value = float(value) if value.replace(".", "", 1).isdecimal() else None
    return choice, value


def _typed(prompt: str) -> str:
    print(prompt, end="", file=sys.stderr, flush=True)
    if not (line := sys.stdin.readline()):
        raise EOFError
    return line.strip().rstrip(".")
