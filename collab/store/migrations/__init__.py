"""Bringing a database up to this version's format. Each step is an Alembic revision in `versions/`."""

from pathlib import Path

from sqlalchemy import Connection, inspect, text

from collab.errors import UserError
from collab.store.database import Database

FORMAT = "2"
"""The last revision. A database that is in it opens without Alembic, and without a write."""


async def format_of(database: Database) -> str | None:
    """None if it is not Collab's, or not yet."""
    async with database.frozen() as now, now.transaction() as connection:
        return await connection.run_sync(_format)


async def migrate(database: Database, to: str = FORMAT) -> None:
    if await format_of(database) != to:
        # Servers that start together take turns.
        async with database.exclusively("migrations") as alone, alone.transaction() as connection:
            await connection.run_sync(_upgrade, to)


def _format(connection: Connection) -> str | None:
    if not inspect(connection).has_table("alembic_version"):
        return None
    return connection.scalar(text("SELECT version_num FROM alembic_version"))  # type: ignore[no-any-return]


def _upgrade(connection: Connection, to: str) -> None:
    from alembic import command
    from alembic.config import Config
    from alembic.script import ScriptDirectory

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(Path(__file__).parent).replace("%", "%%"))
    known = {script.revision for script in ScriptDirectory.from_config(config).walk_revisions()}
    if (current := _format(connection)) not in {None, *known}:
        raise UserError(
            f"the database is in format {current}, from a newer Collab: upgrade Collab to open it"
        )
    command.upgrade(config, to)
