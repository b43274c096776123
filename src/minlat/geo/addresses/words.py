"""The words of an address, and the form of a name in which its spellings agree."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

from anyascii import anyascii


def _by_word(groups: str) -> Mapping[str, str]:
    """Each word of a group stands for its first."""
    return {word: group.split()[0] for group in groups.split(",") for word in group.split()}


# An abbreviation that two languages share joins their words. No map has both kinds of one name in one town.
KINDS = _by_word(
    """st street str strasse strae straat strada strt, av avenue ave aven avn avenida avda avinguda, rd road,
    dr drive drv, ln lane, ct court crt, pl place platz plaza plc plein piazza pza, way wy,
    bd boulevard blvd boul blv bvd bld blvrd,
    ter terrace terr tce, cres crescent cr cresc, cl close, cir circle circ, sq square, pkwy parkway pky pkway pwy,
    hwy highway, expy expressway expwy, fwy freeway, tpke turnpike tpk trnpk tnpk, trl trail, aly alley allee all,
    gdns gardens, grv grove gr, pde parade, weg, gasse gass, rue rua r, ch chemin chem, imp impasse, rte route, quai,
    calle c cll, paseo, via, viale, corso, ul ulica, laan, vej, gade, gatan, vagen"""
)
SIDES = _by_word(
    "n north no nth, s south so sth, e east, w west, ne northeast, nw northwest, se southeast, sw southwest"
)
FILLERS = frozenset("the of de du des la le les l d del di da do dos das im in am an auf der dem den zum zur".split())
_SHORT = _by_word(
    """st saint sankt sainte ste, dr doctor doktor, mt mount, ft fort, gen general gal, prof professor professeur,
    hts heights hgts, vlg village vill, pk park, gt great, ext extension, ctr center centre, jct junction, co county,
    svc service"""
)
_HUNDREDS = {word: 100 * k for k, word in enumerate("one two three four five six seven eight nine".split(), 1)}
_TENS = {word: 10 * k for k, word in enumerate("twenty thirty forty fifty sixty seventy eighty ninety".split(), 2)}
_ORDINALS = {f"{word[:-1]}ieth": value for word, value in _TENS.items()} | {
    word: value
    for value, word in enumerate(
        """first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth fourteenth
        fifteenth sixteenth seventeenth eighteenth nineteenth""".split(),
        1,
    )
}
_COMPOUND = re.compile(r"(.{2,}?)(strasse|straat|str|weg|gasse?|platz|pl|plein|allee|laan|vej|gade|gatan|vagen)")
_UNITS = re.compile(
    r"""\b(ap+t?|ap+arte?ment|flat|unit|suite|ste|room|rm|bldg|building|lot|top|whg|wohnung|stock|etage|level|piso
        |(p\ ?o\ )?box|postfach|(floor|flr?)(?=\ ?\d\d?\b))
        (\ no|\ nr)?([ \#]?\d{1,4}[a-z]?|[ \#][a-z]\d{0,3})\b(-[a-z]\b)?
    | (?<![-/])\b(\d\d?\ ?(st|nd|rd|th|e|er|eme)?|ground|first|second|third|top)\ ?(floor|flr|og|stock|etage
        |fl(?![ -]?\d{4}\b))\b(\ flat)?
    | \b(basement|bsmt|upstairs|downstairs|penthouse)\b | \b(rear|front|side|eg|dg)(\ door|\ entrance)?(?=$|,)""",
    re.VERBOSE,
)
_TOKEN = re.compile(r"([^a-z0-9]*)([a-z]+|[0-9]+)")
_ASIDE = re.compile(r"[(\[][^()\[\]]*[)\]]")
_APOSTROPHE = re.compile(r"(?<!\b[dl])['`]")
_UMLAUT = re.compile(r"(?<=[aou])e")
_SPELT_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "°": "o", "½": " 1/2"})
_ABBREVIATED = {"stra(ss|ß)e": "str", r"\bavenue": "ave", r"\bboulevard": "blvd", r"\bsa(nk|in)t\b": "st"}


class Token(NamedTuple):
    """Letters or digits. `gap` is what lies before it: nothing, or one of a space and , - / # &"""

    text: str
    gap: str

    @property
    def is_number(self) -> bool:
        return self.text[0] <= "9"


class Name(NamedTuple):
    """`core` is all but the kind of street, the points of the compass and small words. `plain` has every letter."""

    core: str
    kinds: frozenset[str]
    sides: frozenset[str]
    fillers: frozenset[str]
    plain: str


def tokens_of(text: str) -> list[Token]:
    """In lower case and in plain Latin letters. What is in brackets is a remark."""
    text = anyascii(unicodedata.normalize("NFC", text).lower().translate(_SPELT_OUT)).lower()
    text = _APOSTROPHE.sub("", _ASIDE.sub(",", text))
    return [
        Token(word, _gap(before) if at else _gap(f",{before}"))
        for at, (before, word) in enumerate(_TOKEN.findall(text))
    ]


@lru_cache(1024)
def _gap(text: str) -> str:
    if text in ("", "-", "/"):
        return text
    marks = (("#", "#"), (",;\n\r\t|", ","), ("&@/+", "&"))
    return next((gap for signs, gap in marks if not set(signs).isdisjoint(text)), " ")


def units_among(tokens: Sequence[Token]) -> set[int]:
    """The positions of those that name a flat or a floor."""
    texts = [token.gap + token.text for token in tokens]
    spans = [range(*found.span()) for found in _UNITS.finditer("".join(texts))]
    return {at for at, end in enumerate(accumulate(map(len, texts))) if any(end - 1 in span for span in spans)}


def without_units(tokens: Sequence[Token]) -> list[Token]:
    units = units_among(tokens)
    return [token for at, token in enumerate(tokens) if at not in units]


def unordered(tokens: Sequence[Token]) -> tuple[str, ...]:
    """A key for a whole address. Its numbers keep their order only where that matters, as in 12 5th Street."""
    splits = ((word, _COMPOUND.fullmatch(word)) for word in _with_numerals(tokens))
    parts = [part for word, split in splits for part in (split.groups() if split else [word])]
    numerals = [word for word in parts if word[0] == "<"]
    others = sorted(_UMLAUT.sub("", _short(word)) for word in parts if word[0] != "<")
    return *(word for word in numerals if len(word) < 6), *sorted(word for word in numerals if len(word) >= 6), *others


def _short(word: str) -> str:
    return _SHORT.get(word) or KINDS.get(word) or SIDES.get(word, word)


def name_of(tokens: Sequence[Token]) -> Name:
    words, core = _with_numerals(tokens), ""
    kinds, sides, fillers = set[str](), set[str](), set[str]()
    for at, word in enumerate(words):
        following = words[at + 1 :]
        is_title = (
            word in ("st", "dr")
            and bool(following)
            and _is_own(following[0])
            and (not core or any(each in KINDS for each in following))
        )
        if word in KINDS and not is_title and (len(word) > 1 or (following and not at and _is_own(following[0]))):
            kinds.add(KINDS[word])
        elif word in SIDES and not (word == "no" and following[:1] and following[0][0] == "<"):
            sides.update(SIDES[word])
        elif word in FILLERS and any(map(_is_own, following)):
            fillers.add(word)
        elif found := _COMPOUND.fullmatch(word):
            core += found[1]
            kinds.add(KINDS[found[2]])
        else:
            core += _SHORT.get(word, word)
    core += "." * (bool(kinds) and core == words[-1] and core[0] == "<") if core else ""  # Calle 6 is no 6th Street
    return Name(core, frozenset(kinds), frozenset(sides), frozenset(fillers), "".join(words))


def key_of(tokens: Sequence[Token]) -> str:
    """For the name of a town or of a building, in which every word counts."""
    words = (word for word in _with_numerals(tokens) if word != "the")
    return _UMLAUT.sub("", "".join(map(_short, words)))


@lru_cache(1 << 16)
def street_name(text: str) -> Name:
    return name_of(tokens_of(text))


@lru_cache(1 << 14)
def spellings_of(text: str) -> tuple[Name, ...]:
    """Of a street on the map: as it is, without its umlauts, and abbreviated. A slip in any of them is still one."""
    whole = [
        text.lower(),
        _UMLAUT.sub("", anyascii(text).lower()) if _COMPOUND.search(text) else text.lower(),
        anyascii(text).lower(),
    ]
    for long, short in _ABBREVIATED.items():
        whole += [re.sub(long, short, each) for each in dict.fromkeys(whole)]
    return tuple(map(street_name, dict.fromkeys(whole)))


@lru_cache(1 << 16)
def town_key(text: str) -> str:
    return key_of(tokens_of(text))


def is_kind(word: str) -> bool:
    """Whether it says that what it ends is a street."""
    return (word in KINDS and len(word) > 1) or bool(_COMPOUND.fullmatch(word))


def numerals_in(key: str) -> list[str]:
    return re.findall(r"<\d+>", key)


def _is_own(word: str) -> bool:
    return word not in KINDS and word not in SIDES


def _with_numerals(tokens: Sequence[Token]) -> list[str]:
    """A number or an ordinal is in angle brackets, so that two of them stay two."""
    words, texts, at = [], [*(token.text for token in tokens), "", ""], 0
    while at < len(tokens):
        word, after, then = texts[at : at + 3]
        if tokens[at].is_number:
            words.append(f"<{(digits := word.lstrip('0') or '0')}>")
            if after.isalpha() and not tokens[at + 1].gap and len(after) > 3 and after[:2] == _ending(digits):
                texts[at + 1] = after if after in KINDS else after[2:]  # as in 5thAve
            elif after.isalpha() and _ends_ordinal(digits, after, then in KINDS, is_glued=not tokens[at + 1].gap):
                at += 1
        else:
            value, count = _ordinal(texts[at : at + 5])
            words.append(f"<{value}>" if count else word)
            at += max(count - 1, 0)
        at += 1
    return words


def _ordinal(texts: Sequence[str]) -> tuple[int, int]:
    """The one that these words begin with, and how many it takes. Two of them at least are given."""
    word, after = texts[:2]
    if word in _HUNDREDS and after == "hundredth":
        return _HUNDREDS[word], 2
    if word in _HUNDREDS and after == "hundred":
        skipped = 2 + (texts[2] == "and")
        value, count = _ordinal([*texts[skipped:], "", ""])
        return (_HUNDREDS[word] + value, skipped + count) if 0 < value < 100 else (0, 0)
    if word in _TENS and _ORDINALS.get(after, 10) < 10:
        return _TENS[word] + _ORDINALS[after], 2
    return _ORDINALS.get(word, 0), int(word in _ORDINALS)


def _ending(digits: str) -> str:
    return "th" if digits[-2:-1] == "1" else {"1": "st", "2": "nd", "3": "rd"}.get(digits[-1], "th")


def _ends_ordinal(digits: str, letters: str, has_kind: bool, *, is_glued: bool) -> bool:
    """However it is mistyped. But 226St and 12a Street are none."""
    if letters in ("st", "rd"):
        return has_kind or (is_glued and letters == _ending(digits))
    if letters in ("th", "nd") or not is_glued:
        return letters in ("th", "nd")
    return letters in tuple("dhnrsteo") or (1 < len(letters) <= 3 and (has_kind or _is_own(letters)))
