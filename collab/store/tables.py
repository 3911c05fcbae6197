"""The schema. Declared with SQLModel, and written through SQLAlchemy Core, which appends far faster.

Times are seconds since the epoch, which every database stores alike. A change here needs a migration.
`deletion.py` and `erasure.py` find a review's rows and a person's by the foreign keys and the columns' names.
"""

from typing import Any

from sqlalchemy import BigInteger, Double, Index, Integer, LargeBinary, Table, Text
from sqlmodel import Field, SQLModel

Timestamp: Any = Double
LongText: Any = Text
Blob: Any = LargeBinary
# SQLite counts up by itself only in a column of exactly this type.
Serial: Any = BigInteger().with_variant(Integer, "sqlite")


class _Row(SQLModel):
    # Rows are never validated, so their validators are never built.
    model_config = {"defer_build": True}


class User(_Row, table=True):
    __tablename__ = "users"

    name: str = Field(primary_key=True)
    folded: str = Field(unique=True)
    """Two names that differ only by case or accents would be one person to a reader."""
    password_hash: str | None = None
    admin: bool = False
    may_create: bool = False
    disabled: bool = False
    bot_of: str | None = None
    """For a bot, the review whose moderators made it."""
    created: float = Field(sa_type=Timestamp)


class Credential(_Row, table=True):
    """A session, an API token or a link. Only the digest of its secret is kept."""

    __tablename__ = "credentials"

    id: str = Field(primary_key=True)
    digest: str = Field(unique=True)
    kind: str
    owner: str | None = Field(default=None, foreign_key="users.name", index=True)
    label: str = ""
    created: float = Field(sa_type=Timestamp)
    expires: float | None = Field(default=None, sa_type=Timestamp)


class Identity(_Row, table=True):
    """Who a person is to an OpenID Connect provider."""

    __tablename__ = "identities"

    issuer: str = Field(primary_key=True)
    subject: str = Field(primary_key=True)
    owner: str = Field(foreign_key="users.name", index=True)


class ReviewRow(_Row, table=True):
    __tablename__ = "reviews"

    id: str = Field(primary_key=True)
    created: float = Field(sa_type=Timestamp)
    generation: str = Field(default="", sa_column_kwargs={"server_default": ""})
    """Tells this log from a deleted one with the same id, and from itself before a name was erased."""
    rewritten_to: int = Field(default=0, sa_column_kwargs={"server_default": "0"})
    """A client whose seq is no later may hold an earlier generation, and needs a snapshot."""


class DeletedLog(_Row, table=True):
    """How long a deleted review's log was, for the `rewritten_to` of the next review to have its id."""

    __tablename__ = "deleted_logs"

    digest: str = Field(primary_key=True)
    """Of the id."""
    seq: int


class ReviewFile(_Row, table=True):
    """A stored file that goes with a review. It is listed before it is stored, so no review may exist yet."""

    __tablename__ = "review_files"

    review: str = Field(primary_key=True)
    sha256: str = Field(primary_key=True)


class Invitation(_Row, table=True):
    __tablename__ = "invitations"

    id: str = Field(primary_key=True)
    digest: str = Field(unique=True)
    review: str = Field(foreign_key="reviews.id", index=True)
    group: str
    voice: str
    inviter: str = Field(foreign_key="users.name")
    expires: float = Field(sa_type=Timestamp)
    uses_left: int
    email: str | None = None
    """Where it was sent, for as long as it can be used."""
    mailed_digest: str | None = None
    """The letter's link has a secret of its own, so whoever has that one reads this address."""


class Mailbox(_Row, table=True):
    """Where and how a person is written to."""

    __tablename__ = "mailboxes"

    owner: str = Field(primary_key=True, foreign_key="users.name")
    email: str | None = None
    unconfirmed_email: str | None = None
    language: str | None = None
    time_zone: str = "UTC"
    digest: str = "daily"
    digest_due: float | None = Field(default=None, sa_type=Timestamp)
    """None until the next one is scheduled."""
    reminders: bool = True
    stop_key: str = Field(unique=True)
    """It is in every letter, and can only stop them, so it is kept as it is."""


class QueuedLetter(_Row, table=True):
    """A letter that has yet to be written and sent."""

    __tablename__ = "letters"

    id: str = Field(primary_key=True)
    """The same for two letters that would say the same."""
    kind: str
    recipient: str | None = Field(default=None, foreign_key="users.name")
    address: str | None = None
    """In place of a recipient, what a visitor or an inviter typed."""
    review: str | None = Field(default=None, foreign_key="reviews.id")
    details: str = Field(default="{}", sa_type=LongText)
    queued: float = Field(sa_type=Timestamp)
    due: float = Field(sa_type=Timestamp)
    attempts: int = 0


class WarningRow(_Row, table=True):
    """A call's electors have been warned of this deadline."""

    __tablename__ = "warnings"

    review: str = Field(primary_key=True, foreign_key="reviews.id")
    call: str = Field(primary_key=True)
    deadline: float = Field(primary_key=True, sa_type=Timestamp)
    silence_is_consent: bool = Field(primary_key=True)


class EventRow(_Row, table=True):
    """`body` is the event as it was sent. The columns between it and `version` only help to find it."""

    __tablename__ = "events"
    __table_args__ = (
        Index("ix_events_call", "review", "call"),
        Index("ix_events_relays", "review", "relays"),
        Index("ix_events_type", "review", "type", "seq"),
    )

    review: str = Field(primary_key=True, foreign_key="reviews.id")
    seq: int = Field(primary_key=True)
    version: int
    type: str
    call: str | None = None
    relays: str | None = None
    about: str = Field(default="", sa_type=LongText)
    body: str = Field(sa_type=LongText)


class Receipt(_Row, table=True):
    """The `ack` of an accepted command, for when it is sent again."""

    __tablename__ = "receipts"

    review: str = Field(primary_key=True, foreign_key="reviews.id")
    sender: str = Field(primary_key=True)
    command: str = Field(primary_key=True)
    fingerprint: str
    ack: str


class DraftRow(_Row, table=True):
    __tablename__ = "drafts"

    review: str = Field(primary_key=True, foreign_key="reviews.id")
    owner: str = Field(primary_key=True)
    version: int
    body: str = Field(sa_type=LongText)


class ReadMark(_Row, table=True):
    """A user has read an event that was news to them, such as a comment."""

    __tablename__ = "read_marks"

    review: str = Field(primary_key=True, foreign_key="reviews.id")
    reader: str = Field(primary_key=True)
    seq: int = Field(primary_key=True)


class Confirmation(_Row, table=True):
    """A person has said that a record is right in a cluster."""

    __tablename__ = "confirmations"

    review: str = Field(primary_key=True, foreign_key="reviews.id")
    identifier: str = Field(primary_key=True)
    cluster: str = Field(primary_key=True)
    by: str = Field(primary_key=True)


class SnapshotRow(_Row, table=True):
    __tablename__ = "snapshots"

    review: str = Field(primary_key=True, foreign_key="reviews.id")
    seq: int
    version: int
    body: bytes = Field(sa_type=Blob)


class Lot(_Row, table=True):
    """Records that arrived together. It belongs to no review until all of them are stored."""

    __tablename__ = "lots"

    id: str = Field(primary_key=True)
    review: str | None = Field(default=None, foreign_key="reviews.id", index=True)
    change: str | None = Field(default=None, sa_type=LongText)
    """The change that brings it in. A review's first lot has none."""
    sources: str = Field(default="[]", sa_type=LongText)
    """The repositories that it was harvested from, as JSON."""
    created: float = Field(sa_type=Timestamp)


class RecordRow(_Row, table=True):
    """A record as it arrived. It never changes: a later copy comes in a later lot."""

    __tablename__ = "records"
    # Keys are never used twice, so words that linger in the search index find no other record.
    __table_args__ = (Index("ix_records_lot", "lot", "key"), {"sqlite_autoincrement": True})

    key: int | None = Field(default=None, primary_key=True, sa_type=Serial)
    lot: str = Field(foreign_key="lots.id")
    identifier: str = Field(sa_type=LongText)
    origin_lot: str
    home: str
    body: str = Field(sa_type=LongText)


class FileRow(_Row, table=True):
    __tablename__ = "files"

    sha256: str = Field(primary_key=True)
    chunks: int | None = None
    """How many there are, once the last is written. Until then the file cannot be read."""
    expires: float | None = Field(default=None, sa_type=Timestamp)
    """None for a review's files, which are kept as long as it is."""


class Chunk(_Row, table=True):
    __tablename__ = "chunks"

    sha256: str = Field(primary_key=True)
    number: int = Field(primary_key=True)
    deflated: bytes = Field(sa_type=Blob)


class JobRow(_Row, table=True):
    """Slow work that someone asked for, and that starts again after a restart."""

    __tablename__ = "jobs"

    id: str = Field(primary_key=True)
    kind: str
    owner: str = Field(foreign_key="users.name", index=True)
    review: str | None = Field(default=None, foreign_key="reviews.id", index=True)
    status: str
    request: str = Field(sa_type=LongText)
    result: str | None = Field(default=None, sa_type=LongText)
    created: float = Field(sa_type=Timestamp)


class DepositRow(_Row, table=True):
    """How far the deposit of one record in one collection has got."""

    __tablename__ = "deposits"

    review: str = Field(primary_key=True, foreign_key="reviews.id")
    key: str = Field(primary_key=True)
    """A digest of the record's identifier and the collection's address."""
    body: str = Field(sa_type=LongText)


class WriteBackEntry(_Row, table=True):
    """What a review has written into one item of a DSpace site."""

    __tablename__ = "write_back_journal"

    review: str = Field(primary_key=True, foreign_key="reviews.id")
    site: str = Field(primary_key=True)
    item: str = Field(primary_key=True)
    body: str = Field(sa_type=LongText)


class WriteBackItem(_Row, table=True):
    """One line of a write-back's preview or report. It lasts as long as its job."""

    __tablename__ = "write_back_items"
    __table_args__ = (Index("ix_write_back_items_outcome", "job", "outcome", "number"),)

    job: str = Field(primary_key=True, foreign_key="jobs.id", ondelete="CASCADE")
    number: int = Field(primary_key=True)
    outcome: str
    body: str = Field(sa_type=LongText)


class HostedBot(_Row, table=True):
    """A bot account for which the server runs a built-in bot."""

    __tablename__ = "hosted_bots"

    account: str = Field(primary_key=True, foreign_key="users.name")
    review: str = Field(foreign_key="reviews.id", index=True)
    program: str
    language: str = Field(default="en", sa_column_kwargs={"server_default": "en"})


class FolderFile(_Row, table=True):
    """A file of a folder that servers share, such as a vocabulary. One that was removed has no digest."""

    __tablename__ = "folder_files"

    folder: str = Field(primary_key=True)
    name: str = Field(primary_key=True)
    sha256: str | None = None


class PresenceRow(_Row, table=True):
    """Who is connected to one of several servers: as JSON, the users by review."""

    __tablename__ = "presence"

    server: str = Field(primary_key=True)
    online: str = Field(sa_type=LongText)


def table_of(model: type[SQLModel]) -> Table:
    return SQLModel.metadata.tables[str(model.__tablename__)]
