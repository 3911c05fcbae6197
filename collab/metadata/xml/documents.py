"""Parses an XML document of records, and repairs it if it is not well-formed."""

import codecs
import io
import re
from collections.abc import Iterable, Iterator
from typing import IO

from collab import safexml
from collab.charsets import CHUNK_BYTES, decode, decode_stream
from collab.errors import CutShortError, HtmlPageError, InputError, NotRecordsError
from collab.metadata.report import Report
from collab.metadata.xml.repair import repaired
from collab.safexml import Element

_PROLOG = re.compile(
    r"(?:[\s\ufeff\x00-\x1f]+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*(?:\[.*?\]\s*)?>)*+", re.S
)
_FIRST_TAG = re.compile(r"<(?:[\w.-]+:)?([^\W\d][\w.-]*)[\s/>]")
_OAI_ROOT = re.compile(r"<(?:[\w.-]+:)?(OAI-PMH)[\s>]")
_HTML = re.compile(r"<!doctype\s+html|<(?:html|head|body|title|meta|script|h1|div|p|br|b|center)[\s/>]", re.I)
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""")
_HELD_WHOLE_BYTES = 2**24
_RECORD_TAGS = ("{*}record", "{*}mods", "{*}resource", "{*}lom", "{*}dc", "{*}eprint", "{*}document")


def parse_repaired(data: bytes, source: str, report: Report | None = None) -> Element:
    """Parse a whole document and return its root. Repairs are counted in `report`."""
    report = Report() if report is None else report
    text = decode(data, source)
    root = _find_root(text, source)
    check_encoding(io.BytesIO(data), source, report)
    try:
        return safexml.parse(text, source)
    except InputError as error:
        return safexml.parse("".join(_repair(text, root, error, report)), source)


def stream_elements(stream: IO[bytes], source: str, report: Report) -> Iterator[Element]:
    """Yield each element that may be a record, as it ends, and last the root.

    A large, well-formed file is never in memory whole, if the caller removes the elements that it has read.
    """
    head = next(decode_stream(stream, source))
    root = _find_root(head, source)
    tags = _tags(root)
    stream.seek(0)
    check_encoding(stream, source, report)
    is_small = stream.seek(0, io.SEEK_END) <= _HELD_WHOLE_BYTES
    try:
        # Nothing is yielded until all of it is known to be well-formed, so a large file is parsed twice.
        stream.seek(0)
        events: Iterable[tuple[str, Element]] = safexml.iterparse(stream, source, tag=tags)
        if is_small:
            events = list(events)
        else:
            for _, element in events:
                safexml.release(element)
            stream.seek(0)
            events = safexml.iterparse(stream, source, tag=tags)
    except InputError as error:
        stream.seek(0)
        pieces = _repair(decode(stream.read(), source), root, error, report)
        events = safexml.iterparse_text(pieces, source, tag=tags)
    for _, element in events:
        yield element


def elements_in(text: str, source: str) -> Iterator[Element]:
    """As `stream_elements`, for a text that is known to be well-formed."""
    events = safexml.iterparse_text([text], source, tag=_tags(_find_root(text, source)))
    return (element for _, element in events)


def _tags(root: re.Match[str]) -> tuple[str, ...]:
    return (*_RECORD_TAGS, f"{{*}}{root[1]}")


def looks_like_xml(head: str) -> bool:
    return head.lstrip().startswith("<") or _OAI_ROOT.search(head) is not None


def _find_root(text: str, source: str) -> re.Match[str]:
    prolog = _PROLOG.match(text)
    start = prolog.end() if prolog else 0
    first = _FIRST_TAG.match(text, start)
    if first and not _HTML.match(text, start):
        return first
    # PHP prints its warnings, as HTML, ahead of the reply. A whole page may merely quote one.
    is_page = re.search(r"<html[\s>]", text[:CHUNK_BYTES], re.I)
    if not is_page and (late := _OAI_ROOT.search(text, start, CHUNK_BYTES)):
        return late
    if _HTML.search(text, 0, CHUNK_BYTES):
        raise HtmlPageError(source, "this is an HTML page, not XML", cause="web_page")
    if not text.strip():
        raise CutShortError(source, "it is empty", cause="empty")
    rest = text[start:]
    if not rest or (rest.startswith("<") and ">" not in rest):
        raise CutShortError(source, "it is cut short before its first element", cause="cut_short")
    raise NotRecordsError(source, f"this is not XML: it begins with {rest[:40]!r}", cause="not_xml")


def _repair(text: str, root: re.Match[str], error: InputError, report: Report) -> Iterator[str]:
    if "<!ENTITY" in text[: root.start()]:  # The parser had a reason to refuse its entities.
        raise error
    prolog = _PROLOG.match(text)
    if prolog and prolog.end() < root.start():
        report.note("text-outside-root", error.source)
    return repaired(text, root.start(), error.source, report)


def check_encoding(stream: IO[bytes], source: str, report: Report) -> None:
    """Report a file that claims to be UTF-8 and is not, or the reverse. It is decoded rightly either way."""
    chunk = stream.read(CHUNK_BYTES)
    declared = _DECLARED_ENCODING.match(chunk)
    claims_utf8 = not declared or declared[1].lower() in (b"utf-8", b"utf8")
    if b"\0" in chunk[:4]:  # UTF-16 or UTF-32.
        return
    decoder, is_ascii, is_utf8 = codecs.getincrementaldecoder("utf-8")(), True, True
    try:
        while chunk:
            is_ascii = decoder.decode(chunk).isascii() and is_ascii
            chunk = stream.read(CHUNK_BYTES)
    except UnicodeDecodeError:
        is_ascii = is_utf8 = False
    if not is_ascii and claims_utf8 != is_utf8:
        report.note("wrong-encoding", source)
