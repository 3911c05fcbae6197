"""Reading files and folders of records, in any format, into one stream without repeats."""

import marshal
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import IO, NamedTuple, get_args

from collab.errors import InputError, UserError
from collab.kb.record import Record
from collab.limits import MAX_RECORDS
from collab.metadata.entries import Entry
from collab.metadata.fields.dates import DateOrder
from collab.metadata.fields.urls import has_placeholder_handle
from collab.metadata.record_builder import made_identifier
from collab.metadata.report import Report
from collab.metadata.sheets.columns import ColumnChoices, checked_choices, choice_key
from collab.metadata.sources import SourceReader

_PROGRESS_EVERY = 500
_SPOOL_BUFFER_BYTES = 2**16


def read_records(
    paths: Iterable[Path],
    report: Report,
    *,
    names: Mapping[Path, str] | None = None,
    date_order: DateOrder | None = None,
    columns: ColumnChoices | None = None,
    progress: Callable[[int], None] | None = None,
) -> Iterator[Record]:
    """The live records in files, folders and zips, each once, in the order of their first appearance.

    Everything is read before the first record is given, so an error comes before any of them, and
    `report` is complete by then. Meanwhile the records wait on disk, and `progress` is told now and
    then how many were seen; it may raise to cancel. `names` gives what to call a path in messages,
    and `columns` the field of any of a sheet's headers.
    """
    if date_order not in (None, *get_args(DateOrder)):
        raise UserError(f"the order of dates is dmy or mdy, not {date_order!r}")
    sources = SourceReader(report, date_order, checked_choices(columns or {}))
    named = [(path, (names or {}).get(path, str(path))) for path in paths]
    with tempfile.TemporaryFile(buffering=_SPOOL_BUFFER_BYTES) as spool:
        latest = _LatestCopies(spool, report)
        for seen, (name, entry) in enumerate(sources.read(named), 1):
            latest.add(entry)
            if len(latest) > MAX_RECORDS:
                reason = f"there are more than {MAX_RECORDS:,} records"
                raise InputError(name, reason, cause="too_many_records", values={"limit": MAX_RECORDS})
            if progress and seen % _PROGRESS_EVERY == 0:
                progress(seen)
        for header in columns or ():
            if choice_key(header) not in sources.header_keys:
                report.note("absent-column", header)
        yield from latest.records()


class _Copy(NamedTuple):
    """Where the latest copy of a record is, and enough of it to compare with a later copy."""

    datestamp: str
    position: int | None
    """Its offset in the spool, or None for a deletion."""
    metadata_format: str = ""
    provider: str = ""
    title_hash: int = 0


class _LatestCopies:
    """Keeps the latest copy or deletion of each identifier. The records wait in a spool file."""

    def __init__(self, spool: IO[bytes], report: Report) -> None:
        self._spool = spool
        self._size = 0
        self._report = report
        self._copies: dict[str, _Copy] = {}

    def __len__(self) -> int:
        return len(self._copies)

    def add(self, entry: Entry) -> None:
        identifier = entry.identifier
        if entry.packed is None:
            new = _Copy(entry.datestamp, None)
        else:
            # A text that comes through a pipe is a new object each time.
            origin = sys.intern(entry.metadata_format), sys.intern(entry.provider)
            new = _Copy(entry.datestamp, self._size, *origin, entry.title_hash)
            if self._names_another_work(identifier, new):
                self._report.note("shared-identifier", identifier)
                identifier += "~" + made_identifier(marshal.loads(entry.packed) | {"url": ""})[-8:]
            self._size += self._spool.write(len(entry.packed).to_bytes(4) + entry.packed)
        old = self._copies.get(identifier)
        if old and old.position is not None and new.position is not None:
            self._report.note("repeated", identifier)
        if old is None or not _is_earlier(new.datestamp, old.datestamp):
            self._copies[identifier] = new

    def _names_another_work(self, identifier: str, new: _Copy) -> bool:
        """Whether the identifier is already another work's. Two sheets may each have a record called `11`."""
        old = self._copies.get(identifier)
        is_global = ":" in identifier and not has_placeholder_handle(identifier)
        if old is None or old.position is None or is_global or old.title_hash == new.title_hash:
            return False
        return old.provider != new.provider or not (old.datestamp or new.datestamp)

    def records(self) -> Iterator[Record]:
        copies = self._copies.items()
        live = [(identifier, copy.position) for identifier, copy in copies if copy.position is not None]
        self._report.records += len(live)
        self._report.formats.update(filter(None, (copy.metadata_format for _, copy in copies)))
        self._report.deleted += [identifier for identifier, copy in copies if copy.position is None]
        self._copies.clear()
        for identifier, position in live:
            self._spool.seek(position)
            fields = marshal.loads(self._spool.read(int.from_bytes(self._spool.read(4))))
            fields["identifier"] = identifier
            yield Record.model_validate(fields)


def _is_earlier(datestamp: str, other: str) -> bool:
    """Compare datestamps at the coarser precision: `2024-03-01` is not before `2024-03-01T09:30Z`."""
    length = min(len(datestamp), len(other))
    return datestamp[:length] < other[:length]
