"""Refuse a workbook that cannot be read."""

from collections.abc import Iterator
from contextlib import contextmanager

from minlat.errors import InputError


def unreadable(source: str, cause: object) -> InputError:
    cure = "Save it again as .xlsx, without a password, or as .csv."
    return InputError(f"{source} cannot be read as a workbook ({str(cause)[:200] or 'it is damaged'}). {cure}")


@contextmanager
def refusing_damage(source: str) -> Iterator[None]:
    """Faulty bytes can make the libraries raise anything. A panic in Rust is not even an Exception."""
    try:
        yield
    except (InputError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        raise unreadable(source, error) from None
