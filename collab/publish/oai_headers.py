"""The headers of an OAI-PMH repository that has served one release after another.

A record's datestamp is when this audience was first served it as it now is, with its present set and
subject. A record that was served once and is gone stays, as deleted.
"""

import hashlib
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from pathlib import Path
from string import punctuation
from typing import NamedTuple
from urllib.parse import quote

from collab.kb.value import is_iri
from collab.publish.oai_subjects import agreed_subject
from collab.publish.release_index import ReleaseIndex, new_database, select
from collab.translate.iris import record_iri

_SCHEMA = """
CREATE TABLE headers (
    place INTEGER PRIMARY KEY, identifier TEXT UNIQUE, datestamp TEXT, spec TEXT, number INTEGER, digest BLOB
);
"""
_INSERT_SERVED = """
    INSERT OR REPLACE INTO headers (identifier, spec, number, digest, datestamp) VALUES (
        ?1, ?2, ?3, ?4,
        coalesce((SELECT datestamp FROM earlier WHERE identifier = ?1 AND spec = ?2 AND digest = ?4), ?5)
    )
"""
_INSERT_DELETED = """
    INSERT OR IGNORE INTO headers (identifier, spec, datestamp)
    SELECT identifier, spec, CASE WHEN number IS NULL THEN datestamp ELSE ? END FROM earlier ORDER BY place
"""
_WITHIN = "datestamp >= ? AND datestamp <= ? AND substr(spec || ':', 1, ?) = ?"


class OaiHeader(NamedTuple):
    place: int
    identifier: str
    datestamp: str
    spec: str
    number: int | None
    """The record's number in the release's index. None if it is deleted."""
    digest: bytes | None


class HeaderFilter(NamedTuple):
    since: str
    until: str
    spec: str
    """A set, with those beneath it. Empty for every record."""

    @property
    def values(self) -> tuple[str, str, int, str]:
        prefix = self.spec and f"{self.spec}:"
        return self.since, self.until, len(prefix), prefix


def datestamp(moment: datetime) -> str:
    return f"{moment.astimezone(UTC):%Y-%m-%dT%H:%M:%S}Z"


def set_spec(index: ReleaseIndex, cluster: str) -> str:
    return ":".join(each.id for each in index.lineage(cluster))


def write_headers(served: Sequence[tuple[datetime, Path]], path: Path) -> None:
    """Write the headers. `served` has the index of each release, with the time when it was first served."""
    with new_database(path, _SCHEMA) as database:
        for moment, index_file in served:
            database.executescript(f"ALTER TABLE headers RENAME TO earlier; {_SCHEMA}")
            now = datestamp(moment)
            database.executemany(_INSERT_SERVED, ((*row, now) for row in _rows(ReleaseIndex(index_file))))
            database.execute(_INSERT_DELETED, (now,))
            database.execute("DROP TABLE earlier")


def _rows(index: ReleaseIndex) -> Iterator[tuple[str, str, int, bytes]]:
    """Each record's identifier, set, number and digest."""
    specs = {id: set_spec(index, id) for id in index.branches}
    subjects = {id: repr(agreed_subject(index, id)).encode() for id in index.branches}
    for number, identifier, cluster, content, _ in index.listing():
        digest = hashlib.blake2b(content + subjects[cluster], digest_size=12).digest()
        # The protocol demands a URI, which is an IRI in ASCII.
        if not (identifier.isascii() and is_iri(identifier)):
            identifier = quote(record_iri(index.about.base, identifier), safe=punctuation)
        yield identifier, specs[cluster], number, digest


class OaiHeaders:
    def __init__(self, path: Path) -> None:
        self._path = path

    def find(self, identifier: str) -> OaiHeader | None:
        found = list(select(self._path, "SELECT * FROM headers WHERE identifier = ?", identifier))
        return OaiHeader(*found[0]) if found else None

    def count(self, selection: HeaderFilter) -> int:
        [(count,)] = select(self._path, f"SELECT count(*) FROM headers WHERE {_WITHIN}", *selection.values)
        return int(count)

    def page(self, selection: HeaderFilter, after: int, limit: int) -> list[OaiHeader]:
        query = f"SELECT * FROM headers WHERE place > ? AND {_WITHIN} ORDER BY place LIMIT ?"
        return [OaiHeader(*row) for row in select(self._path, query, after, *selection.values, limit)]
