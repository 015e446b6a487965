"""The external representation of DesignTheory.org (DTRS), protocols 1.1 and 2.0."""

import io
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, ParseError, iterparse

from designs.design import Design
from designs.formats.listing import Listing, stated_count
from designs.support.errors import InputError
from designs.support.tables.table import MAX_ENTRIES
from designs.support.text import MAX_DEPTH, too_deep
from designs.support.tokens import is_number, quoted, require_within

_START = re.compile(r"(?m)^[ \t]*<(?:\?xml|!DOCTYPE|!--|(?:\w+:)?(?:list_of_designs|block_design))")


def is_xml(text: str) -> bool:
    """Whether the text is an XML document, perhaps under a title."""
    return "<" in text and _START.search(text) is not None


def dtrs_tables(text: str) -> list[Listing]:
    """The block designs in a document. Entities are refused, so nothing expands or is fetched."""
    if "<!ENTITY" in text:
        raise InputError("XML entities and external references are not allowed")
    require_within(text.count("<") - text.count("</"), MAX_ENTRIES, "XML elements")
    above = text[: start.start()] if (start := _START.search(text)) else ""
    # The text is decoded already, so a declared encoding would mislead the parser.
    body = re.sub(r"\A\s*<\?xml[^>\n]*\?>|(?m:^```.*)", "", text[len(above) :])
    try:
        tables = list(_designs(("\n" * above.count("\n") + body).encode(errors="replace")))
    except ParseError as error:
        raise InputError(f"not valid XML: {error}") from None
    if not tables:
        raise InputError("the XML holds no <block_design>")
    return tables


def _designs(document: bytes) -> Iterator[Listing]:
    """Keep the blocks and drop the rest as it is parsed, since that is most of a published file."""
    source, path, rows = "DTRS XML", list[str](), list[list[str]]()
    for event, element in iterparse(io.BytesIO(document), ("start", "end")):
        if event == "start":
            path.append(element.tag.rpartition("}")[2])
            if len(path) > MAX_DEPTH:
                raise too_deep()
            if protocol := element.get("dtrs_protocol"):
                if not re.fullmatch(r"[12](\.[0-9]{1,3})?", protocol):
                    raise InputError(f"DTRS protocol {quoted(protocol)} is not 1.1 or 2.0; upgrade")
                source = f"DTRS {protocol} XML"
        elif (tag := path.pop()) != "z":
            if path[-2:] == ["block_design", "blocks"]:
                rows.append(_points(element, tag))
            elif tag == "block_design":
                v, b = (stated_count(symbol, element.get(symbol)) for symbol in "vb")
                yield Listing(rows, source, read_as="blocks", first_point=0, v=v, b=b)
                rows = []
            element.clear()


def _points(block: Element, tag: str) -> list[str]:
    words = [(z.text or "").strip() for z in block]
    stray = "".join("".join(block.itertext()).split()) != "".join(words)
    if tag != "block" or stray or not all(map(is_number, words)):
        raise InputError("<blocks> must hold only <block>, and <block> only numbers in <z>")
    return words


def dtrs_text(design: Design) -> str:
    """The design in protocol 2.0, which wants its blocks by size and then in dictionary order."""
    blocks = sorted(design.blocks, key=lambda block: (len(block), block))
    lines = [
        '<?xml version="1.0"?>',
        '<list_of_designs xmlns="http://designtheory.org/xml-namespace" dtrs_protocol="2.0"',
        ' design_type="block_design" pairwise_nonisomorphic="true" no_designs="1">',
        "<designs>",
        f'<block_design id="design-0" v="{design.v}" b="{design.b}">',
        '<blocks ordered="true">',
        *(f"<block>{''.join(f'<z>{point - 1}</z>' for point in b)}</block>" for b in blocks),
        "</blocks>",
        "</block_design>",
        "</designs>",
        "</list_of_designs>",
    ]
    return "\n".join(lines) + "\n"
