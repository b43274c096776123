"""Priorities as numbers, as ranks, as words and as P1 to P4, and the weights that they become."""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise
from typing import Any

from minlat.io.tables import headings, words
from minlat.io.tables.cells import BLANKS, CellError, ErrorCell, flag_of, folded, is_number, label, quoted
from minlat.io.tables.reading import Reading
from minlat.io.tables.roles import Column, Roles
from minlat.questions import URGENCIES, Choice, answer_to, decide

USUAL = 2  # the weight of Medium, and of an empty cell among words
_WORDS = {
    0.5: "verylow lowest sehrniedrig tresbasse tresfaible muybaja muitobaixa p5",
    1: "low l noturgent nonurgent minor niedrig gering basse bas faible baja bajo baixa baixo p4",
    USUAL: "medium med mid m normal standard regular routine moderate mittel moyenne moyen normale media medio "
    "moderada estandar padrao none na notspecified unknown no n false nein non nao p3",
    4: "high h major important express hoch wichtig haute haut elevee eleve alta alto importante "
    "yes y x true ja oui si sim p2",
    8: "urgent vip veryhigh highest asap dringend eilig sehrhoch urgente treshaute muyalta muitoalta p1",
    16: "critical c emergency immediate kritisch notfall critique urgence critica critico emergencia p0",
}
WEIGHTS = {word: weight for weight, words in _WORDS.items() for word in words.split()}
_CLASSES = {"a": 8, "b": 4, "c": 2, "d": 1}
MOST_SHOWN = 8  # different priorities that the account lists
_HIGHER_FIRST = "a higher number means earlier"
_LAST_IS_URGENT = re.compile(r"weight|score|\b([2-9]|\d\d+) (is )?(the )?(most|high|top)|\b[01] (is )?(the )?low")
_FIRST_IS_URGENT = re.compile(
    r".*\b(rank|priority order|ord(re|en|em)\b"
    r"|[01] (is )?(the )?(most|high|top|first|urgent|hoch|haut|alt)|[2-9] (is )?(the )?low).*"
)
_WITH_MASS = re.compile(r".*\d\s*(kgs?|lbs?|t|g|l)", re.IGNORECASE)


def take_column(roles: Roles) -> None:
    """A weight with a unit, or beside a priority, is left to be a load."""
    if "weight" in roles.chosen:
        return
    plain = [heading for heading in roles.free() if headings.plain(heading) == "weight"]
    priority = roles.sure("weight", among=(heading for heading in roles.free() if heading not in plain))
    weight = None if priority else roles.sure("weight")
    if weight is not None and weight.mostly(lambda cell: _WITH_MASS.fullmatch(str(cell))):
        weight = None
    stated = next(iter(roles.likely("weight", _holds_priorities)), None)
    roles.take("weight", priority or stated or weight)


def is_word(cell: Any) -> bool:
    return _weight_of(label(cell)) is not None


def weights_of(reading: Reading, column: Column) -> list[float]:
    roles = reading.roles
    different = set(reading.of_customers(column.cells)).difference(BLANKS)
    if {"a", "b"} & (letters := set(map(folded, different))) and letters <= _CLASSES.keys():
        return _stated(reading, column, _from_class, blank=1)
    if any(map(is_word, different)) or (different and all(map(words.is_one, different))):
        own = words.meanings(roles, column, different, URGENCIES, lambda cell: _weight_of(label(cell)) is not None)
        return _stated(reading, column, lambda cell: _from_word(own.get(cell, cell)), blank=USUAL)
    if _are_ranks(roles, column):
        return _from_ranks(reading, column)
    roles.take("weight", column, _HIGHER_FIRST)
    return reading.amounts("weight", column, "weight", _or_words(reading.numerals.number), blank=1)


def urgent_rows(reading: Reading, column: Column) -> set[int]:
    """Those of P1, Urgent, Critical or rank 1. A plain number is never urgent."""
    roles, different = reading.roles, set(column.cells).difference(BLANKS)
    if any(map(is_word, different)) or all(map(words.is_one, different)):
        own = words.meanings(roles, column, different, URGENCIES, lambda _: True)
        is_flag = bool(re.search("urgen|dringend|eilig", headings.plain(column.heading)))
        found = {cell for cell in different if _is_urgent(own.get(cell, cell)) or (is_flag and flag_of(cell))}
    elif _are_ranks(roles, column):
        first = (0, 1) if "0" in column.heading or answer_to("rank-zero", column.heading) == "first" else (1,)
        found = {cell for cell in different if is_number(cell) and reading.numerals.number(cell) in first}
    else:
        return set()
    return {row for row, cell in enumerate(column.cells) if cell in found}


def _is_urgent(cell: Any) -> bool:
    is_only_high = re.search("vip|high|hoch|haute|alta", folded(cell)) and not re.match(r"p\W*[01]", folded(cell))
    return (_weight_of(label(cell)) or 0) >= WEIGHTS["urgent"] and not is_only_high


def _are_ranks(roles: Roles, column: Column) -> bool:
    scale = roles.options.priority
    return scale == "rank" or (scale is None and bool(_FIRST_IS_URGENT.fullmatch(headings.worded(column.heading))))


def check(reading: Reading, column: Column, weights: list[float], *, is_real: bool, has_capacity: bool) -> None:
    """To a researcher, weight is a priority. To a courier it is kilograms. It `is_real` beside latitudes or a clock.

    `column` has the cells of the skipped rows too.
    """
    roles, name, values = reading.roles, column.heading, sorted(set(reading.of_customers(weights)))
    if roles.used[name]["weight"] != _HIGHER_FIRST or roles.options.priority or not values[1:] or roles.is_asked(name):
        return
    if headings.plain(name) == "weight":
        loads = [each for each in headings.matching("demand", roles.columns) if each != name]
        has_demand = any(headings.plain(each).startswith(("demand", "load")) for each in loads)
        # Beside minlat's own heading for service, a few small grades under its own word are no parcels.
        are_grades = (
            name == "weight" and "service" in roles.columns and set(values) <= set(range(11)) and not values[4:]
        )
        if "weight" not in roles.chosen and not has_demand and (has_capacity or (is_real and not are_grades)):
            rival = roles.taken["demand"].heading if "demand" in roles.taken else ""
            choices = [
                roles.giving("A load, such as kilograms", demand=name, private=rival),
                roles.giving("A priority: a higher number is served sooner", weight=name),
                roles.giving("Neither: plan without it", private=name),
            ]
            roles.ask("weight", f"is {column.shown()} a load or a priority?", choices, [name])
    elif (
        is_real
        and _may_be_ranks(sorted({*values, *_digits(column)}))
        and not _LAST_IS_URGENT.search(headings.worded(column.heading))
    ):
        choices = [
            Choice(f"{values[0]:g} is the most urgent", {"priority": "rank"}),
            Choice(f"{values[-1]:g} is the most urgent", {"priority": "weight"}),
        ]
        roles.ask("priority", f"which way does {column.shown()} run?", choices, [name])


def _digits(column: Column) -> set[int]:
    return {int(text) for text in map(label, set(column.cells)) if re.fullmatch("[1-9]", text)}


def _may_be_ranks(values: list[float]) -> bool:
    """Weights have fractions, or go up from 1 in growing steps that soon skip some numbers, as 1, 2, 5 do."""
    steps = [second - first for first, second in pairwise(values)]
    do_grow = len(values) > 2 and values[0] == 1 and values[2] > 4 and steps == sorted(steps) and steps[0] < steps[-1]
    return not do_grow and not any(value % 1 for value in values)


def _holds_priorities(column: Column) -> bool:
    """Numbers under a heading such as Severity may be anything, so they are asked about."""
    takes_numbers = "prio" in headings.plain(column.heading)
    return column.mostly(lambda cell: is_word(cell) or (takes_numbers and is_number(cell)))


def _from_ranks(reading: Reading, column: Column) -> list[float]:
    """The last rank weighs 1, and each rank before it one more."""
    ranks = []
    for cell in set(reading.of_customers(column.cells)):
        with suppress(CellError):
            ranks.append(reading.numerals.number(cell))
    last, zero, name = max(ranks, default=1), None, column.heading
    if 0 in ranks and "0" not in name:
        labels = {"first": "It is more urgent than 1", "last": "It means no priority"}
        evidence = f"what is a rank of 0 in {quoted(name)}?"
        zero = decide("rank-zero", reading.roles.source, evidence, labels, subject=name, columns=[name])

    def from_rank(cell: Any) -> float:
        if not (rank := reading.numerals.number(cell)) >= 0:
            raise CellError("is negative. Give the most urgent stops rank 1.")
        return 1 if zero == "last" and not rank else last + 1 - rank

    return _stated(reading, column, from_rank, blank=1)


def _stated(reading: Reading, column: Column, parse: Callable[[Any], float], blank: int) -> list[float]:
    weights = reading.amounts("weight", column, "priority", parse, blank)
    pairs = reading.of_customers(list(zip(column.cells, weights, strict=True)))
    became = {folded(cell): (label(cell)[:40], weight) for cell, weight in pairs if cell not in BLANKS}
    shown = [f"{cell} = {weight:g}" for cell, weight in sorted(became.values(), key=lambda pair: -pair[1])]
    if len(shown) > MOST_SHOWN:
        shown[MOST_SHOWN - 2 : -1] = ["..."]
    reading.roles.take("weight", column, ", ".join(shown))
    return weights


def _from_class(cell: Any) -> float:
    if folded(cell) not in _CLASSES:
        raise CellError("is not A, B, C or D.")
    return _CLASSES[folded(cell)]


def _from_word(cell: Any) -> float:
    if (weight := _weight_of(label(cell))) is not None:
        return weight
    if isinstance(cell, ErrorCell):
        raise CellError(cell.complaint)
    raise CellError("is not a word like the others. Write Low, Medium, High, Urgent or Critical, or P1 to P4.")


def _or_words(number: Callable[[Any], float]) -> Callable[[Any], float]:
    def parse(cell: Any) -> float:
        if type(cell) is str and not is_number(cell):
            raise CellError("is not a number, nor a known word. Write digits, or Low, Medium, High, or P1 to P4.")
        return number(cell)

    return parse


@lru_cache(256)
def _weight_of(text: str) -> float | None:
    """Also of "P1 - Critical", "2 - High" and "High priority"."""
    if code := re.match(r"(?:p(?:rio(?:rity)?)?|s(?:ev)?)\W*([0-5])(?!\d)", text, re.IGNORECASE):
        return WEIGHTS[f"p{code[1]}"]
    key = "".join(word for word in headings.words_of(text) if not word.isdigit() and not word.startswith("prio"))
    if text.casefold() == "priority":
        return WEIGHTS["high"]
    return None if text.startswith(("#", "=")) or len(key) == 1 < len(text) else WEIGHTS.get(key)
