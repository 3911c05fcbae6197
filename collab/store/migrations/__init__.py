"""Bringing a database up to this version's format. Each step is an Alembic revision in `versions/`."""

from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, text

from collab.errors import UserError
from collab.store.database import Database


async def migrate(database: Database) -> None:
    async with database.transaction() as connection:
        if not database.is_sqlite:
            # Servers that start together take turns.
            await connection.execute(text("SELECT pg_advisory_xact_lock(hashtext('collab migrations'))"))
        await connection.run_sync(_upgrade)


def _upgrade(connection: Connection) -> None:
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(Path(__file__).parent).replace("%", "%%"))
    known = {script.revision for script in ScriptDirectory.from_config(config).walk_revisions()}
    current = MigrationContext.configure(connection).get_current_revision()
    if current is not None and current not in known:
        raise UserError(
            f"the database is in format {current}, from a newer Collab: upgrade Collab to open it"
        )
    command.upgrade(config, "head")
