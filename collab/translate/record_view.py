"""The eight fields that a record has in the XML of an ontology of records."""

import hashlib
from typing import NamedTuple

from collab.kb.record import Record
from collab.translate.datestamps import day_or_nothing

OPTIONAL = ("subject", "description")


class RecordView(NamedTuple):
    """Named and ordered as the XML's elements."""

    title: str
    subject: str
    description: str
    identifier: str
    url: str
    dataprovider: str
    metadataformat: str
    datestamp: str


def view_of(record: Record) -> RecordView:
    return RecordView(
        record.title,
        record.subject,
        record.description,
        record.identifier,
        record.url,
        record.provider,
        record.metadata_format,
        day_or_nothing(record.datestamp),
    )


class Identifiers:
    """Checks that records' identifiers are unique. It keeps digests, so long ones cost no more memory."""

    def __init__(self) -> None:
        self._seen: set[bytes] = set()
        self._copies: dict[str, int] = {}

    def __len__(self) -> int:
        return len(self._seen)

    def admit(self, identifier: str) -> None:
        """Raises ValueError on a repeat."""
        digest = _digest(identifier)
        if digest in self._seen:
            raise ValueError(f"the identifier {identifier!r} is repeated; each record needs its own")
        self._seen.add(digest)

    def make(self, view: RecordView) -> str:
        """An identifier for a record that has none."""
        made = f"urn:collab:record:{_digest(chr(0).join(view)).hex()}"
        copy = self._copies[made] = self._copies.get(made, 0) + 1
        return made if copy == 1 else f"{made}-{copy}"


def _digest(text: str) -> bytes:
    return hashlib.blake2b(text.encode(), digest_size=12).digest()
