"""The words by which a record is found.

Text is folded and split here, so every database finds the same records, and nothing that a user types
reaches a query language as more than a word.
"""

import re
from collections.abc import Mapping, Sequence

from collab.kb.record import Record
from collab.text import fold

FIELDS = ("title", "author", "keyword", "type", "rest")
ANYWHERE = "q"
MAX_WORDS = 20

_WORD = re.compile(r"[^\W_]{1,100}")
# Enough of any one field to find a record by, and well within what a PostgreSQL vector holds.
_MAX_INDEXED = 100_000


def words(typed: str) -> list[str]:
    return _WORD.findall(fold(typed))


def searchable(record: Record) -> dict[str, str]:
    texts = {
        "title": [record.title, record.subtitle, *(title.value for title in record.other_titles)],
        "author": [agent.name for agent in (*record.creators, *record.contributors)],
        "keyword": [record.subject],
        "type": [*record.types, record.driver_type, record.snrd_type, record.degree_level],
        "rest": [record.description, record.identifier, *record.publishers],
    }
    return {
        name: " ".join(dict.fromkeys(words(" ".join(parts)[:_MAX_INDEXED]))) for name, parts in texts.items()
    }


def terms_of(typed: Mapping[str, str]) -> list[tuple[str, str]]:
    """The (field, word) pairs that a record must all have. A word matches any that starts with it."""
    return [(field, word) for field, phrase in typed.items() for word in words(phrase)][:MAX_WORDS]


def matches(terms: Sequence[tuple[str, str]], fields: Mapping[str, str]) -> bool:
    """What the index would say of a record that is not in it, such as an amended one."""
    anywhere = " ".join(fields.values())
    return all(f" {word}" in f" {anywhere if field == ANYWHERE else fields[field]}" for field, word in terms)
