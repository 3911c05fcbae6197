"""Cuts a plain XML file into small documents, so that every core can parse some of it.

Nearly every large file is one that Collab wrote, in UTF-8 and in a small part of what XML allows. `plain_xml`
and `plain_rdf_xml` read just that part, with far less work than the general readers. Anything else, a fault
included, raises `NotPlain`. The general reader then takes the file from its start, and says what is wrong.
"""

import re
from collections.abc import Callable, Iterator
from typing import IO

from collab import safexml

_SLICE_BYTES = 2**18
_MAX_SLICE_BYTES = 2**22
_PROLOG = re.compile(
    rb"""(?:\xef\xbb\xbf)?(?:<\?xml version=(["'])1\.0\1(?: encoding=\1(?i:utf-8)\1)? ?\?>)?"""
)


class NotPlain(Exception):
    """The file may well be valid, but only the general reader can tell."""


def slices(
    stream: IO[bytes], start: re.Pattern[bytes], seams: Callable[[re.Match[bytes]], tuple[bytes, bytes]]
) -> Iterator[bytes]:
    """Yield documents that each begin with what `start` matches just after the XML declaration.

    From that match `seams` makes a pattern, before which the text may be cut, and the end tags that close it
    there. The pattern is a guess, but a safe one: a cut at any other depth, or inside a comment or a text,
    leaves a slice that is ill-formed.
    """
    stream.seek(0)
    pending = _PROLOG.sub(b"", stream.read(_SLICE_BYTES), count=1)
    if not (opening := start.match(pending)):
        raise NotPlain
    seam, closing = seams(opening)
    while more := stream.read(_SLICE_BYTES):
        if cut := re.search(seam, more):
            yield b"".join([pending, more[: cut.start()], closing])
            pending = opening[0] + more[cut.start() :]
        elif len(pending := pending + more) > _MAX_SLICE_BYTES:
            raise NotPlain
    yield pending


def root_of(document: bytes) -> safexml.Element:
    """A slice's root, with no white space between its elements."""
    root = safexml.parse_data(document)
    if root is None or root.text:
        raise NotPlain
    return root
