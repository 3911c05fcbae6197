"""Opens a scheme's file, which may be gzipped or alone in a zip, as publishers offer them for download."""

import gzip
import io
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO
from zipfile import ZipFile, ZipInfo

from collab import saferdf
from collab.errors import InputError
from collab.metadata import zips

MAX_SCHEME_BYTES = 512 * 2**20
"""Once unpacked."""
MAX_SAMPLED_WORKBOOK_BYTES = 16 * 2**20
"""A larger workbook is not opened to see whether it is a scheme. One at the limit of subjects is smaller."""
WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")

_SAMPLE_BYTES = 2**20
_NOTICE = re.compile(r"(?:^|/)(?:readme|l[eé]+me|leia-?me|licen[cs]e|licencia|copying)(?:\.\w+)?$", re.I)


@contextmanager
def whole(stream: IO[bytes], name: str) -> Iterator[tuple[Path, IO[bytes]]]:
    """The unpacked content, as a stream and as a file, since sheets and ontologies are read by their path."""
    with ExitStack() as stack:
        content = stack.enter_context(saferdf.rewindable(stream, name, MAX_SCHEME_BYTES, unpack=True))
        if zipped := _lone_file(content, name):
            if zipped[1].file_size > MAX_SCHEME_BYTES:
                megabytes = MAX_SCHEME_BYTES // 2**20
                reason = f"it unpacks to more than {megabytes} MiB, which is the limit"
                raise InputError(name, reason, cause="too_large", values={"megabytes": megabytes})
            path = stack.enter_context(zips.unpacked(*zipped, name))
        elif (
            content is stream
            and isinstance(stream, io.BufferedReader)
            and isinstance(stream.name, str | Path)
        ):
            path = Path(stream.name)
        else:
            path = stack.enter_context(_saved(content))
        yield path, stack.enter_context(path.open("rb"))


@contextmanager
def sample(path: Path) -> Iterator[Path]:
    """The file's beginning, unpacked, or the whole of a small workbook. Raises `OSError` if there is none."""
    if not path.is_file():
        raise OSError("a pipe cannot be read twice")
    with ExitStack() as stack:
        stream = stack.enter_context(path.open("rb"))
        start = stream.read(4)
        if start in WORKBOOK_STARTS and path.stat().st_size > MAX_SAMPLED_WORKBOOK_BYTES:
            raise OSError("it is too large")
        zipped = _lone_file(stream, path.name)
        if zipped or start.startswith(saferdf.GZIP):
            with zipped[0].open(zipped[1]) if zipped else gzip.open(path) as packed:
                path = stack.enter_context(_saved(io.BytesIO(packed.read(_SAMPLE_BYTES))))
        yield path


def _lone_file(stream: IO[bytes], name: str) -> tuple[ZipFile, ZipInfo] | None:
    """If it is a zip of one file, apart from a read-me or a licence. The stream is left at its start."""
    size = stream.seek(0, io.SEEK_END)
    stream.seek(0)
    try:
        if stream.read(4) not in zips.ZIP_STARTS:
            return None
        archive = zips.open_zip(stream, name)
        files = [
            entry
            for inner_name, entry in zips.files_in(archive)
            if not (zips.HIDDEN.search(inner_name) or _NOTICE.search(inner_name))
        ]
        if len(files) != 1 or zips.is_office_document(archive):
            return None
        zips.Allowance(name, size).spend(archive)
        return archive, files[0]
    finally:
        stream.seek(0)


@contextmanager
def _saved(content: IO[bytes]) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "scheme")
        with path.open("wb") as file:
            shutil.copyfileobj(content, file)
        yield path
