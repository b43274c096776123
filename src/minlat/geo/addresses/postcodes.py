"""Postcodes, in the form in which their spellings agree."""

import re

# As typed, in lower case: digits, with the four more of a ZIP code; then Britain's, Canada's and the Netherlands'.
TYPED = re.compile(
    r"\d{4,6}|\d{5}-\d{4}|\d{4,5}-\d{3}|[a-z]{1,2}\d[a-z\d]? ?\d[a-z]{2}|[a-z]\d[a-z][ -]?\d[a-z]\d|\d{4} ?[a-z]{2}"
)
_SPARE = re.compile(r"(?<=^\d{5})-\d{4}$|[^a-z\d]")


def key_of(text: str) -> str:
    """A spreadsheet may have taken its first zeros."""
    return _SPARE.sub("", without_country(text.strip().lower())).lstrip("0")


def shown(key: str) -> str:
    return f"{district_of(key)} {key.removeprefix(district_of(key))}".strip().upper()


def without_country(text: str) -> str:
    """As in fl-9490."""
    return re.sub(r"^[a-z]{1,3}-(?=\d{4})", "", text)


def district_of(key: str) -> str:
    """A code with letters is of a few houses. This is its first part, or else the whole."""
    if key[:1].isalpha() and len(key) > 4:
        return key[:-3]
    return key[:4] if re.fullmatch(r"\d{4}[a-z]{2}", key) else key
