"""Holding many records in little memory."""

import contextlib
import os
import sys
import tempfile
import weakref
from array import array
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import IO, SupportsIndex

from collab.kb.record import Record


class PackedRecords:
    """Records by row. Those that come as a stream wait in a temporary file."""

    def __init__(self, records: Iterable[Record]) -> None:
        self._records: Sequence[Record] | _RecordFile
        if isinstance(records, Sequence):
            self._records = tuple(records)
            self.identifiers = [record.identifier for record in records]
        else:
            self._records = _RecordFile(records)
            self.identifiers = self._records.identifiers
        self._places = array("q", range(len(self.identifiers)))

    def __len__(self) -> int:
        return len(self.identifiers)

    def __iter__(self) -> Iterator[Record]:
        return self.take(range(len(self)))

    def sort(self) -> None:
        order = sorted(range(len(self)), key=self.identifiers.__getitem__)
        self.identifiers = [self.identifiers[row] for row in order]
        self._places = array("q", (self._places[row] for row in order))

    def joined(self, others: "PackedRecords") -> "PackedRecords":
        """These, and those of the others that have another identifier."""
        own = set(self.identifiers)
        rows = [row for row, identifier in enumerate(others.identifiers) if identifier not in own]
        return PackedRecords(chain(self, others.take(rows))) if rows else self

    def take(self, rows: Iterable[SupportsIndex]) -> Iterator[Record]:
        return (self._records[self._places[row]] for row in rows)


class _RecordFile:
    """Records as JSON, end to end."""

    def __init__(self, records: Iterable[Record]) -> None:
        self._file = tempfile.TemporaryFile(buffering=2**16)  # noqa: SIM115 (it lasts as long as this does)
        weakref.finalize(self, _discard, self._file)
        self.identifiers: list[str] = []
        self._starts = array("q", [0])
        for record in records:
            self.identifiers.append(record.identifier)
            length = self._file.write(record.model_dump_json(exclude_defaults=True).encode())
            self._starts.append(self._starts[-1] + length)
        self._file.flush()

    def __getitem__(self, place: int) -> Record:
        start = self._starts[place]
        return Record.model_validate_json(self._read(start, self._starts[place + 1] - start))

    def _read(self, start: int, length: int) -> bytes:
        if sys.platform == "win32":
            self._file.seek(start)
            return self._file.read(length)
        # Forked processes share the file's position, so none may use it.
        return os.pread(self._file.fileno(), length, start)


def _discard(file: IO[bytes]) -> None:
    """If the disk was full, closing fails again on what is left to write."""
    with contextlib.suppress(OSError):
        file.close()
