"""The parts of the store, opened together."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from pathlib import Path

from collab.errors import UserError
from collab.store.accounts import Accounts
from collab.store.blobs import Blobs
from collab.store.database import Database, default_url
from collab.store.event_log import Log
from collab.store.history import History
from collab.store.identities import Identities
from collab.store.invitations import Invitations
from collab.store.jobs import JobTable
from collab.store.letters import Letters
from collab.store.mailboxes import Mailboxes
from collab.store.migrations import FORMAT, format_of, migrate
from collab.store.peers import Peers
from collab.store.records import Records
from collab.store.shared_folders import Folders


class Store:
    def __init__(self, database: Database, data: Path) -> None:
        self.database = database
        self.accounts = Accounts(database)
        self.identities = Identities(database)
        self.invitations = Invitations(database)
        self.mailboxes = Mailboxes(database)
        self.letters = Letters(database)
        self.jobs = JobTable(database)
        self.log = Log(database)
        self.history = History(database)
        self.records = Records(database)
        self.blobs = Blobs(database, data / "cache")
        self.folders = Folders(database, self.blobs)
        self.peers = Peers(database)


def place_of(data: Path, url: str | None) -> str:
    """Which database these settings mean, for messages."""
    return Database(url or default_url(data)).place


@asynccontextmanager
async def open_store(data: Path, url: str | None = None, *, format: str = FORMAT) -> AsyncIterator[Store]:
    """Open the store, making it or bringing it up to date. Without a URL it is SQLite, in `data`."""
    data.mkdir(mode=0o700, parents=True, exist_ok=True)
    database = Database(url or default_url(data))
    try:
        if database.is_sqlite:
            # It will hold password hashes, and the folder may be one that others can read.
            with suppress(FileExistsError):
                Path(database.place).touch(mode=0o600, exist_ok=False)
        await migrate(database, format)
        yield Store(database, data)
    finally:
        await database.close()


@asynccontextmanager
async def read_store(data: Path, url: str | None = None, *, or_older: bool = False) -> AsyncIterator[Store]:
    """Open a read-only snapshot of the store. Nothing is made or migrated, so it is safe beside a server."""
    database = Database(url or default_url(data))
    try:
        missing = database.is_sqlite and not Path(database.place).is_file()
        if missing or (format := await format_of(database)) is None:
            raise UserError(f"Collab has no database at {database.place}")
        is_older = format in map(str, range(1, int(FORMAT)))
        if format != FORMAT and not (is_older and or_older):
            remedy = "make a backup and give that" if is_older else "upgrade Collab"
            raise UserError(f"the database is in format {format}, and this version reads {FORMAT}: {remedy}")
        async with database.frozen() as now:
            yield Store(now, data)
    finally:
        await database.close()
