"""Backup and restore. A backup is a SQLite file with Collab's own tables, whichever database it came from.

So backing up and restoring are the same copy, and migrations bring an old backup up to date. A backup leaves
out the search index, which each database builds in its own way.
"""

import sqlite3
import tempfile
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, closing
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import ValidationError
from sqlalchemy import (
    Column,
    Connection,
    Executable,
    MetaData,
    RowMapping,
    Table,
    func,
    insert,
    inspect,
    select,
    text,
)
from sqlmodel import SQLModel

from collab import fulltext
from collab.atomic import move_into_place
from collab.errors import InputError, UserError
from collab.file_uris import file_uri
from collab.kb.record import Record
from collab.store import search_index
from collab.store.accounts import Accounts
from collab.store.database import Database, Unavailable
from collab.store.migrations import FORMAT, format_of
from collab.store.store import Store, open_store, read_store
from collab.store.tables import Chunk, EventRow, PresenceRow, RecordRow, ReviewRow, User, table_of
from collab.text import counted

_records, _chunks = table_of(RecordRow), table_of(Chunk)
_TABLES = [table for table in SQLModel.metadata.sorted_tables if table is not table_of(PresenceRow)]
# A server that has only just started may have these already, for its vocabularies.
_MERGED = ("files", "chunks", "folder_files")


class BackupContents(NamedTuple):
    reviews: int
    events: int
    records: int
    accounts: int

    def __str__(self) -> str:
        return ", ".join(map(counted, self, ("review", "event", "record", "account")))


async def back_up(data: Path, url: str | None, file: Path) -> BackupContents:
    """Copy everything as it is at one moment, while servers go on. The file appears only when whole.

    It is in the database's own format, so the version that wrote the database can restore it.
    """
    if file.exists():
        raise UserError(f"{file} already exists: choose another name")
    if not file.parent.is_dir():
        raise UserError(f"there is no folder {file.parent}")
    async with read_store(data, url, or_older=True) as source:
        format = await format_of(source.database) or FORMAT
        with tempfile.TemporaryDirectory(prefix=".collab-backup-", dir=file.parent) as scratch:
            try:
                async with open_store(Path(scratch), format=format) as backup:
                    async with backup.database.exclusively("backup") as target:
                        await _copy(source.database, target, indexed=False)
                    await backup.folders.take_in(data)
                    contents = await _contents(backup.database)
            except Unavailable as error:
                raise UserError(f"{file} could not be made: {error.__cause__ or error}") from None
            made = Path(scratch, "collab.db")
            with closing(sqlite3.connect(made)) as connection:
                connection.execute("PRAGMA journal_mode=DELETE")
            move_into_place(made, file)
    return contents


async def restore(file: Path, data: Path, url: str | None) -> BackupContents:
    """Fill an empty deployment, whose servers may be running. The database takes all of it, or none."""
    data.mkdir(mode=0o700, parents=True, exist_ok=True)
    async with open_backup(file, data) as backup, open_store(data, url) as store:
        async with store.database.exclusively("restore") as target:
            if any(await _contents(target)):
                raise UserError(
                    f"{target.place} already has accounts or reviews, and a restore overwrites nothing: "
                    "give it a new --data folder or an empty --database"
                )
            await _copy(backup.database, target, indexed=True)
            # A page left open may hold events that came after the backup, and must not go on from them.
            await Accounts(target).revoke(kind="session")
        try:
            await store.folders.sync(data)
        except (UserError, OSError) as error:
            raise UserError(f"the database was restored, but not all the files in {data}: {error}") from None
        return await _contents(backup.database)


@asynccontextmanager
async def open_backup(file: Path, room: Path | None = None) -> AsyncIterator[Store]:
    """Open a copy of a backup, migrated to the current format. The copy is made in the folder `room`.

    A deployment's own SQLite file can be opened too: after an accident it may be all that is left.
    """
    if file.is_dir():
        raise InputError(str(file), "it is a folder, and a backup is a file. A data folder goes after --data")
    # SQLite would not say whether it is missing or forbidden.
    file.open("rb").close()
    with tempfile.TemporaryDirectory(prefix=".collab-backup-", dir=room) as scratch:
        try:
            with (
                closing(sqlite3.connect(f"{file_uri(file.resolve())}?mode=ro", uri=True)) as original,
                closing(sqlite3.connect(Path(scratch, "collab.db"))) as copy,
            ):
                original.backup(copy)
                (verdict,) = copy.execute("PRAGMA integrity_check(1)").fetchone()
                (page_size,) = copy.execute("PRAGMA page_size").fetchone()
                # Other programs use Alembic too.
                copy.execute("SELECT version_num FROM alembic_version, receipts LIMIT 0")
        except sqlite3.Error as error:
            raise InputError(str(file), f"it cannot be read as a backup of Collab ({error})") from None
        # SQLite notices missing pages, but reads the lost end of the last one as zeros.
        if file.stat().st_size % page_size:
            raise InputError(str(file), "the backup has been cut short")
        if verdict != "ok":
            raise InputError(str(file), f"the backup is damaged ({verdict.splitlines()[-1]})")
        async with open_store(Path(scratch)) as backup:
            yield backup


async def _copy(source: Database, target: Database, *, indexed: bool) -> None:
    async with source.transaction() as reading, target.transaction() as writing:
        for table in await reading.run_sync(_tables_in):
            async with reading.stream(select(table)) as result:
                async for rows in result.mappings().partitions(8 if table.name == _chunks.name else 1000):
                    await writing.execute(_adding(target, table), [dict(row) for row in rows])
                    if indexed and table.name == _records.name:
                        await writing.execute(
                            search_index.index_statement(target.is_sqlite), list(map(_words_of, rows))
                        )
        if not target.is_sqlite:
            # The keys came with the rows, so their sequence has not moved.
            await writing.execute(
                text("SELECT setval(pg_get_serial_sequence('records', 'key'), max(key)) FROM records")
            )


def _tables_in(connection: Connection) -> list[Table]:
    """Collab's tables, less those and the columns that an older format lacks."""
    inspector, tables = inspect(connection), []
    for table in _TABLES:
        if inspector.has_table(table.name):
            names = (column["name"] for column in inspector.get_columns(table.name))
            tables.append(
                Table(table.name, MetaData(), *(Column(name, table.c[name].type) for name in names))
            )
    return tables


def _words_of(row: RowMapping) -> dict[str, Any]:
    try:
        return {"rowid": row["key"], **fulltext.searchable(Record.model_validate_json(row["body"]))}
    except ValidationError:
        raise UserError(f"the backup is damaged: its record {row['identifier']} cannot be read") from None


def _adding(target: Database, table: Table) -> Executable:
    return target.upsert(table).on_conflict_do_nothing() if table.name in _MERGED else insert(table)


async def _contents(database: Database) -> BackupContents:
    counts = (
        select(func.count()).select_from(table_of(kind)) for kind in (ReviewRow, EventRow, RecordRow, User)
    )
    return BackupContents(*(await database.rows(select(*(count.scalar_subquery() for count in counts))))[0])
