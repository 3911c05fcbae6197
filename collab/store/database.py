"""Connections to the database, and its errors in our own terms."""

import asyncio
import sqlite3
from collections.abc import AsyncIterator, Iterator, Sequence
from contextlib import AbstractAsyncContextManager, asynccontextmanager, contextmanager, nullcontext
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import aiosqlite
from sqlalchemy import URL, Executable, Row, Table, UpdateBase, event, make_url
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.exc import ArgumentError, DBAPIError, IntegrityError
from sqlalchemy.ext.asyncio import AsyncConnection, AsyncEngine, create_async_engine
from sqlmodel import SQLModel

from collab.errors import UserError

Model = TypeVar("Model", bound=SQLModel)

_DRIVERS = {
    "sqlite": "sqlite+aiosqlite",
    "postgresql": "postgresql+asyncpg",
    "postgres": "postgresql+asyncpg",
}
_PRAGMAS = ("busy_timeout=30000", "journal_mode=WAL", "synchronous=FULL", "foreign_keys=ON")


class Conflict(Exception):
    """A row with that key is already there: someone else wrote first."""


class Unavailable(UserError):
    """The database cannot be read or written just now."""


def default_url(data: Path) -> str:
    return URL.create("sqlite", database=str(data.resolve() / "collab.db")).render_as_string()


class Database:
    def __init__(self, url: str) -> None:
        self.url = url
        try:
            parsed = make_url(url)
            parsed = parsed.set(drivername=_DRIVERS[parsed.get_backend_name()])
        except (ArgumentError, KeyError, ValueError):
            raise UserError("the database must be sqlite:///FILE or postgresql://USER@HOST/NAME") from None
        self.is_sqlite = parsed.get_backend_name() == "sqlite"
        self._turn: AbstractAsyncContextManager[Any] = nullcontext()
        self._driver: aiosqlite.Connection | None = None
        if self.is_sqlite:
            self._readers, self._writers = (
                _sqlite_engine(parsed),
                _sqlite_engine(parsed, begin="BEGIN IMMEDIATE"),
            )
            # SQLite has one writer. Queueing here is fair and prompt, and its own busy waiting is neither.
            self._turn = asyncio.Lock()
        else:
            self._readers = self._writers = _postgresql_engine(parsed)

    @asynccontextmanager
    async def transaction(self) -> AsyncIterator[AsyncConnection]:
        """Commits durably on leaving. Raises `Conflict` or `Unavailable`, with nothing half-written."""
        with _own_errors():
            async with self._turn, self._writers.begin() as connection:
                yield connection

    async def write(self, statement: Executable, rows: Sequence[dict[str, Any]] | None = None) -> int:
        """Run one statement in a transaction of its own, and say how many rows it touched."""
        async with self.transaction() as connection:
            return (await connection.execute(statement, rows)).rowcount

    async def commit(self, *writes: tuple[UpdateBase, Sequence[dict[str, Any]]]) -> None:
        """Run constant statements, each on its rows of plain values, in one transaction.

        Every vote waits for this, so on SQLite it goes to the driver itself: fewer trips to its thread.
        """
        writes = tuple((statement, rows) for statement, rows in writes if rows)
        if not self.is_sqlite:
            async with self.transaction() as connection:
                for statement, rows in writes:
                    await connection.execute(statement, rows)
            return
        with _own_errors():
            async with self._turn:
                driver = self._driver = self._driver or await _sqlite_driver(self._writers.url)
                try:
                    for statement, rows in writes:
                        await driver.executemany(_sqlite_text(statement), rows)
                    await driver.commit()
                except BaseException:
                    await driver.rollback()
                    raise

    async def rows(self, query: Executable) -> Sequence[Row[*tuple[Any, ...]]]:
        with _own_errors():
            async with self._readers.connect() as connection:
                return (await connection.execute(query)).all()

    async def values(self, query: Executable) -> list[Any]:
        return [row[0] for row in await self.rows(query)]

    async def models(self, model: type[Model], query: Executable) -> list[Model]:
        return [model(**row._mapping) for row in await self.rows(query)]

    def upsert(self, table: Table) -> sqlite.Insert | postgresql.Insert:
        """An INSERT that can say what to do on a conflict, which each database spells for itself."""
        return sqlite.insert(table) if self.is_sqlite else postgresql.insert(table)

    async def close(self) -> None:
        if self._driver:
            await self._driver.close()
        await self._readers.dispose()
        await self._writers.dispose()


def _sqlite_engine(url: URL, begin: str | None = None) -> AsyncEngine:
    engine = create_async_engine(url, hide_parameters=True)

    @event.listens_for(engine.sync_engine, "connect")
    def configure(connection: Any, _: Any) -> None:
        # Left to itself the driver begins transactions late, and runs migrations outside them.
        connection.isolation_level = None
        for pragma in _PRAGMAS:
            connection.execute(f"PRAGMA {pragma}")

    if begin:
        event.listen(engine.sync_engine, "begin", lambda connection: connection.exec_driver_sql(begin))
    return engine


async def _sqlite_driver(url: URL) -> aiosqlite.Connection:
    driver = await aiosqlite.connect(url.database or "", isolation_level="IMMEDIATE")
    for pragma in _PRAGMAS:
        await driver.execute_fetchall(f"PRAGMA {pragma}")
    return driver


@cache
def _sqlite_text(statement: UpdateBase) -> str:
    return str(statement.compile(dialect=sqlite.dialect(paramstyle="named")))


def _postgresql_engine(url: URL) -> AsyncEngine:
    try:
        return create_async_engine(url, hide_parameters=True)
    except ImportError:
        raise UserError("PostgreSQL needs Collab's `postgres` extra: install it with that") from None


@contextmanager
def _own_errors() -> Iterator[None]:
    try:
        yield
    except IntegrityError as error:
        raise Conflict(str(error.orig)) from error
    except DBAPIError as error:
        raise Unavailable(f"the database is not available: {error.orig}") from error
    except sqlite3.IntegrityError as error:
        raise Conflict(str(error)) from error
    except (OSError, sqlite3.Error) as error:
        raise Unavailable(f"the database is not available: {error}") from error
