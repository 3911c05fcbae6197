"""Cuts a long list of records in XML into pages: small documents that can each be parsed alone.

The cuts are found in the text, without parsing it. One that falls inside a record, a comment or a CDATA
section leaves a page that is not well-formed. So if every page is well-formed, all the cuts were right.
"""

import re
from collections.abc import Iterator
from typing import IO, NamedTuple

from collab import safexml
from collab.charsets import decode_stream
from collab.errors import InputError
from collab.parallel import map_on_cores

PAGE_CHARACTERS = 2**19
MAX_PAGE_CHARACTERS = 2**24

_PREFIX = r"(?:[\w.-]+:)?"
_OPENING = re.compile(
    rf"""(?:\s+|<\?.*?\?>|<!--.*?-->)*+
    (?: <(?P<reply>{_PREFIX}OAI-PMH)(?:\s[^<>]*)?>
        (?:\s*<({_PREFIX}(?:responseDate|request))(?:\s[^<>]*)?>[^<]*</\2>)*
        \s*<(?P<verb>{_PREFIX}ListRecords)>
      | <(?P<list>{_PREFIX}(?:records|modsCollection|collection|eprints|documents))(?:\s[^<>]*)?>
    )
    (?=\s*<(?P<record>{_PREFIX}(?:record|mods|resource|lom|dc|eprint|document))[\s>])""",
    re.VERBOSE | re.DOTALL,
)
"""All that comes before the first record."""


class Page(NamedTuple):
    text: str
    lines_before: int
    """What to add to one of its lines to get the file's."""


def can_be_paged(stream: IO[bytes], source: str) -> bool:
    """Whether a file is a plain list of records, and well-formed."""
    try:
        return all(map_on_cores(_is_well_formed, pages(stream, source)))
    except InputError:
        return False
    finally:
        stream.seek(0)


def pages(stream: IO[bytes], source: str) -> Iterator[Page]:
    """Each has the file's opening, a run of its records, and the tags that close the opening."""
    pieces = decode_stream(stream, source)
    head = next(pieces)
    if not (opening := _OPENING.match(head)):
        raise InputError(source, "it does not begin as a list of records")
    closing = f"</{opening['list']}>" if opening["list"] else f"</{opening['verb']}></{opening['reply']}>"
    record = re.escape(opening["record"])
    between_records = re.compile(rf"</{record}>(?=\s*<{record}[\s>])")
    held, size, lines_before = [head[opening.end() :]], len(head), 0
    for piece in pieces:
        if size >= PAGE_CHARACTERS and (cut := between_records.search(piece)):
            records = "".join([*held, piece[: cut.end()]])
            yield Page(opening[0] + records + closing, lines_before)
            lines_before += records.count("\n")
            held, size, piece = [], 0, piece[cut.end() :]
        held.append(piece)
        size += len(piece)
        if size > MAX_PAGE_CHARACTERS:
            raise InputError(source, "it has no place to cut it")
    yield Page("".join([opening[0], *held]), lines_before)


def _is_well_formed(page: Page) -> bool:
    try:
        safexml.parse(page.text, "")
    except InputError:
        return False
    return True
