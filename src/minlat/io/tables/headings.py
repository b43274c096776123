"""Match a table's headings against the vocabulary."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import cache, lru_cache
from typing import NamedTuple

from minlat.io.tables.cells import folded
from minlat.io.tables.vocabulary import JOB, MEANINGS, NUMBER, TIME
from minlat.io.units import MINUTES, TIME_UNITS, TimeUnit

_SURE = re.compile("|".join(pattern for meaning in MEANINGS.values() for pattern in meaning.sure))
LONGEST = 80  # characters: anything longer is a title or a note
_SMALL_WORDS = re.compile(
    "of|the|in|at|per|est|estimated|expected|planned|avg|average|required|geplante|geschatzte"
    "|d[eu]?|des|l[ae]?|estimee|prevue|del|d[ao]s?|e[lnm]|estimad[ao]|previst[ao]"
)
_MEASURES = re.compile("kgs?|kilos|kilograms|t|tons|tonnes|lbs?|l|lit(re|er)s|m3|cbm|pcs|units")
_CAMEL = re.compile(r"(?<=[a-zà-ÿ])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_GLUED_UNIT = re.compile(r"(?<=[a-z]{4})(?=(?:minutes|mins?|seconds|secs?|hours|hrs|kg)$)|(?<=service)(?=h$)")
_WORD = re.compile(r"(?<![a-z:])[hms]{1,2}(?::[ms]{2})+|m3|[^\W\d_]+(?:'s)?|\d+")
_CLOCK_FORMAT = re.compile(r"\b(?:(h|hrs?|hours|std):min\w*|min\w*:se[ck]\w*)", re.IGNORECASE)
_BRACKETS = re.compile(r"[(\[][^()\[\]]*[)\]]")


class Heading(NamedTuple):
    plain: str  # what a sure pattern sees
    forms: tuple[str, ...]  # what a likely pattern sees
    time_unit: TimeUnit | None
    measure: str | None  # such as kg
    is_timed: bool  # it ends in a unit of time, spelt out


def words_of(text: object) -> list[str]:
    """In lower case and without accents."""
    spaced = unicodedata.normalize("NFKD", _CAMEL.sub(" ", str(text)[:LONGEST]).replace("#", " no ").casefold())
    return _WORD.findall("".join(letter for letter in spaced if not unicodedata.combining(letter)))


def worded(text: object) -> str:
    return " ".join(words_of(text))


def kind_of(text: object, patterns: Mapping[str, str]) -> str | None:
    """The first whose pattern is that of all its words."""
    words = worded(text)
    return next((kind for kind, pattern in patterns.items() if re.fullmatch(pattern, words)), None)


def plain(text: str) -> str:
    return "".join(filter(str.isalnum, folded(text)))


@lru_cache(1 << 15)  # more than a sheet can have columns
def heading(text: str) -> Heading:
    text = text.removesuffix(" (2)")  # a repeated heading has been given a number
    text = _CLOCK_FORMAT.sub(lambda found: "hh:mm" if found[1] else "mm:ss", text)
    words, outside = words_of(text), _unglued(words_of(_BRACKETS.sub(" ", text)))
    parts = _unglued(words)
    units = [TIME_UNITS[word] for word in parts if word in TIME_UNITS]
    if not units and parts[-1:] == ["m"] and _is_timed(words):
        # After a word for time, m is minutes and not metres.
        units, outside = [MINUTES], [word for word in outside if word != "m"]
    kept = "".join(word for word in outside if not (_SMALL_WORDS.fullmatch(word) or _is_unit(word)))
    timed = [f"{kept}duration"] if units and kept else []  # as in "Minutes per visit"
    forms = ("".join(words), kept, " ".join(words), *timed) if words and len(text) <= LONGEST else ()
    measure = next((word for word in parts if _MEASURES.fullmatch(word)), None)
    is_timed = bool(parts) and parts[-1] in TIME_UNITS and len(parts[-1]) > 1
    return Heading(plain(text), forms, units[-1] if units else None, measure, is_timed)


def sure(meaning: str, headings: Iterable[str]) -> list[list[str]]:
    """Those that match each sure pattern in turn, for the patterns that any match."""
    return _grouped(MEANINGS[meaning].sure, {text: (heading(text).plain,) for text in headings})


def likely(meaning: str, headings: Iterable[str]) -> list[list[str]]:
    """A sure heading has no other meaning, except that a weight may be a load."""
    doubtful = (
        text for text in headings if heading(text).plain == "weight" or not _SURE.fullmatch(heading(text).plain)
    )
    return _grouped(MEANINGS[meaning].likely, {text: heading(text).forms for text in doubtful})


def matching(meaning: str, headings: Iterable[str]) -> list[str]:
    """All that may have this meaning, the best claim first."""
    headings = list(headings)
    return list(dict.fromkeys(text for group in sure(meaning, headings) + likely(meaning, headings) for text in group))


def speaks_of_time(text: str) -> bool:
    """Whether it has a word such as time, or a unit of time that is more than one letter."""
    words = words_of(text)
    has_unit = heading(text).is_timed or bool(re.search(r"\s[(\[]h[)\]]", text)) or "minutes" in words
    return has_unit or _is_timed(words)


def is_job_number(text: str) -> bool:
    return bool(_grouped((f"{JOB}{NUMBER}* | {NUMBER}+{JOB}",), {text: heading(text).forms}))


def _grouped(patterns: tuple[str, ...], forms: dict[str, tuple[str, ...]]) -> list[list[str]]:
    groups = []
    for pattern in map(_compiled, patterns if forms else ()):  # compiling them all would take a tenth of a second
        if group := [text for text, tried in forms.items() if any(map(pattern.fullmatch, tried))]:
            groups.append(group)
            for text in group:
                del forms[text]
    return groups


@cache
def _compiled(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.VERBOSE)


def _unglued(words: list[str]) -> list[str]:
    return [part for word in words for part in ([word] if word in TIME_UNITS else _GLUED_UNIT.split(word, 1))]


def _is_unit(word: str) -> bool:
    return word in TIME_UNITS or ":" in word or bool(_MEASURES.fullmatch(word))


def _is_timed(words: list[str]) -> bool:
    return any(_compiled(f".*{TIME}|service").fullmatch(word) for word in words)
