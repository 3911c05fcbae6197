"""Connecting to PostgreSQL, through asyncpg."""

from typing import Any

from sqlalchemy import URL, event
from sqlalchemy.ext.asyncio import AsyncEngine, create_async_engine

from collab.errors import UserError

try:
    import asyncpg
except ImportError:
    raise UserError("PostgreSQL needs Collab's `postgres` extra: install it with that") from None

FAILURES = (asyncpg.PostgresError, asyncpg.InterfaceError, asyncpg.InternalClientError)

POOL_SIZE = 10
_CONNECT_SECONDS = 10
# A connection that the network drops in silence must end in an error.
_STATEMENT_SECONDS = 120
# And a server that freezes or is cut off must not keep its locks.
_SETTINGS = {"application_name": "collab", "idle_in_transaction_session_timeout": "30s"}


async def connect(url: URL, *, patience: float = _STATEMENT_SECONDS, **settings: str) -> Any:
    """asyncpg reads the URL itself, so `sslmode` and the like mean what they do to `psql`."""
    return await asyncpg.connect(
        url.set(drivername="postgresql").render_as_string(hide_password=False),
        timeout=_CONNECT_SECONDS,
        command_timeout=patience,
        server_settings=_SETTINGS | settings,
    )


def engine_for(url: URL) -> AsyncEngine:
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


def _without_nul(value: Any) -> Any:
    """PostgreSQL refuses a NUL even in a comparison. No stored text has one, so it should match nothing."""
    if isinstance(value, list | tuple):
        return type(value)(map(_without_nul, value))
    return value.replace("\0", "\ufffd") if isinstance(value, str) else value
