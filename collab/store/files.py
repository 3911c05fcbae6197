"""Files, by their SHA-256. The database holds them, so one backup is whole; the disk is only a cache."""

import asyncio
import hashlib
import os
import shutil
import tempfile
import time
import zlib
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager
from pathlib import Path
from weakref import WeakValueDictionary

from sqlalchemy import Double, case, delete, literal, select, update

from collab.errors import UserError
from collab.store.database import Database
from collab.store.tables import Chunk, FileRow, table_of

_files, _chunks = table_of(FileRow), table_of(Chunk)
_CHUNK_BYTES = 2**20


class Files:
    def __init__(self, database: Database, cache: Path) -> None:
        self._database = database
        self.cache = cache
        self._making: WeakValueDictionary[str, asyncio.Lock] = WeakValueDictionary()
        cache.mkdir(exist_ok=True)

    async def put(self, path: Path, *, lasting: float | None = None) -> str:
        """Store a file, which moves into the cache, and give its digest."""
        sha256 = await asyncio.to_thread(digest_of, path)
        expires = None if lasting is None else time.time() + lasting
        # If it is there already, it lasts as long as anyone needs it.
        longest = case((_files.c.expires.is_(None), None), else_=literal(expires, Double))
        if not await self._database.write(update(_files).filter_by(sha256=sha256).values(expires=longest)):
            number = 0
            with path.open("rb") as file:
                while deflated := await asyncio.to_thread(lambda: _deflate(file.read(_CHUNK_BYTES))):
                    chunk = self._database.upsert(_chunks).values(
                        sha256=sha256, number=number, deflated=deflated
                    )
                    await self._database.write(chunk.on_conflict_do_nothing())
                    number += 1
            listing = self._database.upsert(_files).values(sha256=sha256, chunks=number, expires=expires)
            await self._database.write(
                listing.on_conflict_do_update(index_elements=["sha256"], set_={"expires": longest})
            )
        await asyncio.to_thread(settle, path, self.cache / sha256)
        return sha256

    async def path(self, sha256: str) -> Path:
        """A copy on disk, to read and not to change."""
        return await self.cached(sha256, lambda target: self.copy(sha256, target))

    async def cached(self, name: str, make: Callable[[Path], Awaitable[None]]) -> Path:
        """A file or folder in the cache. If it is not there it is made, once however many ask."""
        path = self.cache / name
        async with self._making.setdefault(name, asyncio.Lock()):
            if not path.exists():
                async with self.scratch() as folder:
                    await make(folder / name)
                    await asyncio.to_thread(settle, folder / name, path)
        os.utime(path)
        return path

    async def copy(self, sha256: str, target: Path) -> None:
        """Write out what the database holds, checking it against its digest."""
        count = await self._chunk_count(sha256)
        damaged = UserError(f"the stored file {sha256} is missing or damaged")
        with target.open("wb") as file:
            for number in range(count or 0):
                try:
                    (chunk,) = await self._database.values(
                        select(_chunks.c.deflated).filter_by(sha256=sha256, number=number)
                    )
                    await asyncio.to_thread(file.write, await asyncio.to_thread(zlib.decompress, chunk))
                except (ValueError, zlib.error):
                    raise damaged from None
        if await asyncio.to_thread(digest_of, target) != sha256:
            raise damaged

    @asynccontextmanager
    async def scratch(self) -> AsyncIterator[Path]:
        """An empty folder for the length of the block, from which files can move into the cache."""
        folder = Path(tempfile.mkdtemp(prefix="scratch-", dir=self.cache))
        try:
            yield folder
        finally:
            await asyncio.to_thread(shutil.rmtree, folder, ignore_errors=True)

    async def prune(self, *, older_than: float) -> None:
        """Remove the files that have expired, and from the cache what has gone unused for some seconds."""
        expired = _files.c.expires < time.time()
        async with self._database.transaction() as connection:
            gone = await connection.scalars(delete(_files).where(expired).returning(_files.c.sha256))
            await connection.execute(
                delete(_chunks).where(self._database.among(_chunks.c.sha256, gone.all()))
            )
        await asyncio.to_thread(self._prune_cache, older_than)

    def _prune_cache(self, older_than: float) -> None:
        for path in self.cache.iterdir():
            if path.stat().st_mtime < time.time() - older_than:
                shutil.rmtree(path) if path.is_dir() else path.unlink()

    async def _chunk_count(self, sha256: str) -> int | None:
        counts = await self._database.values(select(_files.c.chunks).filter_by(sha256=sha256))
        return counts[0] if counts else None


def digest_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def settle(made: Path, target: Path) -> None:
    """Move a file into place only once it is on the disk, so that a power cut leaves no half of one."""
    if made.is_file():
        with made.open("r+b") as file:
            os.fsync(file.fileno())
    made.replace(target)


def _deflate(chunk: bytes) -> bytes:
    return chunk and zlib.compress(chunk, 1)
