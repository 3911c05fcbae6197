"""Connecting to PostgreSQL, through asyncpg."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

from sqlalchemy import URL, ClauseElement, event
from sqlalchemy.dialects.postgresql.asyncpg import dialect
from sqlalchemy.ext.asyncio import AsyncEngine, create_async_engine

from collab.errors import UserError

try:
    import asyncpg
except ImportError:
    raise UserError("PostgreSQL needs Collab's `postgres` extra: install it with that") from None

FAILURES = (asyncpg.PostgresError, asyncpg.InterfaceError, asyncpg.InternalClientError)
CONFLICTS = (asyncpg.IntegrityConstraintViolationError,)

POOL_SIZE = 10
# The first with `idle_session_timeout`, which frees a lost server's locks.
_OLDEST_VERSION = 14
_CONNECT_SECONDS = 10
# A connection that the network drops in silence must end in an error.
_STATEMENT_SECONDS = 120
_SETTINGS = {
    "application_name": "collab",
    # A server that freezes or is cut off must not keep its locks.
    "idle_in_transaction_session_timeout": "30s",
    # At a stricter level, one who had waited for a lock would not see what its last holder wrote.
    "default_transaction_isolation": "read committed",
}


async def connect(url: URL, *, timeout: float = _STATEMENT_SECONDS, **settings: str) -> Any:
    """Open a connection. asyncpg parses the URL, so `sslmode` and the like mean what they do to `psql`."""
    try:
        connection = await asyncpg.connect(
            url.set(drivername="postgresql").render_as_string(hide_password=False),
            timeout=_CONNECT_SECONDS,
            command_timeout=timeout,
            server_settings=_SETTINGS | settings,
        )
    except OSError:
        # A certificate's error is a `ValueError` as well, and no fault of the URL's.
        raise
    except ValueError as error:
        raise UserError(f"the database's URL cannot be read: {error}") from None
    if fault := _unfit(connection):
        connection.terminate()
        raise UserError(fault)
    return connection


def _unfit(connection: Any) -> str | None:
    """Why this server cannot be used, or None. Unchecked, either fault would show only much later."""
    if (version := connection.get_server_version().major) < _OLDEST_VERSION:
        return f"PostgreSQL is version {version}, and Collab needs {_OLDEST_VERSION} or later"
    if (encoding := connection.get_settings().server_encoding) != "UTF8":
        return f"the database is in {encoding}: make one with `createdb --encoding UTF8 --template template0`"
    return None


def engine_for(url: URL) -> AsyncEngine:
    # The rest of the password would be taken for the host, and looked up.
    if "@" in f"{url.host}{url.database}":
        raise UserError("in the database's URL, write an @ of the password as %40")
    engine = create_async_engine(
        "postgresql+asyncpg://",
        async_creator=lambda: connect(url),
        hide_parameters=True,
        pool_size=POOL_SIZE,
        max_overflow=0,
    )

    @event.listens_for(engine.sync_engine, "before_cursor_execute", retval=True, named=True)
    def replace_nul(statement: str, parameters: Any, **_: Any) -> tuple[str, Any]:
        return statement, _without_nul(parameters)

    return engine


class Direct:
    """Runs constant statements with no SQLAlchemy in between, in a transaction that has begun."""

    def __init__(self, connection: Any) -> None:
        self._connection = connection

    async def write(self, writes: Sequence[tuple[ClauseElement, Sequence[Mapping[str, Any]]]]) -> None:
        for statement, rows in writes:
            sql, names = _compiled(statement)
            await self._connection.executemany(sql, [_arguments(names, row) for row in rows])

    async def read(self, query: ClauseElement, values: Mapping[str, Any]) -> list[Sequence[Any]]:
        sql, names = _compiled(query)
        return list(await self._connection.fetch(sql, *_arguments(names, values)))


@cache
def _compiled(statement: ClauseElement) -> tuple[str, list[str]]:
    """Its SQL, and the names of its parameters in order."""
    compiled: Any = statement.compile(dialect=dialect())  # type: ignore[no-untyped-call]
    return str(compiled), compiled.positiontup


def _arguments(names: list[str], values: Mapping[str, Any]) -> list[Any]:
    return [_without_nul(values[name]) for name in names]


def _without_nul(value: Any) -> Any:
    """Replace each NUL, which PostgreSQL refuses even in a comparison. No stored text has one to match."""
    if isinstance(value, list | tuple):
        return type(value)(map(_without_nul, value))
    return value.replace("\0", "\ufffd") if isinstance(value, str) else value
