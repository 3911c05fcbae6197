"""Opens a zip within stated limits. A name in it is never used as a path, so none can lead outside."""

import re
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from collab.errors import InputError
from collab.limits import MAX_FILE_BYTES

MAX_ENTRIES = 500_000
MAX_UNPACKED_BYTES = MAX_FILE_BYTES
MAX_RATIO = 200
"""Of the unpacked size to that of the outermost zip. Records shrink to about a fifth."""
MAX_NESTING = 3

ZIP_STARTS = (b"PK\3\4", b"PK\5\6")
"""The latter is an empty one."""
ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError, OSError)
"""What `zipfile` raises for a damaged file."""
HIDDEN = re.compile(r"(?:^|/)(?:\.(?!\.?/)|~\$|__MACOSX/)")
"""The paths that are passed over, in a folder too. `~$` begins Excel's lock on an open workbook."""

_ANY_RATIO_BYTES = 2**24
_WORKBOOK_PART = re.compile(rb"\[Content_Types]|mimetype|xl/|_rels/|docProps/|$")


class Allowance:
    """What a zip, and all the zips and workbooks in it, may still unpack to."""

    def __init__(self, name: str, size: int) -> None:
        self._name = name
        self._max_bytes = max(_ANY_RATIO_BYTES, MAX_RATIO * size)
        self._entries = self._bytes = self._depth = 0

    def spend(self, archive: zipfile.ZipFile) -> None:
        """Count a zip's entries. `zipfile` never gives more of one than the size that it states."""
        self._entries += len(archive.infolist())
        self._bytes += sum(entry.file_size for entry in archive.infolist())
        _check_entries(self._entries, self._name)
        if self._bytes > MAX_UNPACKED_BYTES:
            reason = f"this zip unpacks to more than {MAX_UNPACKED_BYTES // 2**30} GB"
            values = {"megabytes": MAX_UNPACKED_BYTES // 2**20}
            raise InputError(self._name, reason, cause="too_large", values=values)
        if self._bytes > self._max_bytes:
            reason = f"this zip unpacks to more than {MAX_RATIO} times its size; unpack it first"
            raise InputError(self._name, reason, cause="too_compressed", values={"limit": MAX_RATIO})

    @contextmanager
    def one_deeper(self, name: str) -> Iterator[None]:
        if self._depth == MAX_NESTING:
            reason = f"zips are nested more than {MAX_NESTING} deep"
            raise InputError(name, reason, cause="too_nested", values={"limit": MAX_NESTING})
        self._depth += 1
        try:
            yield
        finally:
            self._depth -= 1


def open_zip(stream: IO[bytes], name: str) -> zipfile.ZipFile:
    """A zip or a zipped workbook, whose entries can all be unpacked."""
    # Listing millions of entries takes long, so first believe the count at the end of a large zip.
    stream.seek(max(0, stream.seek(0, 2) - 200))
    _, found, end = stream.read().rpartition(b"PK\6\6")
    _check_entries(int.from_bytes(end[28:36], "little") if found and b"PK\6\7" in end else 0, name)
    try:
        archive = zipfile.ZipFile(stream)
    except ZIP_ERRORS:
        stream.seek(30)
        if _WORKBOOK_PART.match(stream.read(20)):  # The name of its first entry.
            raise InputError(
                name, "this workbook or archive is damaged or cut short", cause="damaged_workbook"
            ) from None
        raise InputError(name, "this zip is damaged or cut short", cause="damaged_zip") from None
    for entry in archive.infolist():
        if entry.flag_bits & 1:
            raise InputError(name, "this zip needs a password; unpack it first", cause="encrypted_zip")
        # The other methods can unpack a few bytes to gigabytes in one step.
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            reason = "this zip is compressed by another method than Deflate; unpack it first"
            raise InputError(name, reason, cause="compressed")
    return archive


def _check_entries(count: int, name: str) -> None:
    if count > MAX_ENTRIES:
        reason = f"this zip has more than {MAX_ENTRIES:,} entries"
        raise InputError(name, reason, cause="too_many_files", values={"limit": MAX_ENTRIES})


def is_office_document(archive: zipfile.ZipFile) -> bool:
    """Whether a zip is one document, such as a workbook, and not a bundle of files."""
    return not {"[Content_Types].xml", "xl/workbook.xml", "mimetype"}.isdisjoint(archive.namelist())


def files_in(archive: zipfile.ZipFile) -> Iterator[tuple[str, zipfile.ZipInfo]]:
    """Each entry that is a file, and not a folder or a link, with its name."""
    for entry in archive.infolist():
        is_link = entry.external_attr >> 28 == 0xA
        name = "".join(filter(str.isprintable, entry.filename.replace("\\", "/")))
        if name and not is_link and not name.endswith("/"):
            yield name, entry


@contextmanager
def unpacked(archive: zipfile.ZipFile, entry: zipfile.ZipInfo, name: str) -> Iterator[Path]:
    """An entry as a temporary file."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "entry")
        with path.open("wb") as out:
            try:
                with archive.open(entry) as packed:
                    shutil.copyfileobj(packed, out)
            except ZIP_ERRORS as error:
                raise InputError(name, f"it cannot be unpacked ({error})", cause="damaged_zip") from None
        yield path
