"""The one way to parse XML from outside, and to put text into XML.

Nothing that a document points to is opened: no DTD, schema or external entity. Entities that it
defines itself are expanded, within libxml2's limits, which also stop nesting at 256 elements and one
text at 10 MB. Comments and processing instructions are dropped, so every node is an element.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import IO, Any, TypeAlias

from lxml import etree

from collab.charsets import CHUNK_BYTES, decode, decode_stream
from collab.errors import InputCause, InputError

Element: TypeAlias = etree._Element

_OPTIONS: dict[str, Any] = {
    "encoding": "utf-8",
    "resolve_entities": "internal",
    "load_dtd": False,
    "no_network": True,
    "huge_tree": False,
    "remove_comments": True,
    "remove_pis": True,
}
_DECLARATION = re.compile(r"[\s\ufeff]*<\?xml\s[^>]*\?>")
_LANGUAGE = "{http://www.w3.org/XML/1998/namespace}lang"
_HAS_EMPTY_LANGUAGE = etree.XPath("boolean(descendant-or-self::*/@xml:lang[. = ''])")
_RESERVED_NAMESPACES = ("http://www.w3.org/XML/1998/namespace", "http://www.w3.org/2000/xmlns/")
_NOT_XML = [chr(code).encode() for code in (*range(9), *range(11, 32), 0xFFFE, 0xFFFF)]
_PLACE = re.compile(r",? line \d+, column \d+$")
_MESSAGES: dict[str, tuple[InputCause, str]] = {
    "amplification": ("broken_xml", "its entities expand to too much text"),
    "entity nesting": ("broken_xml", "its entities are nested too deeply"),
    "Excessive depth": ("broken_xml", "its elements are nested more than 256 deep"),
    "XML_PARSE_HUGE": ("text_too_long", "one text or name in it is too long (the limit is 10 MB)"),
    "xmlParseEntityRef: no name": ("broken_xml", "not well-formed XML: write a bare & as &amp;"),
    "EntityRef: expecting ';'": ("broken_xml", "not well-formed XML: write a bare & as &amp;"),
    "Start tag expected": ("not_xml", "this is not XML: it does not begin with a tag"),
    "Document is empty": ("empty", "the file is empty"),
    "no element found": ("empty", "the file is empty"),
}
"""Our cause and wording for each of libxml2's errors, by a part of its message."""


def parse(document: bytes | str, name: str, *, encoding: str | None = None) -> Element:
    """Parse a whole document and return its root. `name` is its file or address, for errors."""
    text = document if isinstance(document, str) else decode(document, name, encoding=encoding)
    pieces = (text[start : start + CHUNK_BYTES] for start in range(0, len(text), CHUNK_BYTES))
    parser = etree.XMLPullParser(events=(), **_OPTIONS)
    for chunk in _chunks(pieces):
        _feed(parser, chunk, name)
    return _close(parser, name)


def parse_data(document: bytes) -> Element | None:
    """The root of a UTF-8 document with no white space between its elements, or None if it is ill-formed."""
    try:
        return etree.fromstring(document, etree.XMLParser(remove_blank_text=True, **_OPTIONS))
    except etree.XMLSyntaxError:
        return None


def iterparse(
    stream: IO[bytes],
    name: str,
    *,
    events: Sequence[str] = ("end",),
    tag: str | Sequence[str] | None = None,
    encoding: str | None = None,
) -> Iterator[tuple[str, Element]]:
    """As `lxml.etree.iterparse`. Call `release` on each element that is done with, to bound memory."""
    return iterparse_text(decode_stream(stream, name, encoding=encoding), name, events=events, tag=tag)


def iterparse_text(
    pieces: Iterable[str],
    name: str,
    *,
    events: Sequence[str] = ("end",),
    tag: str | Sequence[str] | None = None,
) -> Iterator[tuple[str, Element]]:
    """`iterparse` for text that is decoded already, and perhaps repaired."""
    parser: Any = etree.XMLPullParser(**{**_OPTIONS, "events": events, "tag": tag})
    for chunk in _chunks(pieces):
        try:
            _feed(parser, chunk, name)
        except InputError:
            # What came before a fault is delivered first, so the earliest problem is the one reported.
            yield from parser.read_events()
            raise
        yield from parser.read_events()
    _close(parser, name)
    yield from parser.read_events()


def iterchildren(pieces: Iterable[str], name: str, root_tag: str) -> Iterator[tuple[Element, list[Element]]]:
    """Yield the root with each batch of its finished children. Far quicker than an event for each element.

    No element of a batch has `xml:lang=""`, which is legal but which some parsers refuse.
    """
    parser: Any = etree.XMLPullParser(events=("start",), tag=root_tag, **_OPTIONS)
    root = None
    for chunk in _chunks(pieces):
        _feed(parser, chunk, name)
        for _, element in parser.read_events():
            root = element if root is None else root
        if root is not None and len(root) > 1:
            yield _without_empty_languages(root, root[:-1])
            del root[:-1]
    root = _close(parser, name)
    yield _without_empty_languages(root, list(root))


def _without_empty_languages(root: Element, children: list[Element]) -> tuple[Element, list[Element]]:
    """Move each language down past the elements that cancel it, so that none has to."""
    if not _HAS_EMPTY_LANGUAGE(root):
        return root, children
    waiting = [(child, root.get(_LANGUAGE, "")) for child in children]
    for element, inherited in waiting:
        language = element.get(_LANGUAGE, inherited)
        if language and not _HAS_EMPTY_LANGUAGE(element):
            element.set(_LANGUAGE, language)
        else:
            element.attrib.pop(_LANGUAGE, "")
            waiting += ((child, language) for child in element)
    # The root itself keeps its language, for the batches to come.
    attributes = {name: value for name, value in root.items() if name != _LANGUAGE}
    return root.makeelement(root.tag, attributes, root.nsmap), children  # type: ignore[arg-type]


def release(element: Element) -> None:
    """Free an element that has been read, and its earlier siblings."""
    element.clear(keep_tail=True)  # type: ignore[call-arg]
    parent = element.getparent()
    while parent is not None and element.getprevious() is not None:
        del parent[0]


def local_name(element: Element) -> str:
    """An element's name without its namespace."""
    return element.tag.rpartition("}")[2]


def line_of(element: Element) -> int | None:
    line: Any = element.sourceline
    return int(line) if line else None


def _chunks(pieces: Iterable[str]) -> Iterator[bytes]:
    """The text as UTF-8. Its XML declaration is dropped, since it may name another encoding."""
    first = True
    for piece in filter(None, pieces):
        if first and (declaration := _DECLARATION.match(piece)):
            piece = "\n" * declaration[0].count("\n") + piece[declaration.end() :]
        first = False
        yield piece.encode("utf-8", "replace")


def _feed(parser: Any, chunk: bytes, name: str) -> None:
    try:
        parser.feed(chunk)
    except etree.XMLSyntaxError as error:
        raise _refusal(name, error.msg, error.lineno) from None


def _close(parser: Any, name: str) -> Element:
    try:
        root: Element = parser.close()
    except etree.XMLSyntaxError as error:
        raise _refusal(name, error.msg, error.lineno) from None
    return root


def _refusal(name: str, message: str | None, line: int | None) -> InputError:
    message = " ".join(_PLACE.sub("", message or "no element found").split())
    for sign, (cause, reason) in _MESSAGES.items():
        if sign in message:
            return InputError(name, reason, line or None, cause=cause)
    if message.startswith("Entity '"):
        reason = f"{message} in the file itself; outside entities and DTDs are never read"
    else:
        reason = f"not well-formed XML: {message}"
    return InputError(name, reason, line or None, cause="broken_xml")


DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'


def writable(text: str) -> str:
    """Without the characters that XML cannot hold, or carriage returns, which it would not give back."""
    return text if text.isprintable() else encode([text]).decode()


def encode(pieces: Iterable[str]) -> bytes:
    """What is `writable` of some texts, as UTF-8. One check of the whole is quicker than one of each."""
    data = b"".join([piece.encode("utf-8", "ignore") for piece in pieces])
    for character in _NOT_XML:
        if character[0] in data:  # A search for one byte is many times as quick as any other.
            data = data.replace(character, b"")
    return data


def is_namespace(iri: str) -> bool:
    """Whether a prefix can be declared for it."""
    try:
        etree.Element("a", nsmap={"a": iri})
    except ValueError:
        return False
    return iri not in _RESERVED_NAMESPACES


def escape(text: str) -> str:
    return escape_markup(writable(text))


def escape_markup(text: str) -> str:
    """`escape` for text that will go through `encode`."""
    if "&" in text or "<" in text or ">" in text:
        return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return text


def attribute(text: str) -> str:
    """An attribute's value, escaped and in quotation marks."""
    return '"' + escape(text).replace('"', "&quot;") + '"'
