"""What a request asks for, from its JSON or its form. No text in it is ever taken for a path."""

import json
import re
from collections.abc import Iterable
from difflib import get_close_matches
from functools import cache
from typing import Annotated, Any, NamedTuple

import msgspec
from msgspec import Meta

from minlat.errors import InputError
from minlat.io.outcomes import status_in
from minlat.io.text import Upload, is_same_file, suffix_of
from minlat.questions import combined, listed
from minlat.web import options
from minlat.web.settings import MB

LARGEST_OPTION = MB
CHOICES, MOST_CHOICES = "choices", 200  # the field with the options of the choices that answer questions
LONGEST_NAME = 100  # characters of a file's name that are kept
SHEETS = {  # by field, what each file is
    "problem": "The stops: minlat's own form, VROOM's JSON or a list of rows. In a form, any file that minlat reads.",
    "fleet": "The vehicles, with a row for each.",
    "matrix": "The travel times between the stops.",
    "places": "The firm's own addresses or postcodes, with their coordinates.",
    "layout": "The TOML file that keeps a firm's answers. Only a form can have it.",
}
_ROUTERS = ("map", "osrm", "geocoder", "geocoder_rate")


class Kind(NamedTuple):
    """Of request."""

    options: type[options.Reading]
    files: dict[str, str]
    needs: str = ""  # one of the files

    @property
    def fields(self) -> tuple[str, ...]:
        return (*self.files, *self.options.__struct_fields__, CHOICES)


PLAN = Kind(
    options.Planning, SHEETS | {"initial": "An answer or routes, which the plan is never worse than."}, "problem"
)
REPLAN = Kind(options.Replanning, SHEETS)
CHECK = Kind(options.Reading, SHEETS | {"answer": "What is to be checked. It may hold its problem."}, "answer")


class Order(NamedTuple):
    options: dict[str, Any]
    files: dict[str, Upload]

    @property
    def size(self) -> int:
        return sum(len(file.data) for file in self.files.values())


def from_json(body: bytes, kind: Kind) -> Order:
    """Its files are cut out unparsed, so a large one costs this process little."""
    try:
        outline = msgspec.json.decode(body.decode(json.detect_encoding(body)), type=_outline(kind.fields))
    except UnicodeError:
        raise InputError(
            "the request's text is not UTF-8, as JSON must be. Send it so, or upload files in a form."
        ) from None
    except (msgspec.MsgspecError, RecursionError) as error:
        _check_names(re.findall("unknown field `(.*)`", str(error), re.DOTALL), kind)
        raise InputError(f"the request is neither a JSON object nor a form with files. {str(error)[:200]}.") from None
    given = {name: data for name, raw in msgspec.structs.asdict(outline).items() if (data := bytes(raw)) != b"null"}
    files = {name: _inline(name, given.pop(name)) for name in kind.files if name in given}
    return _checked({name: _parsed(name, data) for name, data in given.items()}, files, kind, is_typed=True)


@cache
def _outline(fields: tuple[str, ...]) -> type[msgspec.Struct]:
    """A dict would take in millions of unknown fields before any could be refused."""
    unparsed = [(name, msgspec.Raw, msgspec.Raw(b"null")) for name in fields]
    return msgspec.defstruct("Outline", unparsed, forbid_unknown_fields=True)


def from_form(parts: Iterable[tuple[str, str | Upload]], kind: Kind) -> Order:
    """A list or a mapping is written as JSON, and a list may also be given by repeating its field."""
    fields: dict[str, list[Any]] = {}
    for name, part in parts:
        if part not in ("", Upload("", b"")):  # a browser sends the fields that were left empty
            fields.setdefault(name, []).append(part)
    _check_names(fields, kind)
    files, given = {}, {}
    for name, (first, *others) in fields.items():
        if name in kind.files:
            if others:
                raise InputError(f'the request has "{name}" more than once. Keep one.')
            files[name] = named(name, first) if isinstance(first, Upload) else _inline(name, first.encode())
        elif any(isinstance(each, Upload) for each in (first, *others)):
            raise InputError(f'"{name}" is an option, and takes no file. The files are {", ".join(kind.files)}.')
        elif name == CHOICES:
            given[name] = [each for text in (first, *others) for each in listed(_parsed(name, text.encode()))]
        else:
            is_json = first.lstrip().startswith(("{", "["))
            given[name] = [first, *others] if others else _parsed(name, first.encode()) if is_json else first
    return _checked(given, files, kind, is_typed=False)


def following(earlier: Order, order: Order) -> Order:
    """A replanning has the earlier plan's answer, and those of its files that it does not replace.

    A fleet or a matrix that was in the stops' workbook is in the new one too. The answer remembers how the sheets were
    read, but not the extra wait, nor the jobs that were reported as done though the old sheet says otherwise.
    """
    kept = {name: earlier.options[name] for name in ("extra_wait",) if name in earlier.options}
    if "problem" not in order.files:
        kept["done"] = {
            stop: True for stop, mark in earlier.options.get("done", {}).items() if status_in(mark) == "done"
        }
    files, stops = {name: earlier.files[name] for name in SHEETS if name in earlier.files}, earlier.files["problem"]
    files = {
        name: order.files.get("problem", file) if is_same_file(file, stops) else file for name, file in files.items()
    }
    if "speed" in order.options:
        files.pop("matrix", None)
    return Order(
        combined(kept, order.options),
        files | order.files | {"earlier": Upload("the earlier plan.json", earlier.files["answer"].data)},
    )


def _check_names(names: Iterable[str], kind: Kind) -> None:
    for name in (name for name in names if name not in kind.fields):
        if name in _ROUTERS:
            raise InputError(f'a request cannot have "{name}". Maps and routers come from the service\'s command line.')
        near = get_close_matches(name[:40].lower(), kind.fields, 1, 0.7)
        cure = (
            f'Did you mean "{near[0]}"?' if near else 'The stops go under "problem", and /openapi.json lists the rest.'
        )
        raise InputError(f"the request has the field {name[:40]!r}, which is not known here. {cure}")


def _inline(name: str, data: bytes) -> Upload:
    if not data.lstrip().startswith((b"{", b"[")):
        cure = f"Give its content as a JSON object or list, or upload it in a form, as curl does with -F {name}=@FILE."
        raise InputError(f'"{name}" is plain text, which cannot name a file or hold one. {cure}')
    if name in SHEETS and not data.strip(b"[]{} \t\r\n"):
        raise InputError(f'"{name}" is empty.' + " Fill it in, or leave it out." * (name != "problem"))
    return Upload(f"{name}.json", data)


def named(field: str, file: Upload) -> Upload:
    """An answer is known by its extension, so one from standard input is taken for JSON."""
    name = "".join(filter(str.isprintable, file.name.replace("\\", "/").rpartition("/")[2]))[-LONGEST_NAME:] or field
    return Upload(name + ".json" * (field not in SHEETS and not suffix_of(name)), file.data)


def _parsed(name: str, data: bytes) -> Any:
    if len(data) > LARGEST_OPTION:
        raise InputError(f'"{name}" is longer than the limit of {LARGEST_OPTION // MB} MB for an option.')
    try:
        return msgspec.json.decode(data)
    except (msgspec.MsgspecError, RecursionError, UnicodeError) as error:
        raise InputError(f'"{name}" is not valid JSON. {str(error)[:200]}.') from None


def _checked(given: dict[str, Any], files: dict[str, Upload], kind: Kind, *, is_typed: bool) -> Order:
    if kind.needs and kind.needs not in files:
        raise InputError(f'the request has no "{kind.needs}". {kind.files[kind.needs]}')
    try:
        choices = msgspec.convert(
            given.pop(CHOICES, []), Annotated[list[dict[str, Any]], Meta(max_length=MOST_CHOICES)]
        )
        found = msgspec.to_builtins(msgspec.convert(given, kind.options, strict=is_typed))
        for choice in choices:  # a blank may have been filled in with text
            typed = msgspec.to_builtins(msgspec.convert({**found, **choice}, kind.options, strict=False))
            found = combined(found, {name: typed.get(name) for name in choice})
        return Order(found, files)
    except (msgspec.ValidationError, RecursionError) as error:
        raise InputError(f"the request's options are not valid. {str(error)[:200]}.") from None
