"""What a reader asks when a file can be read in more than one way, and how the answers become options."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import asdict, dataclass, field
from typing import Any

from minlat.errors import InputError, MinlatError
from minlat.spelling import Blank, arguments, option

CARRIED = ("address", "contact", "note", "private")  # the roles that no plan depends on
# What one of a firm's own words may mean: of a job, of a vehicle, and as a priority.
STATUSES = ("open", "done", "cancelled", "on-hold", "in-progress", "no-access")
CALLED_OFF = ("cancelled", "on-hold")  # the statuses of a job that is neither done nor to do
PRESENCES = ("working", "off")
URGENCIES = ("low", "medium", "high", "urgent", "critical")

# The questions that have no option of their own, and the words that answer each. None allows any word.
ANSWERS: dict[str, tuple[str, ...] | None] = {
    **dict.fromkeys(("hidden-rows", "odd-row", "far-stop", "in-progress", "overdue"), ("plan", "skip")),
    **dict.fromkeys(("remark", "repeated"), ("plan", "skip")),
    **dict.fromkeys(("fleet-sheet", "matrix-sheet"), ("use", "ignore")),
    **dict.fromkeys(("stand-in", "zero-leg"), ("no-way", "time")),
    "no-place": ("skip", "plan"),
    "landmarks": ("use",),
    **dict.fromkeys(("unmarked", "unfinished"), ("open", "as-planned")),
    "half-matrix": ("mirror", "time"),
    "decimal": ("point", "comma"),
    "date-order": ("day-first", "month-first"),
    "half-day": ("pm", "am"),
    "hours": ("minutes", "decimal"),
    "no-shift": ("off", "working"),
    "break-start": ("fixed", "later"),
    "breaks": ("two", "one"),
    "rank-zero": ("first", "last"),
    "zero-penalty": ("required", "free"),
    **dict.fromkeys(("address", "same-skill", "times-column", "which-fleet"), None),
    **dict.fromkeys(
        (
            *("another-day", "collected", "damaged", "depot-sheet", "diagonal", "distances", "early-window"),
            *("gone-rows", "lacking", "last-row", "late-window", "long-service", "merged", "missing-legs", "money"),
            *("new-places", "no-fleet", "no-past", "other-depots", "other-sheet", "profile", "same-unit"),
            *("short-shift", "straight-lines", "two-scales", "unknown-key", "unobeyed"),
        ),
        ("yes",),
    ),
}


@dataclass(frozen=True)
class Choice:
    """One answer. `options` are the keywords of `read` that give it."""

    label: str
    options: Mapping[str, Any]

    @property
    def blank(self) -> str | None:
        """What is still to be filled in, such as TIME."""
        return next((value for value in self.options.values() if isinstance(value, Blank)), None)

    def added_to(self, options: Mapping[str, Any], value: Any = None) -> dict[str, Any]:
        """`options` with this answer. `value` fills its blank."""
        if self.blank and value is None:
            raise InputError(f"the choice {self.label!r} needs a value for its {self.blank}.")
        return combined(options, {name: value if each is self.blank else each for name, each in self.options.items()})

    def typed(self) -> str:
        return option(self.options)


@dataclass(frozen=True)
class Doubt:
    """An address with no sure place. The answer `address:SUBJECT` gives it one, or if it `may_skip` leaves it out."""

    place: str
    address: str
    reason: str
    candidates: tuple[Any, ...]  # each has a name, a kind, a lat and a lon
    subject: str
    may_skip: bool

    def lines(self) -> list[str]:
        found = (f"        perhaps {each.name} ({each.kind}): {each.lat},{each.lon}" for each in self.candidates)
        return [f"    {self.place}: {self.address!r}: {self.reason}.", *found]


@dataclass(frozen=True)
class Question:
    """The likeliest choice comes first. `columns` has the headings that it is about, and `rows` the addresses."""

    code: str
    place: str
    evidence: str
    choices: tuple[Choice, ...]
    columns: tuple[str, ...] = ()
    rows: tuple[Doubt, ...] = ()

    def lines(self) -> list[str]:
        choices = (f"  {number}. {each.label}: {each.typed()}" for number, each in enumerate(self.choices, 1))
        return [f"{self.place}: {self.evidence}", *(line for row in self.rows for line in row.lines()), *choices]

    def as_dict(self) -> dict[str, Any]:
        """For JSON. `arguments` are the words to add to a command."""
        choices = [
            {"label": each.label, "options": dict(each.options), "arguments": arguments(each.options)}
            | {"blank": each.blank}
            for each in self.choices
        ]
        about = {"code": self.code, "place": self.place, "columns": list(self.columns)}
        return (
            about
            | {"evidence": self.evidence, "choices": choices}
            | ({"rows": list(map(asdict, self.rows))} if self.rows else {})
        )


class Unanswered(InputError):
    """It has `questions`, and perhaps a `fault` that stopped the reading before it could find them all."""

    def __init__(self, questions: list[Question], fault: str = "") -> None:
        super().__init__(questions, fault)
        self.questions, self.fault = questions, fault
        count = "a question" if len(questions) == 1 else f"{len(questions)} questions"
        opening = [fault] * bool(fault) + [
            f"{'The input also leaves' if fault else 'the input leaves'} {count} to answer."
        ]
        self._lines = [*opening, *(line for question in questions for line in ("", *question.lines()))]

    def lines(self) -> list[str]:
        return self._lines

    def __str__(self) -> str:
        return "\n".join(self._lines)


@dataclass
class Draft:
    """A reading in progress. It goes on past each question with one of the readings, so that all come at once."""

    answers: dict[str, str] = field(default_factory=dict)
    questions: list[Question] = field(default_factory=list)
    goes_on: bool = False  # its caller wants the problem even if there are questions

    def answer(self, answers: Mapping[str, str]) -> None:
        """These may settle what was asked while the file was being opened, when its layout was not known."""
        self.answers |= answers
        self.questions[:] = (each for each in self.questions if each.code not in answers)


_draft: ContextVar[Draft | None] = ContextVar("draft", default=None)


@contextmanager
def drafting(answers: Any = None, *, goes_on: bool = False) -> Iterator[Draft]:
    """The outermost one raises for the questions of all. `answers` is the option, which may not have been checked."""
    answers = dict(answers) if isinstance(answers, Mapping) else {}
    if (outer := _draft.get()) is not None:
        outer.answers |= answers
        yield outer
        return
    token = _draft.set(draft := Draft(answers, goes_on=goes_on))
    try:
        yield draft
        insist()
    except MinlatError as error:
        if isinstance(error, Unanswered) or not draft.questions or (goes_on and not isinstance(error, InputError)):
            raise
        raise Unanswered(draft.questions, str(error)) from None
    finally:
        _draft.reset(token)


def insist() -> None:
    """Raise for the questions so far, before something slow is done for a problem that may be the wrong one."""
    if (draft := _draft.get()) is not None and draft.questions and not draft.goes_on:
        raise Unanswered(draft.questions)


def asked() -> list[Question]:
    return draft.questions if (draft := _draft.get()) else []


def is_open(code: str) -> bool:
    return any(question.code == code for question in asked())


def ask(
    code: str, place: str, evidence: str, *choices: Choice, columns: Iterable[str] = (), rows: Iterable[Doubt] = ()
) -> None:
    question = Question(code, place, evidence, choices, tuple(columns), tuple(rows))
    with drafting() as draft:
        if all((each.code, each.choices) != (code, choices) for each in draft.questions):
            draft.questions.append(question)


def answer_to(code: str, subject: object = "", *, alone: bool = False) -> str | None:
    """An answer for one subject beats one for all, which does not count for a subject that needs one `alone`."""
    answers = draft.answers if (draft := _draft.get()) else {}
    return answers.get(f"{code}:{subject}", None if alone else answers.get(code))


def answering(code: str, word: str, label: str, subjects: Iterable[object] = ("",)) -> Choice:
    return Choice(label, {"answers": {f"{code}:{each}" if each != "" else code: word for each in subjects}})


def decide(
    code: str,
    place: str,
    evidence: str,
    labels: Mapping[str, str] | str,
    *,
    subject: object = "",
    likelier: Iterable[Choice] = (),
    columns: Iterable[str] = (),
) -> str | None:
    """The word that answers this. If there is none it is asked. `labels` are by word, and one alone is for yes."""
    if (word := answer_to(code, subject)) is None:
        labels = {"yes": labels} if isinstance(labels, str) else labels
        own = (answering(code, each, label, [subject]) for each, label in labels.items())
        ask(code, place, evidence, *likelier, *own, columns=columns)
    return word


def combined(base: Mapping[str, Any], over: Mapping[str, Any]) -> dict[str, Any]:
    """Keywords of `read`. Those `over` win, heading by heading, word by word and unit by unit."""
    result = dict(base)
    for name, value in ((name, value) for name, value in over.items() if value is not None):
        old = base.get(name)
        if name == "start":
            result[name] = joined_start(old, value)
        elif not isinstance(value, Mapping) or not isinstance(old, Mapping):
            result[name] = value
        else:
            result[name] = _regrouped(old, value) if name in ("columns", "fleet_columns", "words") else {**old, **value}
    return result


def joined_start(old: Any, new: Any) -> Any:
    """A day and a time of day answer different questions, so neither replaces the other."""
    is_text = isinstance(new, str) and not isinstance(new, Blank)
    for day, time in ((old, new), (new, old)) if is_text and isinstance(old, str) else ():
        if re.fullmatch(r"\d+[-/.]\d+[-/.]\d+", day) and re.fullmatch(r"\d\d?:\d\d ?([ap]m)?", time):
            return f"{day} {time}"
    return new


def lasting(answers: Mapping[str, str]) -> dict[str, str]:
    """Without those about one earlier plan, which say nothing of the next."""
    return {
        key: word
        for key, word in answers.items()
        if key not in ("another-day", "gone-rows", "new-places", "no-past", "straight-lines", "unfinished")
    }


def listed(names: Any) -> list[Any]:
    """An option gives one name or several. An empty one is none."""
    return [name for name in (names if isinstance(names, list | tuple) else [names]) if name != ""]


def _regrouped(old: Mapping[str, Any], new: Mapping[str, Any]) -> dict[str, Any]:
    """A name moves to its new group. One word may still be both a status and a priority."""
    families = (STATUSES, PRESENCES, URGENCIES)
    groups: dict[str, Any] = {}
    for group, names in old.items():
        family = next((each for each in families if group in each), new)
        moved = [name for other in new if other in family for name in listed(new[other])]
        if (kept := [name for name in listed(names) if name not in moved]) or not listed(names):
            groups[group] = kept
    for group, names in new.items():
        adds = listed(names) and any(group in each for each in (CARRIED, *families))
        groups[group] = [*groups.get(group, ()), *listed(names)] if adds else listed(names)
    return {group: names if len(names) > 1 else next(iter(names), "") for group, names in groups.items()}
