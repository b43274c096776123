"""What the HTML pages share. Every value is escaped, and `head.html` forbids fetching, and any other script."""

import base64
import hashlib
from collections.abc import Callable, Mapping
from importlib import resources
from typing import Any, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from minlat.model.answer import above_optimum
from minlat.views import wording


class Script(NamedTuple):
    """The browser runs it only if it has this digest."""

    text: Markup
    digest: str


def script(*names: str) -> Script:
    text = "".join(resources.files("minlat").joinpath(name).read_text(encoding="utf-8") for name in names)
    return Script(Markup(text), f"sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}")


def filled(template: str, filters: Mapping[str, Callable[..., Any]], /, **values: Any) -> bytes:
    """The page of a template, which is named by its path in the package."""
    return renderer(template, filters)(**values)


def renderer(template: str, filters: Mapping[str, Callable[..., Any]]) -> Callable[..., bytes]:
    """For many pages of one template, which is then compiled once."""
    environment = Environment(
        loader=PackageLoader("minlat", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(filters, text=_text, counted=wording.counted, above_optimum=above_optimum)
    compiled = environment.get_template(template)
    return lambda **values: compiled.render(values).encode(errors="replace")


def _text(value: object) -> str:
    return "" if value is None else wording.printable(value)
