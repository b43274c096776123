"""Changes to a file that keep most of its syntax, and so reach further than changes to single bytes."""

import re
from random import Random

NUMBERS = [
    *b"0 -0 1 -1 2 3 0.5 1,5 1.000 90 180 1e17 1e154 1e308 -1e308 1e999 1e-320 4294967295 9007199254740993".split(),
    *(b"9223372036854775807", b"-9223372036854775808", b"99999999999999999999", b"9" * 400, b"9" * 5000),
]
WORDS = [
    *b'NaN Infinity inf null true [] {} [[]] [{}] "" "a" "\\ud800" "\\u0000" - # " , ; : = EOF sep= #N/A'.split(),
    *b"XFD1048576 A4294967295 A0 e d b str inlineStr hidden c16 M8 m8 V4 f2 f16 u8 b1 U0 S0 O".split(),
    *("", " ", "\n", "\t", "\xa0", "\x1c", "\u00b2", "\u0663", "\u0131", "\u017f", "1 m\u0131n", "1 \u017f"),
]
WORDS = [word.encode() if isinstance(word, str) else word for word in WORDS]

_NUMBER = re.compile(rb"-?[0-9]+(?:\.[0-9]+)?")
_WORD = re.compile(rb"[\w.\x80-\xff]+")
_PIECE = re.compile(rb'"[^"\n]*"|\[[^\[\]]*\]|\{[^{}]*\}|<[^<>]*>|[\w.]+')
_LINE = re.compile(rb".+\n?")


def mutated(data: bytes, random: Random) -> bytes:
    """One to three numbers, words, bracketed pieces or lines are replaced, dropped or doubled."""
    for _ in range(random.choice((1, 1, 2, 3))):
        pattern = random.choice((_NUMBER, _NUMBER, _WORD, _PIECE, _LINE))
        if found := list(pattern.finditer(data)):
            old, other = random.choice(found), random.choice(found)[0]
            odd = random.choice(NUMBERS if pattern is _NUMBER else WORDS)
            new = random.choice((odd, odd, odd, other, old[0] * 2, b""))
            everywhere = random.random() < 0.1 and len(new) < 30
            data = data.replace(old[0], new) if everywhere else data[: old.start()] + new + data[old.end() :]
    return data
