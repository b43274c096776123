"""A problem's times in words: by the clock if its day has a start, else as they count from that start."""

from minlat.model.problem import Problem, details_of
from minlat.model.result import plain_number

DAY = 86_400


def moment(problem: Problem, time: float) -> str:
    """As in 09:30, or 01:15 +1 on the next day; with no clock, as in 1:05:09, or a bare number."""
    details = details_of(problem)
    if details.day_start is None:
        return elapsed(time) if details.in_seconds else plain_number(time)
    days, minutes = divmod(int((details.day_start % DAY + time + 1e-6) // 60), DAY // 60)
    return f"{minutes // 60:02}:{minutes % 60:02}" + (f" {days:+}" if days else "")


def span(problem: Problem, length: float) -> str:
    """As in 1 h 05 min, or a bare number when the unit is the user's own."""
    return in_words(length) if details_of(problem).in_seconds else plain_number(length)


def elapsed(seconds: float) -> str:
    """As in 1:05:09."""
    whole = round(abs(seconds))
    return f"{'-' * (seconds <= -1)}{whole // 3600}:{whole // 60 % 60:02}:{whole % 60:02}"


def in_words(time: float) -> str:
    seconds, minutes = round(time), round(time / 60)
    if seconds >= 3600:
        return f"{minutes // 60:,} h {minutes % 60:02} min"
    return f"{seconds // 60} min {seconds % 60:02} s" if seconds >= 60 else f"{seconds or round(time, 2):g} s"
