"""Connecting to SQLite."""

import asyncio
import sqlite3
from collections.abc import AsyncIterator, Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager
from functools import cache
from typing import Any, TypeVar

import aiosqlite
from sqlalchemy import URL, ClauseElement, event
from sqlalchemy.dialects.sqlite import dialect
from sqlalchemy.ext.asyncio import AsyncEngine, create_async_engine

T = TypeVar("T")

_PRAGMAS = (
    "busy_timeout=30000",
    "journal_mode=WAL",
    "synchronous=FULL",
    # On macOS a plain sync does not reach the disk.
    "fullfsync=ON",
    # The write-ahead log grows while a backup reads, and would never shrink again.
    f"journal_size_limit={16 * 2**20}",
    "foreign_keys=ON",
    # What is deleted is overwritten. Some builds do so by default.
    "secure_delete=ON",
)


def engine_for(url: URL, *, writing: bool) -> AsyncEngine:
    """An engine for readers or for writers.

    A writer's transaction takes the lock as it begins. One that read first would fail, not wait, if SQLite
    were busy.
    """
    engine = create_async_engine(url, hide_parameters=True)

    @event.listens_for(engine.sync_engine, "connect")
    def configure(connection: Any, _: Any) -> None:
        # Left to itself the driver begins transactions late, and runs migrations outside them.
        connection.isolation_level = None
        for pragma in _PRAGMAS:
            connection.execute(f"PRAGMA {pragma}")

    if writing:
        event.listen(engine.sync_engine, "begin", lambda writer: writer.exec_driver_sql("BEGIN IMMEDIATE"))
    return engine


class Direct:
    """Runs constant statements with no SQLAlchemy in between, each transaction in one trip to a thread."""

    def __init__(self, url: URL) -> None:
        self._writer, self._reader = _ThreadConnection(url), _ThreadConnection(url)

    async def write(self, writes: Sequence[tuple[ClauseElement, Sequence[Mapping[str, Any]]]]) -> None:
        def commit(connection: sqlite3.Connection) -> None:
            with connection:
                for statement, rows in writes:
                    connection.executemany(sql_of(statement), rows)

        await self._writer.run(commit)

    async def read(self, query: ClauseElement, values: Mapping[str, Any]) -> list[Sequence[Any]]:
        return await self._reader.run(lambda reader: reader.execute(sql_of(query), values).fetchall())

    async def close(self) -> None:
        await self._writer.close()
        await self._reader.close()


class _ThreadConnection:
    """A connection and its thread, both made at first use. Work that has begun outlasts a cancellation."""

    def __init__(self, url: URL) -> None:
        self._path = url.database or ""
        self._thread: ThreadPoolExecutor | None = None
        self._connection: sqlite3.Connection | None = None

    async def run(self, work: Callable[[sqlite3.Connection], T]) -> T:
        self._thread = self._thread or ThreadPoolExecutor(1, "sqlite")
        return await asyncio.get_running_loop().run_in_executor(self._thread, lambda: work(self._opened()))

    async def close(self) -> None:
        if thread := self._thread:
            await asyncio.get_running_loop().run_in_executor(thread, self._close)
            self._thread = None
            thread.shutdown()

    def _opened(self) -> sqlite3.Connection:
        if self._connection is None:
            self._connection = sqlite3.connect(self._path, isolation_level="IMMEDIATE")
            try:
                for pragma in _PRAGMAS:
                    self._connection.execute(f"PRAGMA {pragma}").fetchall()
            except sqlite3.Error:
                self._close()
                raise
        return self._connection

    def _close(self) -> None:
        if self._connection:
            self._connection.close()
            self._connection = None


@asynccontextmanager
async def connected(url: URL) -> AsyncIterator[aiosqlite.Connection]:
    """A connection with no SQLAlchemy in between, for long work."""
    connection = await aiosqlite.connect(url.database or "", isolation_level="IMMEDIATE")
    try:
        for pragma in _PRAGMAS:
            await connection.execute_fetchall(f"PRAGMA {pragma}")
        yield connection
    finally:
        # A long query that was cancelled would otherwise keep the server from stopping.
        await connection.interrupt()
        await connection.close()


async def checkpoint(url: URL) -> None:
    """Move the write-ahead log into the database and empty it, unless a reader keeps it for over a second."""
    async with connected(url) as connection:
        await connection.execute_fetchall("PRAGMA busy_timeout=1000")
        await connection.execute_fetchall("PRAGMA wal_checkpoint(TRUNCATE)")


@cache
def sql_of(statement: ClauseElement) -> str:
    return str(statement.compile(dialect=dialect(paramstyle="named")))
