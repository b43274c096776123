"""What the HTML pages share. Every value is escaped, and `head.html` forbids scripts and fetching."""

from collections.abc import Callable, Mapping
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from minlat.views import wording


def filled(template: str, filters: Mapping[str, Callable[..., Any]], /, **values: Any) -> bytes:
    """The page of a template, which is named by its path in the package."""
    environment = Environment(
        loader=PackageLoader("minlat", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(filters, text=_text, counted=wording.counted)
    return environment.get_template(template).render(values).encode(errors="replace")


def _text(value: object) -> str:
    return "" if value is None else wording.printable(value)
