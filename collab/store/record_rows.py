"""Prepares records' rows and search words. That is slow, so a worker process does it, with no database."""

import secrets
from typing import NamedTuple

from collab.fulltext import distinct_words, searched_texts
from collab.kb.record import Record

# Small, so that a vote is not noticeably delayed behind one commit.
ROWS_PER_COMMIT = 200


def new_lot_id() -> str:
    return f"l{secrets.token_hex(6)}"


class PreparedRecord(NamedTuple):
    columns: dict[str, str]
    words: dict[str, str]
    """Under each field of the search index."""


class NewRecord(NamedTuple):
    """A record for a lot, as plain text, which is quick to send to the core that prepares it."""

    identifier: str
    origin_lot: str
    home: str
    body: str
    texts: dict[str, str]

    @classmethod
    def of(cls, record: Record, origin_lot: str, home: str) -> "NewRecord":
        body = record.model_dump_json(exclude_defaults=True)
        return cls(record.identifier, origin_lot, home, body, searched_texts(record))

    def prepared(self) -> PreparedRecord:
        columns = self._asdict()
        words = {field: distinct_words(text) for field, text in columns.pop("texts").items()}
        return PreparedRecord(columns, words)
