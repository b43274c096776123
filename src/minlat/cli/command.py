"""What every command does round its own work."""

import json
from collections.abc import Iterator
from typing import Any

from typer.core import TyperCommand

from minlat.cli import console
from minlat.errors import InputError
from minlat.spelling import spelt_as


class Command(TyperCommand):
    """Turns warnings, log lines and errors into single lines and an exit status. Refuses an option's second value."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        values = ctx.meta.setdefault("values", {})
        for flag, value in self._single_options(args):
            values.setdefault(flag, []).append(value)
        return super().parse_args(ctx, args)

    def invoke(self, ctx: Any) -> Any:
        with console.ending_in_one_line(), console.plain_messages(), spelt_as("flags"):
            for flag, values in ctx.meta["values"].items():
                _check_once(flag, values)
            try:
                return super().invoke(ctx)
            except InputError as error:
                if error.questions and ctx.params.get("as_json"):
                    console.out(json.dumps({"questions": [each.as_dict() for each in error.questions]}))
                raise

    def _single_options(self, args: list[str]) -> Iterator[tuple[str, str]]:
        """Each use of an option that holds one value. The parser itself keeps only the last."""
        options = [each for each in self.params if each.opts[0].startswith("-") and not getattr(each, "is_flag", False)]
        by_flag, words = {flag: each for each in options for flag in each.opts}, iter(args)
        for word in iter(lambda: next(words, "--"), "--"):
            # A short flag has its value attached with no sign between them, as in -oplan.tsp.
            flag, is_attached, value = word.partition("=") if word.startswith("--") else (word[:2], word[2:], word[2:])
            if (known := by_flag.get(flag)) is not None:
                value = value if is_attached else next(words, "")
                if not known.multiple:
                    yield known.opts[0], value


def _check_once(flag: str, values: list[str]) -> None:
    if len(different := dict.fromkeys(values)) > 1:
        raise InputError(f"{flag} is given more than once, as {' and '.join(map(repr, different))}. Keep one.")
