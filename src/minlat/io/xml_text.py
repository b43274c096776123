"""Parse XML a piece at a time. A document type is refused, so no entity is expanded and nothing is fetched."""

import io
from collections.abc import Iterator
from xml.etree.ElementTree import Element, ParseError, TreeBuilder
from xml.parsers import expat

from defusedxml import DTDForbidden  # type: ignore[import-untyped]
from defusedxml.ElementTree import XMLParser, iterparse  # type: ignore[import-untyped]

from minlat import limits
from minlat.errors import InputError


def events(xml: bytes | str, source: str) -> Iterator[tuple[str, Element]]:
    """The "start" and "end" of each element, whose tag has lost its namespace. Clear those that are done with."""
    file = io.StringIO(xml) if isinstance(xml, str) else io.BytesIO(xml)
    parser, depth = XMLParser(target=TreeBuilder(), forbid_dtd=True), 0
    try:
        for event, element in iterparse(file, ("start", "end"), parser):
            if event == "end":
                depth -= 1
            elif (depth := depth + 1) > limits.DEEPEST_XML:
                cause = f"this XML is nested too deeply: the limit is {limits.DEEPEST_XML} levels"
                raise InputError(f"{source}: {cause}. Check that it is the file you meant.")
            else:
                element.tag = element.tag.rpartition("}")[2]
            yield event, element
    except DTDForbidden:
        cause = "this XML has a <!DOCTYPE>, which is not safe to read"
        raise InputError(f"{source}, line {parser.parser.CurrentLineNumber}: {cause}. Remove it.") from None
    except ParseError as error:
        cause = f"this is not valid XML ({expat.ErrorString(error.code)})"
        raise InputError(f"{source}, line {error.position[0]}: {cause}. Is it cut short? Export it again.") from None
    except InputError:
        raise
    except (LookupError, ValueError):
        raise InputError(f"{source}: this XML is in an unknown encoding. Save it again as UTF-8.") from None
