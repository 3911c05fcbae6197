"""How events, drafts and snapshots are written down. Each row carries the version that wrote it."""

import zlib
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import islice
from typing import Any, NamedTuple, get_type_hints

from pydantic import BaseModel, TypeAdapter, create_model
from pydantic_core import to_json

from collab.errors import UserError
from collab.kb.budget import spend
from collab.kb.knowledge import FIELDS, TABLES, Edge, Knowledge, Node, Tombstone
from collab.kb.ontology import Header
from collab.kb.patch import Ledger, changed
from collab.kb.table import Table
from collab.protocol.drafts import Changes, Splice
from collab.protocol.events import Event
from collab.protocol.messages import GroupView
from collab.protocol.state import Call, CheckMark, Group, Review
from collab.protocol.wire import EVENT

# Raise this when an event or a change can no longer be read as written, and convert older ones in `current`.
EVENT_VERSION = 1
# Raise this when `Review` changes. A snapshot of another version is ignored, and the log is replayed.
SNAPSHOT_VERSION = 3

SNAPSHOT_DAMAGE = (zlib.error, ValueError, KeyError)
_ENTRIES_PER_LINE = 500
_MAX_PARSED_AT_ONCE = 100_000


def current(body: str, version: int) -> str:
    """A stored event or draft as JSON of this version."""
    if version > EVENT_VERSION:
        raise UserError(
            f"the log has events of version {version}, from a newer Collab: upgrade Collab to open it"
        )
    return body


def read_event(body: str, version: int) -> Event:
    return EVENT.validate_json(current(body, version))


def is_long(rows: Iterable[Any]) -> bool:
    """Whether reading the events in these rows would hold up the event loop."""
    return sum(len(row.body) for row in rows) > _MAX_PARSED_AT_ONCE


def read_draft(body: str, version: int) -> Changes:
    return _drafts().validate_json(current(body, version))


class StoredDraft(NamedTuple):
    """A draft with its JSON, so that editing it does not encode every change again."""

    changes: Changes = ()
    json: str = "[]"
    pieces: tuple[str, ...] = ()
    """The JSON of each change. A draft that was just read has none."""

    def spliced(self, splice: Splice) -> "StoredDraft":
        known = self.pieces or _encoded(self.changes)
        pieces = known[: splice.start] + _encoded(splice.changes) + known[splice.end :]
        changes = self.changes[: splice.start] + splice.changes + self.changes[splice.end :]
        return StoredDraft(changes, f"[{','.join(pieces)}]", pieces)


def _encoded(changes: Changes) -> tuple[str, ...]:
    spend(len(changes) / 2)
    return tuple(change.model_dump_json() for change in changes)


class _Piece(Ledger):
    """Some of the entries in which a group's knowledge differs from its parent's."""

    group: str
    header: Header | None = None
    lots: tuple[str, ...] | None = None
    clusters: dict[str, Node | None] = {}
    retired: dict[str, Tombstone | None] = {}
    edges: dict[str, Edge | None] = {}


def write_snapshot(review: Review) -> bytes:
    """Many short lines of JSON, since encoding one long one would keep every other thread waiting."""
    packer = zlib.compressobj(1)
    return b"".join([*(packer.compress(line + b"\n") for line in _lines(review)), packer.flush()])


def _lines(review: Review) -> Iterator[bytes]:
    head = {name: getattr(review, name) for name in _head().model_fields.keys() & vars(review)}
    head["groups"] = {id: GroupView.of(group) for id, group in review.groups.items()}
    head["checks"] = review.checks.as_dict()
    yield to_json(_head().model_construct(**head, open_calls=len(review.calls)))
    yield from map(to_json, review.calls.values())
    for id, group in review.groups.items():
        yield to_json({"group": id, **{name: getattr(group.knowledge, name) for name in FIELDS}})
        for name in TABLES:
            table = getattr(group.knowledge, name)
            if group.parent:
                table = changed(getattr(review.groups[group.parent].knowledge, name), table)
            entries = iter(table.items())
            while some := dict(islice(entries, _ENTRIES_PER_LINE)):
                yield to_json({"group": id, name: some})


def read_snapshot(body: bytes) -> Review:
    """Raises one of `SNAPSHOT_DAMAGE` if it cannot be read."""
    first, *lines = zlib.decompress(body).splitlines()
    head = dict(_head().model_validate_json(first))
    count = head.pop("open_calls")
    calls = {call.call: call for call in map(Call.model_validate_json, lines[:count])}
    edits: dict[str, dict[str, Any]] = {id: {name: {} for name in TABLES} for id in head["groups"]}
    for piece in map(_Piece.model_validate_json, lines[count:]):
        edits[piece.group] |= {
            name: getattr(piece, name) for name in FIELDS if name in piece.model_fields_set
        }
        for name in TABLES:
            edits[piece.group][name].update(getattr(piece, name))
    groups: dict[str, Group] = {}
    for id, view in head.pop("groups").items():
        above = groups[view.parent].knowledge if view.parent else Knowledge(edits[id]["header"])
        groups[id] = Group(knowledge=above.updated(**edits[id]), **dict(view))
    head["checks"] = Table(head["checks"])
    return Review(**head, groups=groups, calls=calls)


@cache
def _drafts() -> TypeAdapter[Changes]:
    return TypeAdapter(Changes)


@cache
def _head() -> type[BaseModel]:
    """A snapshot's first line: the fields of `Review`, but for the large ones, which follow it."""
    fields: dict[str, Any] = get_type_hints(Review)
    del fields["calls"], fields["memo"]
    fields.update(groups=dict[str, GroupView], checks=dict[str, tuple[CheckMark, ...]], open_calls=int)
    GroupView.model_rebuild()  # `Snapshot` holds it too, and both then use its validator.
    return create_model("Head", **fields)
