"""Transactions and queries on SQLite or PostgreSQL. Errors become `DuplicateKey` or `Unavailable`."""

import asyncio
import copy
import json
import sqlite3
from collections.abc import AsyncIterator, Collection, Iterator, Mapping, Sequence
from contextlib import AbstractAsyncContextManager, asynccontextmanager, contextmanager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol, Self, TypeVar

from sqlalchemy import (
    ARRAY,
    URL,
    ClauseElement,
    ColumnElement,
    Executable,
    Row,
    Select,
    Table,
    Text,
    TextClause,
    UpdateBase,
    any_,
    bindparam,
    func,
    literal,
    make_url,
    select,
    text,
)
from sqlalchemy.dialects.sqlite import Insert as SqliteInsert
from sqlalchemy.exc import ArgumentError, DBAPIError, IntegrityError
from sqlalchemy.exc import TimeoutError as PoolExhausted
from sqlalchemy.ext.asyncio import AsyncConnection
from sqlmodel import SQLModel

from collab.errors import UserError
from collab.store import sqlite

if TYPE_CHECKING:
    from sqlalchemy.dialects.postgresql import Insert as PostgresqlInsert

M = TypeVar("M", bound=SQLModel)

_DRIVERS = {
    "sqlite": "sqlite+aiosqlite",
    "postgresql": "postgresql+asyncpg",
    "postgres": "postgresql+asyncpg",
}
# Either database fixes what a transaction sees at its first read, so each of these ends with one.
_FREEZE_SQLITE = ("BEGIN", "SELECT count(*) FROM sqlite_master")
_FREEZE_POSTGRESQL = (
    "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY",
    "SELECT set_config('idle_in_transaction_session_timeout', '0', true)",
)
_LOCK = select(func.pg_advisory_xact_lock(func.hashtextextended(bindparam("name", type_=Text), 0)))


class _Direct(Protocol):
    """A way round SQLAlchemy, which costs more than the statements that every vote waits for."""

    async def write(self, writes: Sequence[tuple[ClauseElement, Sequence[Mapping[str, Any]]]]) -> None: ...

    async def read(self, query: ClauseElement, values: Mapping[str, Any]) -> list[Sequence[Any]]: ...


class DuplicateKey(Exception):
    """A row with that key is already there: someone else wrote first."""


class Unavailable(UserError):
    """The database cannot be read or written just now."""


def default_url(data: Path) -> str:
    return URL.create("sqlite", database=str(data.resolve() / "collab.db")).render_as_string()


def address_of(url: str) -> URL:
    try:
        parsed = make_url(url)
        parsed = parsed.set(drivername=_DRIVERS[parsed.get_backend_name()])
        if parsed.get_backend_name() == "sqlite" and parsed.database in (None, "", ":memory:"):
            raise ValueError("each connection would have a database of its own")
    except (ArgumentError, KeyError, ValueError):
        raise UserError("the database must be sqlite:///FILE or postgresql://USER@HOST/NAME") from None
    return parsed


class Database:
    def __init__(self, url: str) -> None:
        self.url, self.address = url, address_of(url)
        self.is_sqlite = self.address.get_backend_name() == "sqlite"
        self._failures: tuple[type[Exception], ...] = (DBAPIError, PoolExhausted, sqlite3.Error, OSError)
        self._conflicts: tuple[type[Exception], ...] = (IntegrityError, sqlite3.IntegrityError)
        self._pinned: AsyncConnection | None = None
        """In the copies that `exclusively` and `frozen` give, the connection that every statement uses."""
        self._write_lock: AbstractAsyncContextManager[Any] = nullcontext()
        """Held for each write. On SQLite it is a lock, and on PostgreSQL it does nothing."""
        self._direct: _Direct | None = None
        """Where votes are stored: on SQLite outside transactions, and on PostgreSQL in `exclusively`."""
        if self.is_sqlite:
            self._readers = sqlite.engine_for(self.address, writing=False)
            self._writers = sqlite.engine_for(self.address, writing=True)
            self._direct = sqlite.Direct(self.address)
            # SQLite has one writer. A lock serves writers in order, where its busy handler would poll.
            self._write_lock = asyncio.Lock()
        else:
            from collab.store.postgresql import CONFLICTS, FAILURES, engine_for

            self._failures += FAILURES
            self._conflicts += CONFLICTS
            self._writers = engine_for(self.address)
            self._readers = self._writers.execution_options(isolation_level="AUTOCOMMIT")

    @property
    def place(self) -> str:
        """Where it is, for messages: never with a password."""
        name = self.address.database or ""
        return name if self.is_sqlite else f"{self.address.host or 'localhost'}/{name}"

    @asynccontextmanager
    async def transaction(self) -> AsyncIterator[AsyncConnection]:
        """Commits durably on leaving. Raises `DuplicateKey` or `Unavailable`, with nothing half-written."""
        with self.translated_errors():
            if self._pinned:
                yield self._pinned
            else:
                async with self._write_lock, self._writers.begin() as connection:
                    yield connection

    @asynccontextmanager
    async def exclusively(self, name: str) -> AsyncIterator[Self]:
        """A copy of this object whose statements all run in one transaction, under a lock of this name."""
        async with self.transaction() as connection:
            pinned = self._pinned_to(connection)
            if not self.is_sqlite:
                from collab.store.postgresql import Direct

                await connection.execute(_LOCK, {"name": name})
                pinned._direct = Direct((await connection.get_raw_connection()).driver_connection)
            yield pinned

    @asynccontextmanager
    async def frozen(self) -> AsyncIterator[Self]:
        """A read-only copy of this object that sees the data as it is now, while others go on writing."""
        with self.translated_errors():
            async with (self._readers if self.is_sqlite else self._writers).connect() as connection:
                for statement in _FREEZE_SQLITE if self.is_sqlite else _FREEZE_POSTGRESQL:
                    await connection.execute(text(statement))
                yield self._pinned_to(connection)

    async def write(self, statement: Executable, rows: Sequence[dict[str, Any]] | None = None) -> int:
        """Run one statement in a transaction of its own, and say how many rows it touched."""
        async with self.transaction() as connection:
            return (await connection.execute(statement, rows)).rowcount

    async def commit(self, *writes: tuple[UpdateBase | TextClause, Sequence[dict[str, Any]]]) -> None:
        """Run several statements, each on its rows of plain values, in one transaction.

        The statements must be constants with no values in them, since their SQL is cached.
        """
        writes = tuple((statement, rows) for statement, rows in writes if rows)
        if self._direct:
            with self.translated_errors():
                async with self._write_lock:
                    await self._direct.write(writes)
        else:
            async with self.transaction() as connection:
                for statement, rows in writes:
                    await connection.execute(statement, rows)

    async def rows(self, query: Executable, **values: object) -> Sequence[Row[*tuple[Any, ...]]]:
        with self.translated_errors():
            try:
                return await self._read(query, values)
            except DBAPIError as error:
                if self._pinned or not error.connection_invalidated:
                    raise
                # The connection had broken while it lay in the pool, which has now been emptied.
                return await self._read(query, values)

    async def look_up(self, query: Select[*tuple[Any, ...]], **values: object) -> list[Sequence[Any]]:
        """Run a constant query of few rows, as `commit` would. Gives the driver's values unconverted."""
        if not self._direct:
            return list(await self.rows(query, **values))
        with self.translated_errors():
            return await self._direct.read(query, values)

    async def values(self, query: Executable) -> list[Any]:
        return [row[0] for row in await self.rows(query)]

    async def models(self, model: type[M], query: Executable) -> list[M]:
        return [model(**row._mapping) for row in await self.rows(query)]

    def upsert(self, table: Table) -> "SqliteInsert | PostgresqlInsert":
        """An INSERT that can say what to do on a conflict, which each database spells for itself."""
        if self.is_sqlite:
            return SqliteInsert(table)
        from sqlalchemy.dialects import postgresql  # A server on SQLite starts without it.

        return postgresql.insert(table)

    def among(self, column: ColumnElement[str], values: Collection[str]) -> ColumnElement[bool]:
        """`IN`, for more values than a statement can have parameters."""
        if self.is_sqlite:
            return column.in_(select(func.json_each(json.dumps(list(values))).table_valued("value")))
        return column == any_(literal(list(values), ARRAY(Text)))

    def contains(self, column: ColumnElement[str], text: str) -> ColumnElement[bool]:
        # Not LIKE, which ignores case in SQLite.
        position = func.instr if self.is_sqlite else func.strpos
        return position(column, text) > 0

    async def empty_write_ahead_log(self) -> None:
        """SQLite's still holds what was deleted. If a backup is reading it, it is left to be overwritten."""
        if self.is_sqlite:
            with self.translated_errors():
                async with self._write_lock:
                    await sqlite.checkpoint(self.address)

    async def close(self) -> None:
        if isinstance(self._direct, sqlite.Direct):
            await self._direct.close()
        await self._readers.dispose()
        await self._writers.dispose()

    async def _read(self, query: Executable, values: Mapping[str, Any]) -> Sequence[Row[*tuple[Any, ...]]]:
        async with nullcontext(self._pinned) if self._pinned else self._readers.connect() as connection:
            return (await connection.execute(query, values)).all()

    def _pinned_to(self, connection: AsyncConnection) -> Self:
        pinned = copy.copy(self)
        pinned._pinned, pinned._direct = connection, None
        return pinned

    @contextmanager
    def translated_errors(self) -> Iterator[None]:
        try:
            yield
        except self._failures as error:
            cause = error.orig if isinstance(error, DBAPIError) else error
            if isinstance(error, self._conflicts):
                raise DuplicateKey(str(cause)) from error
            raise Unavailable(f"the database is not available: {str(cause) or repr(cause)}") from error
