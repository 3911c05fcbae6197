"""Files, by their SHA-256. The database holds them, so one backup is whole; the disk is only a cache."""

import asyncio
import hashlib
import os
import secrets
import shutil
import tempfile
import time
import zlib
from collections.abc import AsyncIterator, Awaitable, Callable, Iterable
from contextlib import asynccontextmanager, suppress
from pathlib import Path
from weakref import WeakValueDictionary

from isal import isal_zlib
from sqlalchemy import Double, case, delete, literal, select, update

from collab.atomic import FileInUse, move_into_place
from collab.errors import UserError
from collab.store.database import Database
from collab.store.tables import Chunk, FileRow, FolderFile, ReviewFile, table_of

_files, _chunks, _in_folders = table_of(FileRow), table_of(Chunk), table_of(FolderFile)
_WHOLE = _files.c.chunks.is_not(None)

_CHUNK_BYTES = 2**20
_UNFINISHED_SECONDS = 86400


class Blobs:
    def __init__(self, database: Database, cache: Path) -> None:
        self._database = database
        self.cache = cache
        self._making: WeakValueDictionary[str, asyncio.Lock] = WeakValueDictionary()

    async def put(self, path: Path, *, lasting: float | None = None, review: str | None = None) -> str:
        """Store a file, move it into the cache, and return its digest.

        It is kept for `lasting` seconds, or until its `review` is deleted. An earlier, longer time still
        holds, and so does being in a shared folder.
        """
        sha256, expires = await asyncio.to_thread(digest_of, path), None
        if review is not None:
            listed = self._database.upsert(table_of(ReviewFile)).values(review=review, sha256=sha256)
            await self._database.write(listed.on_conflict_do_nothing())
        if lasting is not None:
            asked = literal(time.time() + lasting, Double)
            expires = case((~_WHOLE | (_files.c.expires < asked), asked), else_=_files.c.expires)
        keep = update(_files).filter_by(sha256=sha256).values(expires=expires)
        if not await self._database.write(keep.where(_WHOLE)):
            await self._database.write(keep.values(chunks=await self._put_chunks(path, sha256)))
        self.cache.mkdir(exist_ok=True)
        # If someone is reading the copy that is there, it will do. Any other is made again when it is needed.
        with suppress(FileInUse):
            await asyncio.to_thread(move_into_place, path, self.cache / sha256)
        return sha256

    async def _put_chunks(self, path: Path, sha256: str) -> int:
        """Store a file's chunks, and return how many.

        Each has its own transaction, so that votes are not held up. The chunks of an unfinished file expire.
        """
        soon = {"expires": time.time() + _UNFINISHED_SECONDS}
        begun = self._database.upsert(_files).values(sha256=sha256, **soon)
        await self._database.write(
            begun.on_conflict_do_update(index_elements=["sha256"], set_=soon, where=~_WHOLE)
        )
        count = 0
        with path.open("rb") as file:
            while deflated := await asyncio.to_thread(lambda: _deflate(file.read(_CHUNK_BYTES))):
                chunk = self._database.upsert(_chunks).values(sha256=sha256, number=count, deflated=deflated)
                await self._database.write(chunk.on_conflict_do_nothing())
                count += 1
        return count

    async def digests(self) -> set[str]:
        return set(await self._database.values(select(_files.c.sha256).where(_WHOLE)))

    async def path(self, sha256: str) -> Path:
        """The path of a stored file's copy in the cache. Do not change it."""
        return await self.cached(sha256, lambda target: self.copy(sha256, target))

    async def cached(self, name: str, make: Callable[[Path], Awaitable[None]]) -> Path:
        """The path of a file or folder in the cache.

        If it is missing, `make` writes it, once however many ask. What is made of a review takes its name
        from `LiveReview.cache_name`, or `deletion.sweep` removes it.
        """
        path = self.cache / name
        async with self._making.setdefault(name, asyncio.Lock()):
            if not path.exists():
                async with self.scratch() as folder:
                    await make(folder / name)
                    await asyncio.to_thread(move_into_place, folder / name, path)
        os.utime(path)
        return path

    async def copy(self, sha256: str, target: Path) -> None:
        with target.open("wb") as file:
            async for piece in self.read(sha256):
                await asyncio.to_thread(file.write, piece)

    async def read(self, sha256: str) -> AsyncIterator[bytes]:
        """Yield a stored file in pieces. At the end, raise `UserError` if they do not match the digest."""
        damaged, digest = UserError(f"the stored file {sha256} is missing or damaged"), hashlib.sha256()
        counts = await self._database.values(select(_files.c.chunks).filter_by(sha256=sha256).where(_WHOLE))
        for number in range(counts[0] if counts else 0):
            query = select(_chunks.c.deflated).filter_by(sha256=sha256, number=number)
            try:
                (deflated,) = await self._database.values(query)
                piece = await asyncio.to_thread(zlib.decompress, deflated)
            except (ValueError, zlib.error):
                raise damaged from None
            await asyncio.to_thread(digest.update, piece)
            yield piece
        if digest.hexdigest() != sha256:
            raise damaged

    @asynccontextmanager
    async def scratch(self) -> AsyncIterator[Path]:
        """An empty folder for the length of the block, from which files can move into the cache."""
        self.cache.mkdir(exist_ok=True)
        folder = Path(tempfile.mkdtemp(prefix="scratch-", dir=self.cache))
        try:
            yield folder
        finally:
            await asyncio.to_thread(shutil.rmtree, folder, ignore_errors=True)

    async def prune(self, *, older_than: float) -> None:
        """Remove the files that have expired, and from the cache what has gone unused for some seconds."""
        in_a_folder = select(_in_folders).filter_by(sha256=_files.c.sha256).exists()
        query = select(_files.c.sha256).where(_files.c.expires < time.time(), ~in_a_folder)
        async with self._database.transaction() as connection:
            expired = (await connection.scalars(query.with_for_update())).all()
            for table in (_files, _chunks):
                await connection.execute(delete(table).where(self._database.among(table.c.sha256, expired)))
        await self.uncache(await asyncio.to_thread(self._unused_since, time.time() - older_than))

    async def uncache(self, names: Iterable[str]) -> None:
        for name in names:
            await asyncio.to_thread(_remove, self.cache / name)

    def _unused_since(self, moment: float) -> list[str]:
        names = []
        for path in self.cache.glob("*"):
            # Scratch folders come and go meanwhile.
            with suppress(FileNotFoundError):
                if path.stat().st_mtime < moment:
                    names.append(path.name)
        return names


def cache_prefix(review: str, generation: str) -> str:
    """What the names of a review's files in the cache start with."""
    return f"review-{hashlib.sha256(f'{review} {generation}'.encode()).hexdigest()[:16]}-"


def remove_scratch(cache: Path) -> None:
    """For a server that is starting. One that was killed left scratch folders, with records in them."""
    for folder in cache.glob("scratch-*"):
        _remove(folder)


def _remove(path: Path) -> None:
    # Windows will not remove a file that is open, which is then left for the next time.
    with suppress(FileNotFoundError, PermissionError):
        if path.is_dir():
            # Renamed first, so that half of it is never taken for the whole.
            shutil.rmtree(path.rename(path.with_name(f"scratch-{secrets.token_hex(8)}")))
        else:
            path.unlink()


def digest_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _deflate(chunk: bytes) -> bytes:
    """In zlib's format, several times as fast as zlib."""
    return chunk and isal_zlib.compress(chunk, 2)
