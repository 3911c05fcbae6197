"""An entry, which is one copy of a record or its deletion, and reading entries on several cores.

Most of reading is cleaning each record's values, which needs nothing from any other record. So one process
cuts a source into pieces, others turn each piece into a `Batch`, and the batches are taken in order. The
entries, the report and the first error are those that one process would have given.
"""

import marshal
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, Self, TypeVar

from collab.errors import InputError
from collab.metadata.record_builder import LEFT_OUT, Fields, made_identifier
from collab.metadata.report import Report, merge_report
from collab.parallel import batches, map_on_cores

T = TypeVar("T")

_RECORDS_PER_BATCH = 200


class Entry(NamedTuple):
    """Enough to compare it with another copy, and its fields packed for a pipe or a spool."""

    identifier: str
    datestamp: str
    packed: bytes | None = None
    """None for a deletion."""
    metadata_format: str = ""
    provider: str = ""
    title_hash: int = 0
    has_made_identifier: bool = False


def entries_of(records: Iterable[Fields | None]) -> Iterator[Entry]:
    """An entry for each of them that is to be kept."""
    for fields in records:
        if fields is not None and LEFT_OUT not in fields:
            is_made = "identifier" not in fields
            yield Entry(
                made_identifier(fields) if is_made else fields["identifier"],
                fields.get("datestamp", ""),
                marshal.dumps(fields),
                fields.get("metadata_format", ""),
                fields.get("provider", ""),
                hash(fields.get("title")),
                is_made,
            )


class Batch(NamedTuple):
    """What reading one piece gave, up to any error."""

    entries: list[Entry]
    report: Report
    error: InputError | None

    @classmethod
    def read(cls, reader: Callable[[Report], Iterable[Entry]]) -> Self:
        entries: list[Entry] = []
        report = Report()
        try:
            entries += reader(report)
        except InputError as error:
            return cls(entries, report, error)
        return cls(entries, report, None)

    def taken(self, report: Report) -> Iterator[Entry]:
        """Its entries and then its error, as if it were being read into `report`."""
        merge_report(report, self.report)
        yield from self.entries
        if self.error:
            raise self.error


def build_on_cores(
    build: Callable[[T, Report], Fields | None], raw_records: Iterable[T], report: Report
) -> Iterator[Entry]:
    """Build each record from its lines, cells or bytes. Only what `build` notes in its report is kept."""

    def work(piece: list[T]) -> Batch:
        return Batch.read(lambda own: entries_of(build(raw, own) for raw in piece))

    for batch in map_on_cores(work, batches(raw_records, _RECORDS_PER_BATCH)):
        yield from batch.taken(report)
