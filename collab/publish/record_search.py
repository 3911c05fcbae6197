"""Finding a release's records by their words.

The words are a file of their own. They take longer to index than all the rest, and only a search needs them.
"""

from dataclasses import dataclass
from pathlib import Path

from collab import fulltext
from collab.publish.release_index import ReleasedRecord, ReleaseIndex, fts5_query, new_database, select
from collab.text import fold

_SCHEMA = "CREATE VIRTUAL TABLE words USING fts5(title, names, rest, content='', prefix='3');"
_MAX_RANKED = 20_000
"""Ranking reads every match, and says little when there are more than this."""


def write_words(index_file: Path, path: Path) -> None:
    rows = map(_row, ReleaseIndex(index_file).everything())
    with new_database(path, _SCHEMA) as database:
        database.executemany("INSERT INTO words (rowid, title, names, rest) VALUES (?, ?, ?, ?)", rows)


def _row(held: ReleasedRecord) -> tuple[object, ...]:
    texts = fulltext.texts_by_field(held.record)
    columns = texts["title"], texts["keyword"] + texts["author"], [*texts["rest"], held.record.published]
    # Repeated words are kept, since they count towards the rank.
    return held.number, *(fold(" ".join(column)) for column in columns)


@dataclass(frozen=True)
class RecordSearch:
    index: ReleaseIndex
    words: Path

    def find(self, typed: str, within: range, offset: int, limit: int) -> tuple[int, list[ReleasedRecord]]:
        """How many records have every word, and a page of them, best first."""
        if not (terms := fts5_query(typed)):
            return 0, []
        matching = "FROM words WHERE words MATCH ? AND rowid >= ? AND rowid < ?"
        given = terms, within.start, within.stop
        [(total,)] = select(self.words, f"SELECT count(*) {matching}", *given)
        order = "bm25(words, 8, 4, 1), rowid" if total <= _MAX_RANKED else "rowid"
        query = f"SELECT rowid {matching} ORDER BY {order} LIMIT ? OFFSET ?"
        numbers = [number for (number,) in select(self.words, query, *given, limit, offset)]
        return total, self.index.read(numbers)
