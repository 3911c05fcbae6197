"""Each review's append-only log, with what commits beside it: receipts and private drafts."""

import asyncio
import hashlib
import json
import time
from collections.abc import AsyncIterator, Collection, Iterable, Mapping, Sequence
from contextlib import asynccontextmanager, nullcontext
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

from pydantic import ValidationError
from sqlalchemy import bindparam, delete, func, insert, select, text, update

from collab.errors import UserError
from collab.protocol.commands import CommandId
from collab.protocol.events import Event, ReviewCreated
from collab.protocol.evolve import evolve_all, start
from collab.protocol.state import Review
from collab.store import secret, serialisation
from collab.store.database import Database, DuplicateKey, Unavailable
from collab.store.history import index_of
from collab.store.serialisation import StoredDraft
from collab.store.tables import DeletedLog, DraftRow, EventRow, Lot, Receipt, ReviewRow, SnapshotRow, table_of

_reviews, _events, _receipts = table_of(ReviewRow), table_of(EventRow), table_of(Receipt)
_drafts, _snapshots, _lots = table_of(DraftRow), table_of(SnapshotRow), table_of(Lot)

_ADD_EVENT, _ADD_RECEIPT, _ADD_DRAFT = insert(_events), insert(_receipts), insert(_drafts)
_DROP_DRAFT = delete(_drafts).filter_by(review=bindparam("review"), owner=bindparam("owner"))
# It conflicts with the review's own row if, and only if, that is of another generation.
_CHECK_GENERATION = insert(_reviews).from_select(
    _reviews.c.keys(),
    select(_reviews).where(_reviews.c.id == bindparam("review"), _reviews.c.generation != bindparam("known")),
)
_LAST_SEQ = select(func.max(_events.c.seq)).where(_events.c.review == _reviews.c.id).scalar_subquery()
_LAST_SEQ_OF = select(_LAST_SEQ).where(
    _reviews.c.id == bindparam("review"), _reviews.c.generation == bindparam("known")
)
# Another server may have saved a later one.
_SAVE_SNAPSHOT = text(
    "INSERT INTO snapshots (review, seq, version, body) VALUES (:review, :seq, :version, :body)"
    " ON CONFLICT (review) DO UPDATE SET seq = excluded.seq, version = excluded.version, body = excluded.body"
    " WHERE snapshots.seq < excluded.seq OR snapshots.version != excluded.version"
)

_PAGE = 2000


class Logged(NamedTuple):
    """An event with its JSON, which is encoded once for the store and for every subscriber."""

    event: Event
    json: str

    @classmethod
    def of(cls, event: Event) -> "Logged":
        return cls(event, event.model_dump_json())


class LogReplaced(Unavailable):
    """A log is no longer of the generation that was read, and has to be loaded again."""


class Head(NamedTuple):
    """Where a log has got to. `ReviewRow` explains the last two."""

    seq: int
    generation: str
    rewritten_to: int


class Acknowledged(NamedTuple):
    fingerprint: str
    ack: str


Receipts: TypeAlias = dict[tuple[str, CommandId], Acknowledged]
"""By sender and command id."""


@dataclass
class Commit:
    """What a group of commands has to store. All of it is stored, or none."""

    events: list[Logged] = field(default_factory=list)
    receipts: Receipts = field(default_factory=dict)
    drafts: dict[str, StoredDraft] = field(default_factory=dict)
    generation: str | None = None
    """That of the log on which it was decided, if that is to be checked."""


class Log:
    def __init__(self, database: Database) -> None:
        self._database = database

    async def reviews(self) -> list[str]:
        return await self._database.values(select(_reviews.c.id).order_by(_reviews.c.created))

    async def heads(self, review: str | None = None) -> dict[str, Head]:
        """The head of every review, oldest review first, or of one if there is such a review."""
        columns = _reviews.c.id, _LAST_SEQ, _reviews.c.generation, _reviews.c.rewritten_to
        query = select(*columns).order_by(_reviews.c.created)
        rows = await self._database.rows(query if review is None else query.where(_reviews.c.id == review))
        return {row[0]: Head(*row[1:]) for row in rows}

    async def last_seq(self, review: str, generation: str) -> int:
        """Raises `LogReplaced` if the log is not of this generation."""
        if not (rows := await self._database.look_up(_LAST_SEQ_OF, review=review, known=generation)):
            raise _replaced(review)
        return int(rows[0][0])

    @asynccontextmanager
    async def turn(self, review: str) -> AsyncIterator["Log"]:
        """The log while no other server writes to this review. What is appended commits on leaving."""
        async with self._database.exclusively(f"review {review}") as database:
            yield Log(database)

    async def create(self, review: str, created: ReviewCreated) -> None:
        """Begin a log, and claim its first lot. Raises `DuplicateKey` if the id is taken."""
        async with self._database.transaction() as connection:
            row = ReviewRow(id=review, created=time.time(), generation=secret.new_id())
            deleted = select(table_of(DeletedLog).c.seq).filter_by(digest=secret.digest(review))
            row.rewritten_to = await connection.scalar(deleted) or 0
            await connection.execute(insert(_reviews).values(row.model_dump()))
            await connection.execute(insert(_events), [_event_row(review, Logged.of(created))])
            await connection.execute(
                update(_lots).where(_lots.c.id.in_(created.doc.lots)).values(review=review)
            )

    async def append(self, review: str, commit: Commit) -> None:
        """Raises `DuplicateKey` if the log has grown or gone meanwhile, or is of another generation."""
        receipts = [
            {"review": review, "sender": sender, "command": _command_key(command), **receipt._asdict()}
            for (sender, command), receipt in commit.receipts.items()
        ]
        drafters = [{"review": review, "owner": owner} for owner in commit.drafts]
        drafts = [
            {
                "review": review,
                "owner": owner,
                "version": serialisation.EVENT_VERSION,
                "body": draft.json,
            }
            for owner, draft in commit.drafts.items()
            if draft.changes
        ]
        await self._database.commit(
            (_CHECK_GENERATION, _known(review, commit.generation)),
            (_ADD_EVENT, [_event_row(review, logged) for logged in commit.events]),
            (_ADD_RECEIPT, receipts),
            (_DROP_DRAFT, drafters),
            (_ADD_DRAFT, drafts),
        )

    async def receipts(self, review: str, commands: Collection[tuple[str, CommandId]]) -> Receipts:
        ids = {_command_key(command): command for _, command in commands}
        rows = await self._database.rows(
            select(_receipts).where(
                _receipts.c.review == review,
                _receipts.c.sender.in_({sender for sender, _ in commands}),
                _receipts.c.command.in_(ids),
            )
        )
        return {(row.sender, ids[row.command]): Acknowledged(row.fingerprint, row.ack) for row in rows}

    async def drafts(
        self, review: str, owners: Collection[str], known: Mapping[str, StoredDraft] = {}
    ) -> dict[str, StoredDraft]:
        """A draft that is still as in `known` is not parsed again."""
        query = select(_drafts).filter_by(review=review).where(self._database.among(_drafts.c.owner, owners))
        found = dict.fromkeys(owners, StoredDraft())
        for row in await self._database.rows(query):
            if row.owner in known and known[row.owner].json == row.body:
                found[row.owner] = known[row.owner]
            else:
                changes = await asyncio.to_thread(serialisation.read_draft, row.body, row.version)
                found[row.owner] = StoredDraft(changes, serialisation.current(row.body, row.version))
        return found

    async def read(
        self, review: str, *, after: int = 0, until: int | None = None, types: Sequence[str] = ()
    ) -> AsyncIterator[list[Logged]]:
        """The events after one seq and up to another, a page at a time."""
        columns = _events.c.seq, _events.c.body, _events.c.version
        query = select(*columns).filter_by(review=review).order_by(_events.c.seq)
        if until is not None:
            query = query.where(_events.c.seq <= until)
        if types:
            query = query.where(_events.c.type.in_(types))
        while rows := await self._database.rows(query.where(_events.c.seq > after).limit(_PAGE)):
            is_long = serialisation.is_long(rows)
            page = await asyncio.to_thread(_page, review, rows) if is_long else _page(review, rows)
            yield page
            if len(page) < _PAGE:
                break
            after = page[-1].event.seq

    async def replay(
        self, review: str, state: Review | None = None, *, until: int | None = None, types: Sequence[str] = ()
    ) -> Review:
        async for page in self.read(review, after=state.seq if state else 0, until=until, types=types):
            state = await asyncio.to_thread(_evolved, state, (logged.event for logged in page))
        if state is None:
            raise KeyError(review)
        return state

    async def tree_at(self, review: str, seq: int) -> Review:
        """The groups and their knowledge after an earlier event. The rest of the result means nothing."""
        return await self.replay(
            review, until=seq, types=("review.created", "group.created", "knowledge.changed")
        )

    async def snapshot(self, review: str) -> Review | None:
        query = select(_snapshots.c.body).filter_by(review=review, version=serialisation.SNAPSHOT_VERSION)
        bodies = await self._database.values(query)
        return await asyncio.to_thread(serialisation.read_snapshot, bodies[0]) if bodies else None

    async def save_snapshot(self, review: str, state: Review, generation: str | None = None) -> None:
        """Raises `LogReplaced` if the log is not of this `generation`."""
        body = await asyncio.to_thread(serialisation.write_snapshot, state)
        row = {"review": review, "seq": state.seq, "version": serialisation.SNAPSHOT_VERSION, "body": body}
        try:
            # On SQLite a commit is alone as it is, and holds up the votes for less time than a turn.
            async with nullcontext(self) if self._database.is_sqlite else self.turn(review) as alone:
                await alone._database.commit(
                    (_CHECK_GENERATION, _known(review, generation)), (_SAVE_SNAPSHOT, [row])
                )
        except DuplicateKey:
            raise _replaced(review) from None


def _known(review: str, generation: str | None) -> list[dict[str, Any]]:
    """The rows for `_CHECK_GENERATION`."""
    return [] if generation is None else [{"review": review, "known": generation}]


def _replaced(review: str) -> LogReplaced:
    return LogReplaced(f"the review {review} has been deleted, or a name erased from it")


def _command_key(command: CommandId) -> str:
    """An id can be a number of any length, and what PostgreSQL will index cannot."""
    key = json.dumps(command)
    return key if len(key) <= 200 else hashlib.sha256(key.encode()).hexdigest()


def _event_row(review: str, logged: Logged) -> dict[str, Any]:
    event = logged.event
    row = {"review": review, "seq": event.seq, "version": serialisation.EVENT_VERSION, "type": event.type}
    return {**row, **index_of(event), "body": logged.json}


def _page(review: str, rows: Iterable[Any]) -> list[Logged]:
    return [_logged(review, *row) for row in rows]


def _logged(review: str, seq: int, body: str, version: int) -> Logged:
    try:
        return Logged(serialisation.read_event(body, version), serialisation.current(body, version))
    except ValidationError:
        raise UserError(f"event {seq} of review {review} is damaged: restore a backup") from None


def _evolved(state: Review | None, events: Iterable[Event]) -> Review:
    events = iter(events)
    if state is None:
        created = next(events)
        assert isinstance(created, ReviewCreated)
        state = start(created)
    return evolve_all(state, events)
