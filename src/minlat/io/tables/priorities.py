"""Priorities as numbers, as ranks, as words and as P1 to P4, and the weights that they become."""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from typing import Any

from minlat.errors import warn
from minlat.io.tables import headings
from minlat.io.tables.cells import BLANKS, CellError, ErrorCell, folded, is_number, label, quoted
from minlat.io.tables.reading import Reading
from minlat.io.tables.roles import Column, Roles, choice
from minlat.spelling import option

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
SPREAD_OF_MASSES = 20  # few people make one stop this many times as urgent as another, and to a decimal place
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
    roles.take("weight", priority or weight or next(iter(roles.likely("weight", _holds_priorities)), None))


def is_word(cell: Any) -> bool:
    return _weight_of(label(cell)) is not None


def weights_of(reading: Reading, column: Column, scale: str | None) -> list[float]:
    """`scale` is the priority option."""
    different = set(reading.of_customers(column.cells))
    if {"a", "b"} & (letters := set(map(folded, different))) and letters <= {*_CLASSES, *BLANKS}:
        return _stated(reading, column, "priority", _from_class, blank=1)
    if any(map(is_word, different)):
        return _stated(reading, column, "priority", _from_word, blank=USUAL)
    if scale == "rank" or (scale is None and _FIRST_IS_URGENT.fullmatch(" ".join(headings.words_of(column.heading)))):
        return _from_ranks(reading, column)
    weights = reading.amounts("weight", "weight", _or_words(reading.numerals.number), blank=1)
    note = f"The column {quoted(column.heading)} weights each stop's wait: a higher number means earlier."
    values = set(reading.of_customers(weights))
    if scale is None and headings.plain(column.heading) != "weight" and len(values) > 1:
        note += f" If 1 is the most urgent, give {option('priority', 'rank')}."
    reading.notes.append(note)
    return weights


def check_not_a_load(reading: Reading, column: Column, weights: list[float], has_capacity: bool) -> None:
    """To a researcher, weight is a priority. To a courier it is kilograms."""
    roles = reading.roles
    if headings.plain(column.heading) != "weight" or "weight" in roles.chosen:
        return
    positive = [weight for weight in reading.of_customers(weights) if weight > 0] or [1]
    like_masses = max(positive) > SPREAD_OF_MASSES * min(*positive, 1) and any(weight % 1 for weight in positive)
    loads = [heading for heading in headings.matching("demand", roles.columns) if heading != column.heading]
    has_demand = any(headings.plain(heading).startswith(("demand", "load")) for heading in loads)
    is_heavy = "lat" in roles.taken and max(positive) > SPREAD_OF_MASSES
    if like_masses or (not has_demand and (loads or has_capacity or is_heavy)):
        warn(
            f"{roles.source}: the column {quoted(column.heading)} was read as a priority, so heavier stops come "
            f"earlier, and it is no part of any load. If it is a load, give {choice(demand=column.heading)}. "
            f"If it is a priority, say so with {choice(weight=column.heading)}."
        )


def _holds_priorities(column: Column) -> bool:
    """Numbers under a heading such as Severity run either way too often, so those only get a warning."""
    takes_numbers = "prio" in headings.plain(column.heading)
    return column.mostly(lambda cell: is_word(cell) or (takes_numbers and is_number(cell)))


def _from_ranks(reading: Reading, column: Column) -> list[float]:
    """The last rank weighs 1, and each rank before it one more."""
    ranks = []
    for cell in set(reading.of_customers(column.cells)):
        with suppress(CellError):
            ranks.append(reading.numerals.number(cell))
    last = max(ranks, default=1)
    if 0 in ranks and "0" not in column.heading:
        warn(
            f"{reading.roles.source}: a rank of 0 in {quoted(column.heading)} was read as more urgent than 1. "
            "If it means no priority, leave those cells empty. If not, add (0 = highest) to the heading."
        )

    def from_rank(cell: Any) -> float:
        if not (rank := reading.numerals.number(cell)) >= 0:
            raise CellError("is negative. Give the most urgent stops rank 1.")
        return last + 1 - rank

    return _stated(reading, column, "rank", from_rank, blank=1)


def _stated(reading: Reading, column: Column, name: str, parse: Callable[[Any], float], blank: int) -> list[float]:
    weights = reading.amounts("weight", name, parse, blank)
    pairs = reading.of_customers(list(zip(column.cells, weights, strict=True)))
    became = {folded(cell): (label(cell)[:40], weight) for cell, weight in pairs if cell not in BLANKS}
    shown = [f"{cell} = {weight:g}" for cell, weight in sorted(became.values(), key=lambda pair: -pair[1])]
    if len(shown) > MOST_SHOWN:
        shown[MOST_SHOWN - 2 : -1] = ["..."]
    if shown:
        reading.notes.append(f"Each stop's wait is weighted by its {name}: {', '.join(shown)}.")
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
