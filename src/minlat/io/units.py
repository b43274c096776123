"""Units of time, and the words for them."""

from typing import NamedTuple


class TimeUnit(NamedTuple):
    """`seconds` is in one bare number, and `clock` in the last part of 1:30. None where that has no one meaning."""

    name: str
    seconds: float | None
    clock: int | None = None
    is_of_day: bool = False  # it counts from midnight


MILLISECONDS = TimeUnit("milliseconds", 0.001)
SECONDS = TimeUnit("seconds", 1)
MINUTES = TimeUnit("minutes", 60)
HOURS = TimeUnit("hours", 3600, clock=60)

_WORDS = {
    MILLISECONDS: "ms millis milliseconds",
    SECONDS: "s sec secs second seconds sek sekunde sekunden seconde secondes seg segundo segundos",
    MINUTES: "min mins minute minutes minuten mn minuto minutos",
    HOURS: "h hr hrs hour hours std stunde stunden heure heures hora horas",
    TimeUnit("hours and minutes", None, clock=60): "hh:mm h:mm",
    TimeUnit("minutes and seconds", None, clock=1): "mm:ss m:ss",
    TimeUnit("minutes after midnight", 60, is_of_day=True): "min-of-day",
    TimeUnit("seconds after midnight", 1, is_of_day=True): "s-of-day",
}
TIME_UNITS = {word: unit for unit, words in _WORDS.items() for word in words.split()}


def words_for(unit: TimeUnit) -> str:
    """As a pattern."""
    return "|".join(_WORDS[unit].split())
