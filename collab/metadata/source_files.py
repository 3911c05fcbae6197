"""A file that is on disk or in a zip, and reading the small XML ones ahead, on the other cores."""

import io
import re
import shutil
import tempfile
import zipfile
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import IO, NamedTuple, Self, TypeAlias

from collab.metadata import zips
from collab.metadata.entries import Batch, Entry
from collab.metadata.file_kinds import kind_of
from collab.metadata.report import Report
from collab.metadata.xml.envelopes import read_xml
from collab.parallel import map_on_cores

MAX_SMALL_BYTES = 2**21
"""An XML file up to this size, such as a page of a harvest, is one core's work."""

_BYTES_PER_GROUP = 2**18
_XML_START = re.compile(rb"(?:\xef\xbb\xbf)?\s*<")

_Group: TypeAlias = list[tuple[str, bytes]]
"""Each file's name, and its content if it is small XML."""


class SourceFile(NamedTuple):
    as_path: Callable[[], AbstractContextManager[Path]]
    """A path that can be read again and again."""
    open_if_small: Callable[[], IO[bytes] | None]

    @classmethod
    def on_disk(cls, path: Path) -> Self:
        return cls(
            partial(_rereadable, path),
            lambda: path.open("rb") if path.is_file() and path.stat().st_size <= MAX_SMALL_BYTES else None,
        )

    @classmethod
    def in_zip(cls, archive: zipfile.ZipFile, entry: zipfile.ZipInfo, name: str) -> Self:
        return cls(
            partial(zips.unpacked, archive, entry, name),
            lambda: archive.open(entry) if entry.file_size <= MAX_SMALL_BYTES else None,
        )

    def small_xml(self) -> bytes:
        """Its content, or nothing for any other file. One that is damaged tells so when read by its path."""
        with suppress(*zips.ZIP_ERRORS), self.open_if_small() or io.BytesIO() as stream:
            if _XML_START.match(start := stream.read(64)):
                return start + stream.read(MAX_SMALL_BYTES)
        return b""


def read_ahead(files: Iterable[tuple[str, SourceFile]]) -> Generator[Batch | None, None, None]:
    """For each named file, all that is in it if it is small XML, and otherwise None."""
    for batches in map_on_cores(_read_group, _groups(files)):
        yield from batches


def _groups(files: Iterable[tuple[str, SourceFile]]) -> Iterator[_Group]:
    group, size = _Group(), 0
    for name, file in files:
        group.append((name, content := file.small_xml()))
        size += len(content)
        if size >= _BYTES_PER_GROUP:
            yield group
            group, size = [], 0
    if group:
        yield group


def _read_group(group: _Group) -> list[Batch | None]:
    return [Batch.read(partial(_read, content, name)) if content else None for name, content in group]


def _read(content: bytes, name: str, report: Report) -> Iterator[Entry]:
    stream = io.BytesIO(content)
    kind_of(stream, name)  # It refuses the markup that is known to be something else.
    yield from read_xml(stream, name, report)
    report.files += 1


@contextmanager
def _rereadable(path: Path) -> Iterator[Path]:
    """The path itself, or a copy of what a pipe gives."""
    if not path.is_fifo():
        yield path
        return
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "pipe")
        with path.open("rb") as pipe, copy.open("wb") as out:
            shutil.copyfileobj(pipe, out)
        yield copy
