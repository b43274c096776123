"""Parse XML a piece at a time. A document type is refused, so no entity is expanded and nothing is fetched."""

import io
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.parsers import expat

from minlat import limits
from minlat.errors import InputError

_CHUNK = 2**12  # bytes: the root is nearly always in the first


def events(xml: bytes | str, source: str) -> Iterator[tuple[str, ElementTree.Element]]:
    """The "start" and "end" of each element, whose tag has lost its namespace. Clear those that are done with."""
    depth = 0
    try:
        _check_prolog(xml, source)
        file = io.StringIO(xml) if isinstance(xml, str) else io.BytesIO(xml)
        for event, element in ElementTree.iterparse(file, ("start", "end")):
            if event == "end":
                depth -= 1
            elif (depth := depth + 1) > limits.DEEPEST_XML:
                cause = f"this XML is nested too deeply: the limit is {limits.DEEPEST_XML} levels"
                raise InputError(f"{source}: {cause}. Check that it is the file you meant.")
            else:
                element.tag = element.tag.rpartition("}")[2]
            yield event, element
    except (ElementTree.ParseError, expat.ExpatError) as error:
        line = error.position[0] if isinstance(error, ElementTree.ParseError) else error.lineno
        cause = f"this is not valid XML ({expat.ErrorString(error.code)})"
        raise InputError(f"{source}, line {line}: {cause}. Is it cut short? Export it again.") from None
    except InputError:
        raise
    except (LookupError, ValueError):
        raise InputError(f"{source}: this XML is in an unknown encoding. Save it again as UTF-8.") from None


def _check_prolog(xml: bytes | str, source: str) -> None:
    """A document type can only come before the root."""

    def refuse(*_: object) -> None:
        cause = "this XML has a <!DOCTYPE>, which is not safe to read"
        raise InputError(f"{source}, line {parser.CurrentLineNumber}: {cause}. Remove it.")

    parser, started = expat.ParserCreate(), []
    parser.StartDoctypeDeclHandler = refuse
    parser.StartElementHandler = lambda name, _: started.append(name)
    start, size = 0, _CHUNK
    while not started and start < len(xml):
        parser.Parse(xml[start : start + size], start + size >= len(xml))
        start, size = start + size, 2 * size  # Expat starts an unfinished comment anew with each piece
