"""What reaches the terminal, and the exit status. Users' text is shown, never obeyed."""

import errno
import logging
import os
import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, NoReturn, TextIO

from minlat.errors import InfeasibleError, InputError, MinlatError, MinlatWarning

INFEASIBLE = 1
BAD_INPUT = 2
INTERRUPTED = 130

# Control codes, line separators, and the marks that reverse the direction of the text after them.
_ACTIVE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
_shown: list[str] = []  # the warnings of the command that is running


def out(*lines: str) -> None:
    """Print results. A reader that has gone, such as `head`, is no error."""
    try:
        _write(sys.stdout, lines)
    except OSError as error:
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # Windows reports a closed pipe as EINVAL
            raise InputError(f"the standard output cannot be written: {error.strerror}.") from None


def tell(*lines: str) -> None:
    """Print anything that is not a result."""
    with suppress(OSError):
        _write(sys.stderr, lines)


def warnings_so_far() -> list[str]:
    return list(_shown)


def forget_warnings() -> None:
    """Those of a reading that is now done again."""
    _shown.clear()


def fail(error: MinlatError) -> NoReturn:
    first, *others = error.lines()
    tell(f"error: {first}", *others)
    sys.exit(INFEASIBLE if isinstance(error, InfeasibleError) else BAD_INPUT)


@contextmanager
def ending_in_one_line() -> Iterator[None]:
    """Turn an error into a message and an exit status."""
    try:
        yield
        return
    except MinlatError as error:
        fail(error)
    except OSError as error:  # such as Typer's own help, on a full disk
        with suppress(OSError):
            _write(sys.stdout, ())
        message, status = f"error: {error}.", BAD_INPUT
    except MemoryError:
        message, status = "error: there is not enough memory for a problem of this size.", BAD_INPUT
    except KeyboardInterrupt:
        message, status = "Interrupted.", INTERRUPTED
    tell(message)
    sys.exit(status)


class _LogLines(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        tell(record.getMessage())


@contextmanager
def plain_messages() -> Iterator[None]:
    """Turn minlat's warnings and log lines into single lines. Those of libraries are for developers, who give -W."""

    def show(message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> None:
        if issubclass(category, MinlatWarning):
            _shown.append(str(message))
            tell(f"warning: {message}")
        elif sys.warnoptions:
            show_as_python(message, category, *place, **more)

    show_as_python, last_resort = warnings.showwarning, logging.lastResort
    logging.lastResort = logging.NullHandler()  # which would print the log lines of libraries

    _shown.clear()
    logger, handler = logging.getLogger("minlat"), _LogLines()
    level = logger.level
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", MinlatWarning)
            warnings.showwarning = show
            yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)
        logging.lastResort = last_resort


def _write(stream: TextIO | None, lines: tuple[str, ...]) -> None:
    if stream is None:
        return
    text = "".join(_ACTIVE.sub(lambda found: ascii(found[0])[1:-1], line) + "\n" for line in lines)
    encoding = stream.encoding or "utf-8"
    try:
        stream.write(text.encode(encoding, "backslashreplace").decode(encoding))
        stream.flush()
    except OSError:
        # Python flushes again on exit, and would print the same failure then.
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())
        raise
