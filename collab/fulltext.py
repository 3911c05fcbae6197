"""Full-text search: the words by which a record is found, in a live review and in a release.

Text is folded and split here, so every database finds the same records, and nothing that a user types
reaches a query language as more than a word. The indexes are `store/search_index.py` and
`publish/release_index.py`.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

from collab.kb.ontology import Described
from collab.kb.record import Record
from collab.text import fold

FIELDS = ("title", "author", "keyword", "type", "rest")
ANYWHERE = "q"
MAX_WORDS = 20

_MAX_LETTERS = 100
_WORD = re.compile(rf"[^\W_]{{1,{_MAX_LETTERS}}}")
_ASCII_WORDS = bytes(n if n > 127 or chr(n).isalnum() else ord(" ") for n in range(256)).lower()
"""Lowers ASCII's letters, and turns its other signs into spaces."""
# Enough of any one field to find a record by, and well within what a PostgreSQL vector holds.
_MAX_INDEXED = 100_000


def words(text: str) -> list[str]:
    """`Educación, 2ª ed.` gives `["educacion", "2a", "ed"]`."""
    return _WORD.findall(fold(text))


def texts_by_field(record: Record) -> dict[str, list[str]]:
    """The texts that are searched under each of `FIELDS`."""
    return {
        "title": [record.title, record.subtitle, *(title.value for title in record.other_titles)],
        "author": [agent.name for agent in (*record.creators, *record.contributors)],
        "keyword": [record.subject],
        "type": [*record.types, record.driver_type, record.snrd_type, record.degree_level],
        "rest": [record.description, record.identifier, *record.publishers],
    }


def names_of(cluster: Described) -> list[str]:
    """Every label that finds a cluster, hidden ones too, and its notation."""
    others = (*cluster.alt_labels.values(), *cluster.hidden_labels.values())
    names = [cluster.label, *cluster.labels.values(), *(name for each in others for name in each)]
    return list(filter(None, [*names, cluster.notation]))


def searchable(record: Record) -> dict[str, str]:
    """The words under each of `FIELDS`, with spaces between them."""
    return {field: distinct_words(text) for field, text in searched_texts(record).items()}


def searched_texts(record: Record) -> dict[str, str]:
    return {field: " ".join(texts)[:_MAX_INDEXED] for field, texts in texts_by_field(record).items()}


def distinct_words(text: str) -> str:
    """A text's `words`, with spaces between them and few repeats.

    Most of a text is ASCII, which is many times quicker to split as bytes. Only the rest needs folding.
    """
    pieces = dict.fromkeys(text.encode().translate(_ASCII_WORDS).decode().split())
    folded = [each if each.isascii() and len(each) <= _MAX_LETTERS else _words_in(each) for each in pieces]
    return " ".join(filter(None, folded))


def _words_in(piece: str) -> str:
    return " ".join(words(piece)) if len(piece) > _MAX_LETTERS else _words_in_short(piece)


@lru_cache(maxsize=2**16)
def _words_in_short(piece: str) -> str:
    return " ".join(words(piece))


def terms_of(typed: Mapping[str, str]) -> list[tuple[str, str]]:
    """The (field, word) pairs that a record must all have. A word matches any that starts with it."""
    return [(field, word) for field, phrase in typed.items() for word in words(phrase)][:MAX_WORDS]


def matches(terms: Sequence[tuple[str, str]], fields: Mapping[str, str]) -> bool:
    """Whether a record's `searchable` fields have all the terms. For a record that is in no index."""
    anywhere = " ".join(fields.values())
    return all(
        has_prefixes(anywhere if field == ANYWHERE else fields[field], [word]) for field, word in terms
    )


def has_prefixes(spaced_words: str, prefixes: Iterable[str]) -> bool:
    """Whether each prefix begins one of the words."""
    return all(f" {prefix}" in f" {spaced_words}" for prefix in prefixes)


def fts5_term(word: str, *, prefix: bool = True) -> str:
    """One of `words` in the query syntax of SQLite's FTS5."""
    return f'"{word}"*' if prefix else f'"{word}"'
